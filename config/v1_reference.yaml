# Every built-in method and peer, on each job of the suite that it has an answer to. Needs: pip install '.[peers]'
# Its scores are shipped: see docs/suite.md.
format_version: 1
scenarios:
  v1_tracking:
    methods: [auto, forward, paper, covariance, none, full, paper_debiased, covariance_debiased, differences, lasso,
      paper_tuned, covariance_tuned, differences_tuned, lasso_tuned,
      dynabayes, dynabayes_tuned, pysindy, pysindy_tuned, damoco, damoco_tuned]
  v1_direction:
    methods: [auto, forward, paper, covariance, none, full, paper_debiased, covariance_debiased, differences, lasso,
      paper_tuned, covariance_tuned, differences_tuned, lasso_tuned, cmi, evolution_map, circle_map,
      damoco, damoco_tuned, pte, phase_slope, granger]
  v1_locking:
    methods: [auto, paper, adler, adler_tuned, coherence, plv, ppc, pli, wpli, entropy, conditional, schelter, slips,
      wavelet_coherence, wavelet_wpli]
  v1_networks:
    methods: [auto, none, paper, none_triple, paper_triple, surrogates_triple, pair_by_pair, differences, lasso, lasso_links,
      circle_map, coherence_links, cmi, damoco, damoco_links, pte, phase_slope, granger]
  v1_signals:
    methods: [auto, wavelet, hilbert, peaks, wavelet_auto, wavelet_best, hilbert_best, extended_best, differences, lasso,
      dynabayes, pysindy, damoco]
  v1_oscillators:
    methods: [auto, paper, paper_debiased, wavelet_auto, differences, differences_tuned, lasso, lasso_tuned,
      dynabayes, pysindy, damoco]
  v1_nulls:
    methods: [auto, paper, none, wavelet_auto, differences, circle_map, circle_map_hilbert, cmi, wavelet_coherence, wavelet_wpli,
      pte, phase_slope, granger]

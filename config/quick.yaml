# Every scenario at full length, with few replicates and without the slowest variants and rivals.
format_version: 1
replicates: 4
scenarios:
  propagation: {methods: [auto, paper, paper_debiased, covariance, none, full, differences]}
  noise_sweep: {replicates: 30, variants: [E=0.01, E=0.1, E=0.5]}
  window_sweep: {replicates: 2, variants: [window=2, window=5, window=25, window=100], methods: [auto, paper]}
  poincare_tracking: {replicates: 2, variants: [weak, strong_hz], methods: [auto, paper, covariance]}
  poincare_direction: {methods: [auto, paper, evolution_map]}
  poincare_function: {replicates: 3, methods: [auto, paper]}
  rough_schedules: {replicates: 1, methods: [auto, differences]}
  stationary: {replicates: 8}
  phase_pair: {replicates: 2, methods: [auto, paper, entropy, slips]}
  van_der_pol: {replicates: 2, variants: [driven, control], methods: [auto, paper]}
  sync_plane: {replicates: 40, methods: [auto, paper, adler, coherence]}
  sync_beyond: {replicates: 6, variants: [harmonics, wandering], methods: [auto, adler]}
  uncoupled: {replicates: 2, variants: [different, nearly_equal], methods: [auto, none, coherence]}
  network3: {replicates: 2, methods: [auto, none_triple, pair_by_pair]}
  network4: {replicates: 2, methods: [auto, paper]}
  network_random: {replicates: 1, variants: [varied N=10, N=10, hard], methods: [auto, differences, lasso, pair_by_pair]}
  network_synchronized: {replicates: 1, variants: [partly, fully], methods: [auto, circle_map]}
  network_signals: {replicates: 1, variants: [14 channels]}
  limit_cycles: {replicates: 1, variants: ["van der Pol,far,phases", "van der Pol,close,variable", "van der Pol,far,states"], methods: [auto]}
  limit_cycles_held_out: {replicates: 1, variants: ["Morris-Lecar I,close,phases", "Morris-Lecar I,close,variable"], methods: [auto]}
  courses_held_out: {replicates: 1, methods: [auto, differences]}
  # With fewer replicates, the gate could not see a tripled error in these on other seeds.
  shear: {replicates: 3, variants: [angle, reversed], methods: [auto]}
  rossler: &beyond {replicates: 3, methods: [auto]}
  pulses: *beyond
  delay: {<<: *beyond, variants: [long, uncoupled]}
  coloured_noise: {<<: *beyond, variants: [long, uncoupled], methods: [auto, differences]}
  hidden_driver: {replicates: 2, variants: [close, real_link], methods: [auto]}
  cardiorespiratory: {replicates: 1, variants: [default, reversed, uncoupled], methods: [auto]}
  uncoupled_signals: {replicates: 2, variants: [different, coupled_heart], methods: [wavelet, peaks]}
  signals_strength: {replicates: 2, variants: ["1:2.5,skewed", "2.5:1,*"], methods: [auto]}
  signals_tracking: {replicates: 2, variants: ["2.5:1,phases", "2.5:1,cosine"], methods: [auto]}
  signals_null: {replicates: 2, variants: ["100,*,30%,*"], methods: [auto]}
  signals_mixing: {replicates: 1, variants: ["cosine,10%,*,10%", "cosine,10%,*,50%"]}
  lifelike: {replicates: 1, methods: [auto]}
  rhythms: {replicates: 1, variants: ["*,15 drift", "ecg,*"], methods: [rhythm_search]}
  rhythms_null: {replicates: 1, variants: ["*,100"], methods: [rhythm_search]}
  locked_gains: {replicates: 1, variants: ["short,*", "echo,phases", "uncoupled,phases"], methods: [auto]}
  known_drive: {replicates: 1, variants: ["*,200"]}
  trials: {replicates: 1, variants: ["trials,phases", "trials,cosine", "uncoupled evoked,phases"], methods: [trials]}
  one_channel: {replicates: 1, variants: ["*,skewed"], methods: [one_channel]}
  groups: {replicates: 1, variants: ["differ,0.02", "uncoupled,0.02"], methods: [group]}

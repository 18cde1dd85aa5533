# The peers from PyPI, each on scenarios that it can express. Needs: pip install '.[peers]'
format_version: 1
replicates: 4
scenarios:
  propagation: &fits
    methods: [auto, paper, dynabayes, dynabayes_tuned, pysindy, pysindy_tuned, damoco, damoco_tuned]
  window_sweep: {<<: *fits, variants: [window=50]}
  poincare_tracking: {<<: *fits, variants: [weak], set: {scoring.metrics: [frequency, strength, coefficient]}}
  poincare_direction: {<<: *fits, more_methods: {pte: 4, phase_slope: 4, granger: 4}}
  poincare_function: {methods: [auto, paper, pysindy, pysindy_tuned, damoco, damoco_tuned]}
  rough_schedules: {<<: *fits, replicates: 2}
  stationary: {methods: [auto, dynabayes, pysindy, damoco]}
  uncoupled: &tests {methods: [auto, pte, phase_slope, granger]}
  network3: {methods: [auto, damoco, damoco_links, pte, phase_slope, granger], replicates: 2}
  network4: {methods: [auto, damoco, pte, phase_slope, granger], replicates: 1}
  network_random: {methods: [auto, pte, phase_slope, granger], variants: [N=10], replicates: 1}
  network_synchronized: {methods: [auto, pte, phase_slope, granger], variants: [partly], replicates: 1}
  shear: &beyond {methods: [auto, pysindy, damoco, pte, phase_slope, granger]}
  rossler: *beyond
  pulses: *beyond
  delay: *beyond
  coloured_noise: {methods: [auto, dynabayes, pysindy, damoco, pte, phase_slope, granger]}
  hidden_driver: {methods: [auto, pte, phase_slope, granger]}
  cardiorespiratory: {<<: *tests, variants: [default, reversed, uncoupled], replicates: 1}
  signals_strength: {methods: [auto, damoco, pte, phase_slope, granger], variants: ["*,cosine"], replicates: 1}
  signals_mixing: {<<: *tests, variants: ["*,10%,*,10%", "*,10%,*,50%"], replicates: 2}

# The peers from PyPI. Needs: pip install '.[peers]'
# Each runs on every scenario that scores something it gives, and whose coupling its model can hold. None gives a verdict on locking.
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
  noise_sweep: {methods: &pairs [auto, dynabayes, pysindy, damoco], replicates: 20}
  phase_pair: {methods: [auto, dynabayes, pysindy], replicates: 2, set: {scoring.metrics: [coefficient]}}
  stationary: &all {methods: [auto, dynabayes, pysindy, damoco, pte, phase_slope, granger]}
  uncoupled: &tests {methods: [auto, pte, phase_slope, granger]}
  network3: {methods: [auto, damoco, damoco_links, pte, phase_slope, granger], replicates: 2}
  network4: {methods: &links [auto, damoco, pte, phase_slope, granger], replicates: 1}
  # DAMOCO fits every triplet, which for 30 oscillators would take about an hour a replicate.
  network_random: {methods: *links, variants: [N=10], replicates: 1}
  network_synchronized: {methods: *links, variants: [partly], replicates: 1}
  shear: &beyond {methods: [auto, pysindy, damoco, pte, phase_slope, granger]}
  rossler: *beyond
  pulses: *beyond
  delay: *beyond
  coloured_noise: *all
  hidden_driver: *tests
  cardiorespiratory: {methods: *links, variants: [default, reversed, uncoupled], replicates: 1}
  uncoupled_signals: {<<: *tests, replicates: 1}
  signals_strength: {<<: *all, variants: ["*,cosine"], replicates: 1}
  signals_tracking: {methods: *pairs, variants: ["*,cosine"], replicates: 1}
  signals_null: {<<: *tests, variants: ["1000,cycle,*,steady,*", "1000,noise,*,steady,*"], replicates: 1}
  signals_mixing: {<<: *tests, variants: ["*,10%,*,10%", "*,10%,*,50%"], replicates: 2}

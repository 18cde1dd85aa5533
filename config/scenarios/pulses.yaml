title: Pulse-coupled oscillators
topic: Beyond the phase model
description: >-
  Winfree oscillators: once a cycle, 1 gives 2 a pulse whose effect depends on the phase of 2. A sharp pulse has harmonics
  far beyond the default order of 2. In the controls 2 drives 1, or nothing does.
source: Not in the paper
choices:
  - The broad pulse is (1 + cos φ)², which order 2 holds exactly. The sharp one is (1 + cos φ)¹⁰.
  - The true strength counts every harmonic.
system:
  kind: winfree
  frequency_hz: [0.7, 1.13]
  sharpness: 10
  noise: 0.05
  couplings: [{target: 2, source: 1, strength: 0.2}]
sampling: {duration: 1000, fs: 50}
variants:
  broad: {system.sharpness: 2}
  sharp: {}
  reversed: {system.couplings: [{target: 1, source: 2, strength: 0.2}]}
  uncoupled: {system.couplings: []}
analysis: {window: 250, surrogates: 0}
scoring:
  metrics: [strength, frequency, function, direction, link_test]
  step: 250
methods: [auto, paper, paper_debiased, differences, lasso, circle_map, evolution_map]
headline: [strength_rmse, link_test_false_positives]
tasks:
  Measure a coupling by pulses: {metric: strength_rmse, good: 0.04, variants: [broad, sharp, reversed]}
figures:
  - {kind: bars, metrics: [strength_rmse, link_test_false_positives, link_test_power]}

title: Noise with a memory
topic: Beyond the phase model
description: >-
  Phase oscillators whose noise lasts a tenth of a cycle, or two cycles, where the inference expects white noise.
  Oscillator 1 drives 2. In the controls 2 drives 1, or nothing does.
source: Not in the paper
system:
  kind: coloured
  frequency_hz: [1, 1.3]
  memory: 2
  noise: 0.1
  couplings: [{target: 2, phases: {1: 1, 2: -1}, sin: 0.3}]
sampling: {duration: 1000, fs: 50}
variants:
  short: {system.memory: 0.1}
  long: {}
  reversed: {system.couplings: [{target: 1, phases: {1: -1, 2: 1}, sin: 0.3}]}
  uncoupled: {system.couplings: []}
analysis: {window: 250, surrogates: 0}
scoring:
  metrics: [strength, frequency, function, direction, link_test]
  step: 250
methods: [auto, paper, paper_debiased, differences, lasso, circle_map, evolution_map]
headline: [strength_rmse, link_test_false_positives]
tasks:
  Call no false link in coloured noise: {metric: link_test_false_positives, good: 0.1}
figures:
  - {kind: bars, metrics: [strength_rmse, link_test_false_positives, link_test_power]}

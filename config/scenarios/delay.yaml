title: A coupling that acts late
topic: Beyond the phase model
description: >-
  Oscillator 2 feels the phase that 1 had a third of a cycle ago, or three cycles ago. In the controls 2 drives 1, or
  nothing does.
source: Not in the paper
choices:
  - The truth is the coupling in the equations. The present phases show 7% less of it after 3 s, as the source diffuses.
system:
  kind: delayed
  frequency_hz: [1, 1.3]
  delay: 3
  noise: 0.05
  couplings: [{target: 2, phases: {1: 1, 2: -1}, sin: 0.3}]
sampling: {duration: 1000, fs: 50}
variants:
  short: {system.delay: 0.33}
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
  Measure a delayed coupling: {metric: strength_rmse, good: 0.04, variants: [short, long, reversed]}
figures:
  - {kind: bars, metrics: [strength_rmse, link_test_false_positives, link_test_power]}

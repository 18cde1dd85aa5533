title: Chaotic oscillators
topic: Beyond the phase model
description: >-
  Two phase-coherent Rössler oscillators, of which 1 drives 2 too weakly to lock it. Their phase noise is mostly chaos,
  and far from white. In the controls 2 drives 1, or nothing does.
source: Not in the paper
choices:
  - The parameters are a = 0.15, b = 0.2 and c = 10, and time is scaled so that the free rates are 1 and 1.1 Hz.
  - Chaos has no exact coupling function, so the links, the direction and the rates are scored, and no strength.
  - The angle turns unevenly. Unless a method makes it even, that moves its constant by 1.4% of the mean rate.
system:
  kind: rossler
  frequency_hz: [1, 1.1]
  noise: 0.1
  couplings: [{target: 2, source: 1, strength: 0.2}]
sampling: {duration: 1000, fs: 50}
variants:
  driven: {}
  reversed: {system.couplings: [{target: 1, source: 2, strength: 0.2}]}
  uncoupled: {system.couplings: []}
analysis: {window: 250, surrogates: 0}
scoring:
  metrics: [direction, frequency, link_test]
  step: 250
methods: [auto, paper, paper_debiased, differences, lasso, circle_map, evolution_map]
headline: [direction_sign, link_test_false_positives]
tasks:
  Find the direction between chaotic oscillators: {metric: direction_sign, good: 0.8}
  Call no false link between chaotic oscillators: {metric: link_test_false_positives, good: 0.1}
  Measure the frequency of a chaotic oscillator: {metric: frequency_rmse, good: 0.01}
figures:
  - {kind: bars, metrics: [direction_sign, link_test_false_positives, link_test_power]}

title: Limit cycles with shear
topic: Beyond the phase model
description: >-
  Stuart–Landau oscillators whose rate depends on their amplitude. Oscillator 1 drives 2. The methods get the true phase of
  the isochrons, or the plain angle that a user would take from the signal. In the controls 2 drives 1, or nothing does.
source: Not in the paper
choices:
  - The shear is 1, and the amplitude relaxes at 2 per second. A structural coupling of 0.2 then has a strength near 0.28.
  - The truth is the coupling function of the true phase in every variant.
system:
  kind: stuart_landau
  frequency_hz: [1, 1.3]
  shear: 1
  noise: 0.02
  couplings: [{target: 2, source: 1, strength: 0.2}]
sampling: {duration: 1000, fs: 50}
variants:
  isochron: {}
  angle: {system.phase: angle}
  reversed: {system.phase: angle, system.couplings: [{target: 1, source: 2, strength: 0.2}]}
  uncoupled: {system.phase: angle, system.couplings: []}
analysis: {window: 250, surrogates: 0}
scoring:
  metrics: [strength, frequency, function, direction, link_test]
  step: 250
methods: [auto, paper, paper_debiased, differences, lasso, circle_map, evolution_map]
headline: [strength_rmse, link_test_false_positives]
tasks:
  "Measure a coupling under shear, from angles": {metric: strength_rmse, good: 0.04, variants: [angle, reversed]}
figures:
  - {kind: bars, metrics: [strength_rmse, link_test_false_positives, link_test_power]}

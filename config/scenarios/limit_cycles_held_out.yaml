title: Textbook limit cycles that nothing was tuned on
topic: Textbook oscillators
held_out: true
description: >-
  Two neurons and a genetic clock, with two to four variables each, in the same design as limit_cycles.
  One oscillator drives its like, and the truth comes from phase reduction. The methods get the phases of the isochrons, all
  variables, the first one alone, that through a curved sensor, or its spikes.
source: Not in the paper
choices:
  - Each force gives a true strength of 0.15 rad/s, and each noise a phase noise of 0.01 rad²/s.
  - In reversed, the faster oscillator drives the slower. In locked, the rates are so close that the pair keeps step.
  - Variables have 5% measurement noise. From all variables, a method that knows only phases gets the plain angle of the first two.
  - A spike is not at phase 0, which counts against a coupling function that was taken from spikes.
system: {kind: limit_cycles, oscillators: [van_der_pol], frequency_hz: [0.73, 1.17], noise: 0}
sampling: {duration: 600, fs: 50, substeps: 16}
analysis: {own_window: true, window: 200, surrogates: 0}
grid:
  model:
    Morris-Lecar I:
      system.oscillators: [morris_lecar_1]
      system.noise: 1.25
      system.couplings: [{source: 1, target: 2, force: synaptic, strength: 0.0532}]
    Hodgkin-Huxley:
      system.oscillators: [hodgkin_huxley]
      system.noise: 1.35
      system.couplings: [{source: 1, target: 2, force: diffusive, strength: 0.0516}]
      sampling.substeps: 48
    Goodwin:
      system.oscillators: [goodwin]
      system.noise: 0.000337
      system.couplings: [{source: 1, target: 2, force: direct, strength: 0.0973}]
  rates:
    far: {}
    reversed: {system.frequency_hz: [0.8, 1.31], system.couplings.0.source: 2, system.couplings.0.target: 1}
    close: {system.frequency_hz: [1, 1.07]}
    locked: {system.frequency_hz: [1, 1.005], scoring.metrics: [sync]}
    uncoupled: {system.frequency_hz: [1, 1.07], system.couplings: []}
  seen:
    phases: {}
    states: {observe: {kind: states, noise: 0.05}}
    variable: {observe: {kind: state, noise: 0.05}}
    sensor: {observe: {kind: state, noise: 0.05, sensor: exponential}}
    spikes: {observe: {kind: spikes, noise: 0.05}}
scoring:
  metrics: [strength, relative, apparent, function, slow, slow_interval, direction, link_test, sync]
  ratios: ["1:1"]
  step: 200
methods: [auto, paper_debiased, differences, lasso, adler]
headline: [relative_rmse, relative_coverage, link_test_false_positives]
tasks:
  Measure a strength from the true phases: {metric: relative_rmse, good: 0.15, variants: ["*,phases"]}
  Measure a strength from all variables: {metric: relative_rmse, good: 0.15, variants: ["*,states"]}
  Measure a strength from one variable: {metric: relative_rmse, good: 0.15, variants: ["*,variable", "*,sensor"]}
  Give a sound interval or a flag from one variable: {metric: apparent_honest, good: 0.9, variants: ["*,variable", "*,sensor"]}
  Measure the slow terms from one variable: {metric: slow_rmse, good: 0.15, variants: ["*,variable", "*,sensor"]}
  Find the direction, however it is observed: {metric: direction_sign, good: 0.8}
  Call no false link, however it is observed: {metric: link_test_false_positives, good: 0.1}
figures:
  - {kind: cells, metrics: [relative_bias, slow_bias, link_test_false_positives], methods: [auto]}

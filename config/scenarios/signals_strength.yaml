title: The strength of a coupling, from signals
topic: From signals and events
description: >-
  Oscillator 1 drives oscillator 2, which does nothing in return, at frequency ratios from 1:4 to 4:1. The methods get
  cosines, skewed waveforms or the x of Poincaré oscillators, with 10% measurement noise and no bands.
source: Not in the paper
choices:
  - The phase oscillators are coupled by 0.3 rad/s with a lag of 0.6 rad, and the Poincaré oscillators by ε = 0.6.
  - A ratio gives the source's rate first. At 1:4, 1:2, 2:1 and 4:1 it is exact, so that sidebands fall on harmonics.
system:
  kind: phase
  frequency_hz: [1, 1.6]
  noise: 0.02
  couplings: [{target: 2, phases: {1: 1, 2: -1}, sin: 0.2476, cos: -0.1694}]
observe: {kind: waveform, noise: 0.1}
sampling: {duration: 1000, fs: 40, substeps: 2}
analysis: {own_window: true}
grid:
  ratio:
    "1:4": {system.frequency_hz: [0.5, 2]}
    "1:2.5": {system.frequency_hz: [1.1, 2.77]}
    "1:2": {system.frequency_hz: [1, 2]}
    "1:1.6": {}
    "1.2:1": {system.frequency_hz: [1.2, 1]}
    "2:1": {system.frequency_hz: [2, 1]}
    "2.5:1": {system.frequency_hz: [2.77, 1.1]}
    "4:1": {system.frequency_hz: [2, 0.5]}
  signal:
    cosine: {}
    skewed: {observe.shape: skewed}
    poincare:
      system.kind: poincare
      system.couplings: [{target: 2, sources: [1], strength: 0.6}]
      observe.kind: state
      sampling.substeps: 10
scoring:
  metrics: [relative, apparent, strength, link_test]
  links: [1->2]
  step: 50
methods: [auto, wavelet_best, hilbert_best, extended_best]
headline: [relative_rmse, strength_coverage, link_test_false_positives]
tasks:
  Measure a coupling from signals: {metric: relative_rmse, good: 0.15}
figures:
  - {kind: cells, metrics: [relative_bias, strength_coverage, link_test_false_positives]}

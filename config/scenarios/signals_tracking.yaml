title: A coupling that varies, from signals
topic: From signals and events
description: >-
  The coupling from 1 to 2 swings between 0.1 and 0.5 rad/s every 500 s. The same system is seen as true phases, and as
  cosines and skewed waveforms with 5% measurement noise.
source: Not in the paper
system:
  kind: phase
  frequency_hz: [1, 1.6]
  noise: 0.02
  couplings:
    - {target: 2, phases: {1: 1, 2: -1}, sin: {kind: sine, mean: 0.3, amplitude: 0.2, frequency_hz: 0.002}}
observe: {kind: waveform, noise: 0.05}
sampling: {duration: 1500, fs: 40, substeps: 2}
analysis: {own_window: true}
grid:
  ratio:
    "1:4": {system.frequency_hz: [0.27, 1.1]}
    "1:1.6": {}
    "2.5:1": {system.frequency_hz: [2.77, 1.1]}
  seen as:
    phases: {observe: phases}
    cosine: {}
    skewed: {observe.shape: skewed}
scoring:
  metrics: [strength, link_test]
  links: [1->2]
  step: 25
methods: [auto, wavelet_best, hilbert_best, extended_best]
headline: [strength_rmse, strength_coverage]
tasks:
  Follow a coupling from signals: {metric: strength_rmse, good: 0.06}
figures:
  - {kind: cells, metrics: [strength_rmse]}
  - {kind: tracks, quantities: [strength], variants: ["2.5:1,cosine"]}

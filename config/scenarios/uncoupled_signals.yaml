title: False alarms through phase extraction
topic: From signals and events
description: >-
  The oscillators of uncoupled, seen as noisy waveforms, and a heart and breathing that do not interact. Filtered phases
  are smooth, and a test that took their noise for white would call nearly all of these coupled. Two coupled variants show
  the power that is left.
source: Not in the paper
choices:
  - The cosines have noise of 0.3 at 50 Hz. No bands are given.
  - In the coupled variants 2 acts on 1 with 0.3 rad/s.
system:
  kind: phase
  frequency_hz: [1, 1.37]
  noise: 0.05
waveforms:
  - {noise: 0.3, drift: 0.3}
  - {noise: 0.3, drift: 0.3}
sampling: {duration: 1000, fs: 50, substeps: 1}
variants:
  different: {}
  nearly_equal: {system.frequency_hz.1: 1.005}
  correlated_noise: {system.noise: [[0.05, 0.04], [0.04, 0.05]]}
  heart_and_breath: &body
    system.frequency_hz: [1.15, 0.27]
    system.noise: [0.01, 0.005]
    sampling.fs: 125
    waveforms: [{shape: ecg, noise: 0.05, drift: 0.3}, {shape: breath, noise: 0.1, drift: 0.3}]
  coupled_cosines:
    system.frequency_hz.1: 1.14
    system.couplings: [{target: 1, phases: {1: 1, 2: -1}, sin: -0.3}]
  coupled_heart: {<<: *body, system.couplings: [{target: 1, phases: {2: 1}, sin: 0.3}]}
scoring:
  metrics: [link_test, direction_test, waveform]
  step: 50
methods: [auto, wavelet_auto, wavelet, hilbert, peaks]
headline: [link_test_false_positives, link_test_power]
tasks:
  Call no false link through filtered phases: {metric: link_test_false_positives, good: 0.1}
figures:
  - {kind: bars, metrics: [link_test_false_positives, link_test_power]}

title: Two rhythms in one channel
topic: Experiments
description: >-
  One channel holds a slow rhythm and a faster one of half its size, as a pulse wave holds breathing and the heartbeat. The
  slow one drives the other, or does not. In the last control there is no faster rhythm, and its band holds only harmonics.
source: Not in the paper
choices:
  - The channel has 5% measurement noise. The skewed wave has one harmonic in the faster band, and the sawtooth three.
system:
  kind: phase
  frequency_hz: [0.27, 1.17]
  noise: [0.005, 0.02]
  couplings: [{target: 2, phases: {1: 1}, sin: 0.3}]
observe: {kind: waveform, mixing: [[1, 0.5], [1, 0.5]]}
waveforms: [{noise: 0.05}, {noise: 0.05}]
sampling: {duration: 600, fs: 25, substeps: 4}
analysis: {own_window: true, samples: 100}
grid:
  content:
    coupled: {}
    uncoupled: {system.couplings: []}
    harmonics: {system.couplings: [], observe.mixing: [[1, 0], [1, 0]]}
  slow wave:
    cosine: {}
    skewed: {waveforms.0.shape: skewed}
    sawtooth: {waveforms.0.shape: sawtooth}
scoring:
  metrics: [relative, link_test, sync]
  ratios: ["3:1", "4:1"]
  step: 50
methods: [one_channel, two_filters]
headline: [relative_bias, link_test_false_positives, sync_false_support]
tasks:
  Take no harmonic for a locked rhythm: {metric: sync_false_support, good: 0.08}
figures:
  - {kind: cells, metrics: [relative_bias, link_test_false_positives, sync_false_support]}

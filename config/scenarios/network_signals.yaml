title: 64 channels whose links switch
topic: Networks
description: >-
  Each of 64 phase oscillators has two inputs, one of which moves to another source halfway through ten minutes. They are
  seen as noisy cosines, and a channel may hold a share of its two neighbours, as an EEG electrode does.
source: Not in the paper
choices:
  - Links are sines of the phase difference of 0.2 to 0.4 rad/s, each with its own lag. Rates are from 1 to 3 Hz.
  - The measurement noise is 10% of the amplitude, and the window is the default.
  - The variant of 14 channels is half as long, and is there for quick checks.
system:
  kind: random_network
  size: 64
  inputs: 2
  strength: [0.2, 0.4]
  frequency_hz: [1, 3]
  noise: 0.05
  lag: 3.1416
  rewire_at: 300
observe: {kind: waveform, noise: 0.1}
sampling: {duration: 600, fs: 25, substeps: 2}
analysis: {own_window: true}
variants:
  clean: {}
  10% mixing: {observe.neighbours: 0.1}
  30% mixing: {observe.neighbours: 0.3}
  14 channels: {system.size: 14, system.rewire_at: 150, sampling.duration: 300}
scoring:
  metrics: [topology, link_test, unflagged]
  step: 50
methods: [auto]
headline: [topology_f1, unflagged_false_positives]

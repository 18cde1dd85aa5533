title: The border of the Arnold tongue
topic: Synchronization
description: >-
  Random pairs of phase oscillators near 1 Hz, with a coupling from half the detuning to one and a half times it, and
  noise over two decades. Half are locked. Each record of 1000 s is one window.
source: Not in the paper
choices:
  - A uniform share of the coupling acts each way.
  - >-
    An index is significant whenever the phases depend on each other, which all these pairs do. So each is also scored
    at its best threshold, chosen with the truth in hand.
system:
  kind: random_pair
  frequency_hz: 1
  detuning: [0.2, 0.6]
  coupling_over_detuning: [0.5, 1.5]
  noise: [0.01, 1]
sampling: {duration: 1000, fs: 25, substeps: 2}
analysis: {window: 1000, samples: 200}
scoring:
  metrics: [sync]
  ratios: ["1:1"]
  step: 1000
methods: [auto, paper, adler, coherence, entropy, conditional, schelter, slips]
headline: [sync_auc, sync_accuracy, sync_best_accuracy, sync_brier]
tasks:
  Find the border of locking: {metric: sync_accuracy, good: 0.8}
figures:
  - {kind: tongues}
  - {kind: classifiers}

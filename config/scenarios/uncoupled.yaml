title: False alarms with no coupling
topic: Synchronization
description: >-
  Two phase oscillators that do not interact, so whatever a test finds is false. Their frequencies differ, or are
  nearly equal, or their noises are correlated.
source: Not in the paper
choices:
  - The frequencies are 1 and 1.37 Hz, or 1 and 1.005 Hz, at which a window holds a quarter of a beat.
  - The noise intensity is 0.05, and the correlation 0.8.
system:
  kind: phase
  frequency_hz: [1, 1.37]
  noise: 0.05
sampling: {duration: 1000, fs: 25, substeps: 1}
analysis: {samples: 100}
variants:
  different: {}
  nearly_equal: {system.frequency_hz.1: 1.005}
  correlated_noise: {system.noise: [[0.05, 0.04], [0.04, 0.05]]}
scoring:
  metrics: [sync, link_test, direction_test, noise]
  ratios: ["1:1"]
  step: 50
methods: [auto, paper, none, differences, adler, coherence, entropy, conditional, schelter, slips, evolution_map]
headline: [sync_false_alarms, sync_false_support, link_test_false_positives]
tasks:
  Call no locking at nearly equal rates: {metric: sync_false_alarms, good: 0.1, variants: [nearly_equal]}
  Call no link between uncoupled oscillators: {metric: link_test_false_positives, good: 0.1}
figures:
  - {kind: locking}

title: Networks that synchronize
topic: Networks
description: >-
  Twelve phase oscillators with two inputs each, whose frequencies are so close that some or all of them lock. Only the
  noise then shows who acts on whom. A record of 1000 s is one window.
source: Not in the paper
choices:
  - The links are 0.2 to 0.5 rad/s. The frequencies spread over 0.25 Hz in the variant partly, and over 0.04 Hz in fully.
  - The variant varied has the frequencies of fully. Its links lag by up to 1 rad, and half of them have a second harmonic.
  - The rivals are told that the coupling is in the phase difference.
system:
  kind: random_network
  size: 12
  inputs: 2
  strength: [0.2, 0.5]
  frequency_hz: [1, 1.25]
  noise: 0.03
sampling: {duration: 1000, fs: 50, substeps: 1, burn_in: 50}
analysis: {window: 1000, pair_basis: difference}
variants:
  varied: {system.lag: 1, system.forms: [sine, harmonics], system.frequency_hz: [1, 1.04]}
  partly: {}
  fully: {system.frequency_hz: [1, 1.04]}
scoring:
  metrics: [topology, link_test]
  step: 1000
methods: [auto, differences, circle_map, lasso, pair_by_pair, coherence_links]
headline: [topology_f1, topology_auroc]
tasks:
  Find the links of a synchronized network: {metric: topology_f1, good: 0.8}
figures:
  - {kind: graphs, times: [500], methods: [auto, differences, circle_map]}
  - {kind: link_curves}

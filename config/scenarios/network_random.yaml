title: Random networks of up to 100 oscillators
topic: Networks
description: >-
  Each phase oscillator has three inputs of 0.15 to 0.3 rad/s and a frequency from 0.8 to 3 Hz. A record of 1000 s is one
  window, but for the variant that rewires.
source: Not in the paper
choices:
  - In rewiring, 30 oscillators each move one input at 500 s, and windows are 250 s.
  - In hard, 30 oscillators have links of 0.02 to 0.2 rad/s and frequencies from 1 to 1.1 Hz.
  - The rivals are told that the coupling is in the phase difference. Ours has to find that out.
system:
  kind: random_network
  size: 30
  inputs: 3
  strength: [0.15, 0.3]
  frequency_hz: [0.8, 3]
  noise: 0.1
sampling: {duration: 1000, fs: 50, substeps: 1}
analysis: {window: 1000, pair_basis: difference}
variants:
  N=10: {system.size: 10}
  N=30: {}
  N=100: {system.size: 100}
  rewiring: {system.rewire_at: 500, analysis.window: 250, scoring.step: 250}
  hard: {system.strength: [0.02, 0.2], system.frequency_hz: [1, 1.1]}
scoring:
  metrics: [topology, link_test]
  step: 1000
methods: [auto, differences, circle_map, lasso, pair_by_pair, coherence_links]
headline: [topology_f1, topology_auroc]
tasks:
  Find the links of a large network: {metric: topology_f1, good: 0.8, variants: [N=10, N=30, N=100, rewiring]}
  Find weak links between close rates: {metric: topology_f1, good: 0.8, variants: [hard]}
figures:
  - {kind: scaling, variants: [N=10, N=30, N=100]}
  - {kind: breakdown, variants: [hard]}

title: Random networks of up to 100 oscillators
topic: Networks
description: >-
  Each phase oscillator has three inputs of 0.15 to 0.3 rad/s and a frequency from 0.8 to 3 Hz. A record of 1000 s is one
  window, but for the variants that rewire. In the varied ones, each link has its own form and lag.
source: Not in the paper
choices:
  - In rewiring, 30 oscillators each move one input at 500 s, and windows are 250 s.
  - In hard, 30 oscillators have links of 0.02 to 0.2 rad/s and frequencies from 1 to 1.1 Hz.
  - A varied link is a sine of the phase difference, that with a second harmonic, a product of two sines, or a plain drive.
    The LASSO then gets all pairwise terms, except among 100 oscillators, where they are too many.
  - In the other variants every link is the same sine with no lag. That suits our test for a shared timing, and the rivals are told the form.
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
  varied N=10: {system.size: 10, <<: &varied {system.lag: 3.1416, system.forms: [sine, harmonics, product, drive], analysis.pair_basis: pairwise}}
  varied N=30: *varied
  varied N=100: {<<: *varied, system.size: 100, analysis.pair_basis: difference}
  varied rewiring: {<<: [*varied, &rewiring {system.rewire_at: 500, analysis.window: 250, scoring.step: 250}]}
  varied hard: {<<: [*varied, &hard {system.strength: [0.02, 0.2], system.frequency_hz: [1, 1.1]}]}
  N=10: {system.size: 10}
  N=30: {}
  N=100: {system.size: 100}
  rewiring: *rewiring
  hard: *hard
scoring:
  metrics: [topology, link_test]
  step: 1000
methods: [auto, differences, circle_map, lasso, pair_by_pair, coherence_links]
headline: [topology_f1, topology_auroc]
tasks:
  Find links of varied forms and lags: {metric: topology_f1, good: 0.8, variants: [varied N=10, varied N=30, varied N=100, varied rewiring]}
  Find links that are all alike: {metric: topology_f1, good: 0.8, variants: [N=10, N=30, N=100, rewiring]}
  Find weak, varied links between close rates: {metric: topology_f1, good: 0.8, variants: [varied hard]}
  Find weak, like links between close rates: {metric: topology_f1, good: 0.8, variants: [hard]}
figures:
  - {kind: scaling, variants: [N=10, N=30, N=100]}
  - {kind: breakdown, variants: [varied hard, hard]}
  - {kind: link_curves, variants: [varied hard, hard]}

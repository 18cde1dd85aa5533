title: Networks
topic: Networks
description: >-
  Six phase oscillators with two inputs each. Every link has its own form and lag. The rates are far apart, or they are close and
  the links are weak, or they are so close that the network synchronizes.
source: The suite v1
system:
  kind: random_network
  size: 6
  inputs: 2
  strength: [0.1, 0.3]
  frequency_hz: [0.6, 1.8]
  noise: 0.1
  lag: 3.1416
  forms: [sine, harmonics, product, drive]
sampling: {duration: 500, fs: 20, substeps: 4}
analysis: {window: 500, pair_basis: pairwise}
variants:
  apart: {}
  weak: {system.strength: [0.02, 0.2], system.frequency_hz: [1, 1.1]}
  synchronized:
    system.strength: [0.2, 0.5]
    system.frequency_hz: [1, 1.04]
    system.noise: 0.03
    system.lag: 1
    system.forms: [sine, harmonics]
    sampling.burn_in: 50
scoring:
  metrics: [topology]
  step: 500
methods: [auto, differences, lasso, circle_map]
headline: [topology_f1, topology_auroc]
tasks:
  Rates far apart: {metric: topology_f1, good: 0.8, variants: [apart]}
  Weak links: {metric: topology_f1, good: 0.8, variants: [weak]}
  Synchronized: {metric: topology_f1, good: 0.8, variants: [synchronized]}
figures:
  - {kind: bars, metrics: [topology_f1, topology_auroc]}
  - {kind: link_curves}

title: Four oscillators that rewire
topic: Networks
description: >-
  Four phase oscillators whose links switch at 500 and 1000 s, while the link from 1 to 2 weakens steadily. In the first
  segment, 2 and 4 act jointly on 3.
source: Fig. 13 of the paper
choices:
  - The fourth frequency, which the paper prints as a second ω₁, is ω₄.
system:
  kind: phase
  frequency_hz: [1.11, 2.13, 2.97, 0.8]
  noise: 0.1
  couplings:
    - {target: 1, phases: {1: 1}, sin: 0.2}
    - {target: 2, phases: {2: 1}, sin: 0.2}
    - {target: 3, phases: {3: 1}, sin: 0.2}
    - {target: 4, phases: {4: 1}, sin: 0.2}
    - {target: 1, phases: {3: 1}, sin: {kind: steps, times: [0, 500, 1000], values: [0.4, 0, 0.45]}}
    - {target: 1, phases: {4: 1}, sin: {kind: steps, times: [0, 500], values: [0, 0.35]}}
    - {target: 2, phases: {2: 1, 1: -1}, sin: {kind: ramp, times: [0, 1500], values: [0.5, 0.3]}}
    - {target: 3, phases: {2: 1, 4: -1}, sin: {kind: steps, times: [0, 500], values: [0.4, 0]}}
    - {target: 4, phases: {2: 1}, sin: {kind: steps, times: [0, 1000], values: [0.4, 0]}}
sampling: {duration: 1500, fs: 50, substeps: 2}
scoring:
  metrics: [topology, link_test, frequency, strength, coefficient]
  links: [1->2, 3->1, 4->1, 2+4->3, 2->4]
  step: 10
methods: [auto, paper, paper_triple, covariance, covariance_debiased, pair_by_pair, coherence_links]
headline: [topology_f1, topology_fdr]
tasks:
  Follow links that switch: {metric: topology_f1, good: 0.8}
figures:
  - {kind: graphs, times: [275, 775, 1275], methods: [auto, covariance, paper, pair_by_pair]}
  - {kind: tracks, quantities: [strength], methods: [auto, paper, covariance]}

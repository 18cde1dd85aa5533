title: Three limit cycles with a joint coupling
topic: Networks
description: >-
  Oscillators 2 and 3 each act on 1, oscillator 1 acts on 2, and 1 and 2 act jointly on 3. The task is to find exactly
  these four links.
source: Fig. 12 and Table I of the paper
choices:
  - The paper gives no length. Ours is 500 s, taken as one window.
  - The methods ending in _triple hold every pairwise term to order 2 and every joint term to order 1.
system:
  kind: poincare
  frequency_hz: [1.1, 0.27, 3]
  noise: 0.1
  couplings:
    - {target: 1, sources: [2], form: product, strength: 0.3}
    - {target: 1, sources: [3], form: product, strength: 0.2}
    - {target: 2, sources: [1], form: product, strength: 0.2}
    - {target: 3, sources: [1, 2], form: product, strength: 0.5}
sampling: {duration: 500, fs: 50, substeps: 8}
analysis: {window: 500}
scoring:
  metrics: [topology, link_test, function]
  links: [2->1, 3->1, 1->2, 1+2->3]
  step: 500
methods: [auto, none_triple, surrogates_triple, pair_by_pair, coherence_links]
headline: [topology_exact, topology_f1]
tasks:
  Find a joint coupling: {metric: topology_f1, good: 0.8}
figures:
  - {kind: graphs, times: [250]}
  - {kind: function_grid, methods: [none_triple]}

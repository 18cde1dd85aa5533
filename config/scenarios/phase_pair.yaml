title: Locking behind noise-induced slips
topic: Synchronization
description: >-
  Two phase oscillators with a detuning of 0.4 rad/s, just outside the Arnold tongue (coupling 0.35) or just
  inside it (0.45). Noise makes both slip. Each record is one window.
source: Fig. 3 of the paper
choices:
  - >-
    At the printed noise E = 2 the pair does not slip twice, as the paper shows, but all the time, and a verdict
    needs a record of about 20,000 s. The variants at E = 0.02 and 500 s look like the paper's figure.
system:
  kind: phase
  omega: [1.2, 0.8]
  noise: 2
  couplings:
    - {target: 1, phases: {1: -1, 2: 1}, sin: 0.1}
    - {target: 2, phases: {1: 1, 2: -1}, sin: 0.25}
sampling: {duration: 20000, fs: 25, substeps: 2}
analysis: {window: 20000}
variants:
  printed_outside: {}
  printed_inside: {system.couplings.1.sin: 0.35}
  quiet_outside: &quiet {system.noise: 0.02, sampling.duration: 500, analysis.window: 500, scoring.step: 500}
  quiet_inside: {<<: *quiet, system.couplings.1.sin: 0.35}
labels:
  printed_outside: E = 2, outside the tongue
  printed_inside: E = 2, inside
  quiet_outside: E = 0.02, outside
  quiet_inside: E = 0.02, inside
scoring:
  metrics: [sync, noise, coefficient]
  ratios: ["1:1"]
  step: 20000
methods: [auto, paper, adler, coherence, entropy, conditional, schelter, slips]
headline: [sync_accuracy]
tasks:
  See locking behind frequent slips: {metric: sync_accuracy, good: 0.8}
figures:
  - {kind: return_maps}

title: Locking where Adler's equation is not exact
topic: Synchronization
description: >-
  Random pairs near the border of an Arnold tongue, as in sync_plane. Their coupling has a second harmonic, or comes in
  pulses that lock at 1:2 or 1:3, or their detuning wanders in and out of the tongue.
source: Not in the paper
choices:
  - Every method is told the ratio. The slower oscillator is near 1 Hz, or near 0.5 Hz where it gives pulses.
  - The wandering detuning has a memory of 200 s, and is scored every 20 s. Each other record of 1000 s is one window.
system:
  kind: random_pair
  frequency_hz: 1
  detuning: [0.2, 0.6]
  coupling_over_detuning: [0.5, 1.5]
  noise: [0.01, 1]
sampling: {duration: 1000, fs: 25, substeps: 2}
analysis: {window: 1000, samples: 200}
variants:
  harmonics: {system.shape: harmonics}
  pulses_1_2: &pulses {system.shape: pulses, system.frequency_hz: 0.5, system.multiple: 2, scoring.ratios: ["1:2"], sampling.fs: 50}
  pulses_1_3: {<<: *pulses, system.multiple: 3, scoring.ratios: ["1:3"]}
  wandering: {system.memory: 200, analysis.window: 100, analysis.samples: 50, scoring.step: 20}
scoring:
  metrics: [sync]
  ratios: ["1:1"]
  step: 1000
methods: [auto, paper, adler, coherence]
headline: [sync_accuracy, sync_auc]
tasks:
  Find locking where Adler's equation is not exact: {metric: sync_accuracy, good: 0.8}
figures:
  - {kind: bars, metrics: [sync_accuracy, sync_auc]}
  - {kind: locking, variants: [wandering]}

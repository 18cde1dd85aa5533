title: Locking
topic: Locking
description: >-
  Random pairs near the border of an Arnold tongue, of which about half would stay locked without their noise. Their coupling is
  a sine, or has a second harmonic, or comes in pulses that lock at 1:2. Every method is told the ratio.
source: The suite v1
system:
  kind: random_pair
  frequency_hz: 0.6
  detuning: [0.2, 0.6]
  coupling_over_detuning: [0.5, 1.5]
  noise: [0.01, 0.5]
sampling: {duration: 500, fs: 20, substeps: 4}
analysis: {window: 500, samples: 200}
variants:
  sine: {}
  harmonics: {system.shape: harmonics}
  pulses: {system.shape: pulses, system.frequency_hz: 0.5, system.multiple: 2, scoring.ratios: ["1:2"]}
scoring:
  metrics: [sync]
  ratios: ["1:1"]
  step: 500
methods: [auto, paper, adler, plv]
headline: [sync_accuracy, sync_auc]
tasks:
  A sine: {metric: sync_accuracy, good: 0.8, variants: [sine]}
  A second harmonic: {metric: sync_accuracy, good: 0.8, variants: [harmonics]}
  Pulses at 1:2: {metric: sync_accuracy, good: 0.8, variants: [pulses]}
figures:
  - {kind: bars, metrics: [sync_accuracy, sync_auc]}

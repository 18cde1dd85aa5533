title: A drive that is known
topic: Experiments
description: >-
  Oscillator 1 is a noiseless stimulus, and the method is told so. It locks oscillator 2, or pulls on it from afar. In the
  controls it was never applied, and oscillator 2 runs at nearly its rate or far from it, steadily or not.
source: Not in the paper
choices:
  - Near the rate of the drive a link mostly gets no p-value, so the far controls are the ones that test its level.
  - The signal has 5% measurement noise. The short record has as few cycles as a tissue culture or a week of a circadian rhythm.
system:
  kind: phase
  frequency_hz: [1, 1.03]
  noise: [0, 0.02]
  couplings: [{target: 2, phases: {1: 1, 2: -1}, sin: 0.6}]
observe: {kind: waveform}
waveforms: [{}, {noise: 0.05}]
sampling: {duration: 200, fs: 25, substeps: 8}
analysis: {own_window: true, window: 8, drivers: [1], samples: 100}
grid:
  drive:
    locks: {}
    pulls: {system.frequency_hz.1: 1.3, system.couplings.0.sin: 0.3}
    unapplied: {system.couplings: [], system.frequency_hz.1: 1.002}
    wandering: {system.couplings: [], system.frequency_hz.1: {kind: ou, mean: 1.01, sd: 0.02, memory: 20}}
    far: {system.couplings: [], system.frequency_hz.1: 1.3}
    far_wandering: {system.couplings: [], system.frequency_hz.1: {kind: ou, mean: 1.3, sd: 0.02, memory: 20}}
  data:
    phases: {observe.kind: phases}
    cosine: {}
  cycles:
    8: {sampling.duration: 8, scoring.step: 8}
    200: {}
scoring:
  metrics: [sync, link_test]
  ratios: ["1:1"]
  step: 50
methods: [auto]
headline: [sync_supported, sync_false_support, link_test_false_positives]
tasks:
  Support no drive that was never applied: {metric: sync_false_support, good: 0.08}
figures:
  - {kind: cells, metrics: [sync_supported, sync_false_support, link_test_power, link_test_false_positives]}

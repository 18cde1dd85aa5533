title: Heart and breathing, from the waveforms
topic: From signals and events
description: >-
  Paced breathing (2) drives a heart (1) whose rate rises through 1:4 locking, no locking and 2:9 locking. The methods
  get only an ECG and a breathing signal, with noise and drifting baselines, and neither bands nor ratios. In the
  controls there is no coupling, or the heart drives the breathing. The variants that end in phases get the true phases.
source: After Figs. 10 and 11 of the paper, which are of a real patient
choices:
  - Breathing is at 0.27 Hz. The heart's natural rate rises from 1.065 to 1.225 Hz, faster between the three states.
  - Breathing modulates the heart by 0.3 rad/s, and the resonant couplings are 0.15 (1:4) and 0.1 rad/s (2:9).
  - In the reversed variant the heart modulates the breathing by 0.3 rad/s.
  - The ECG's second harmonic is stronger than its fundamental.
system:
  kind: phase
  frequency_hz:
    - {kind: ramp, times: [0, 550, 650, 1150, 1250, 1800], values: [1.065, 1.095, 1.125, 1.18, 1.205, 1.225]}
    - 0.27
  noise: [0.004, 0.0001]
  couplings:
    - {target: 1, phases: {2: 1}, sin: 0.3}
    - {target: 1, phases: {1: 1, 2: -4}, sin: -0.15}
    - {target: 1, phases: {1: 2, 2: -9}, sin: -0.1}
waveforms:
  - {shape: ecg, noise: 0.05, drift: 0.3}
  - {shape: breath, noise: 0.1, drift: 0.3}
sampling: {duration: 1800, fs: 125, substeps: 1}
analysis: {samples: 100}
variants:
  default: {}
  reversed: &reversed {system.couplings: [{target: 2, phases: {1: 1}, sin: 0.3}], scoring.links: [1->2]}
  uncoupled: {system.couplings: []}
  default_phases: &true {observe: phases, scoring.ratios: []}
  reversed_phases: {<<: [*reversed, *true]}
scoring:
  metrics: [waveform, sync, direction, function, direction_claim, direction_test, link_test]
  links: [2->1]
  ratios: ["1:4", "2:9"]
  step: 50
methods: [auto, wavelet_auto, wavelet, hilbert, peaks]
headline: [direction_claim_right, direction_test_false_positives, waveform_rate_within, sync_state]
tasks:
  Find the direction from an ECG and breathing: {metric: direction_claim_right, good: 0.8, variants: [default, reversed]}
figures:
  - {kind: bars, metrics: [direction_claim_right, direction_test_false_positives]}
  - {kind: waveforms, variants: [default]}
  - {kind: locking, variants: [default]}
  - {kind: tracks, quantities: [direction, function], variants: [default, reversed]}
  - {kind: surfaces, links: [2->1], times: [875], variants: [default]}

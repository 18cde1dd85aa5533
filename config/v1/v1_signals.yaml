title: Signals
topic: Signals
description: >-
  Two phase oscillators act on each other with random strengths, and are seen as cosines or skewed waveforms with 10% noise.
  In the third task, breathing modulates a heart, and the two are seen as a noisy ECG and a breathing belt.
source: The suite v1
system:
  kind: phase
  frequency_hz: [{kind: uniform, low: 0.7, high: 1}, {kind: uniform, low: 1.2, high: 1.35}]
  noise: 0.02
  couplings:
    - {target: 1, phases: {1: -1, 2: 1}, sin: &strength {kind: uniform, low: 0.05, high: 0.4}}
    - {target: 2, phases: {1: 1, 2: -1}, cos: *strength}
sampling: {duration: 400, fs: 25, substeps: 4}
analysis: {own_window: true, window: 100, surrogates: 0}
variants:
  cosine: {observe: {kind: waveform, noise: 0.1}}
  skewed: {observe: {kind: waveform, noise: 0.1, shape: skewed}}
  heart:
    system.frequency_hz: [{kind: uniform, low: 1, high: 1.3}, {kind: uniform, low: 0.2, high: 0.3}]
    system.noise: [0.004, 0.002]
    system.couplings: [{target: 1, phases: {2: 1}, sin: *strength}]
    waveforms: [{shape: ecg, noise: 0.05, drift: 0.3}, {shape: breath, noise: 0.1, drift: 0.3}]
    sampling: {duration: 300, fs: 100, substeps: 1}
scoring:
  metrics: [strength]
  step: 100
methods: [auto, wavelet, hilbert, peaks]
headline: [strength_rmse, strength_coverage]
tasks:
  Cosines: {metric: strength_rmse, good: 0.05, variants: [cosine]}
  Skewed waves: {metric: strength_rmse, good: 0.05, variants: [skewed]}
  ECG and breathing: {metric: strength_rmse, good: 0.05, variants: [heart]}
figures:
  - {kind: bars, metrics: [strength_rmse, strength_coverage]}

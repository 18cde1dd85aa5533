title: Tracking
topic: Tracking
description: >-
  The frequency of oscillator 2 and the coupling that acts on it take random courses. They wander, jump between two levels,
  swing ever faster, or stay at a random level. The pair that swings is of Poincaré oscillators, and the others are phase oscillators.
source: The suite v1
system:
  kind: phase
  frequency_hz: [{kind: uniform, low: 0.8, high: 1.2}, {kind: uniform, low: 1.5, high: 1.9}]
  noise: 0.05
  couplings:
    - {target: 1, phases: {1: -1, 2: 1}, sin: {kind: uniform, low: 0, high: 0.2}}
    - {target: 2, phases: {1: 1, 2: -1}, sin: {kind: uniform, low: 0.1, high: 0.6}}
sampling: {duration: 1000, fs: 25, substeps: 4}
variants:
  wander:
    system.frequency_hz.1: {kind: ou, mean: 1.7, sd: 0.02, memory: 150}
    system.couplings.1.sin: {kind: ou, mean: 0.4, sd: 0.15, memory: 150}
  jump:
    system.frequency_hz.1: {kind: telegraph, low: 1.675, high: 1.725, dwell: 150}
    system.couplings.1.sin: {kind: telegraph, low: 0.1, high: 0.5, dwell: 150}
  swing:
    system.kind: poincare
    system.frequency_hz.1: {kind: chirp, mean: 1.7, amplitude: 0.03, frequency_hz: [0.008, 0.001], over: 1000}
    system.couplings:
      - {target: 1, sources: [2], strength: {kind: uniform, low: 0, high: 0.2}}
      - {target: 2, sources: [1], strength: {kind: chirp, mean: 0.35, amplitude: 0.25, frequency_hz: [0.001, 0.008], over: 1000}}
    sampling.substeps: 16
  steady: {}
scoring:
  metrics: [strength, frequency]
  oscillators: ["2"]
  links: [1->2]
methods: [auto, paper, covariance, differences]
headline: [strength_rmse, frequency_rmse]
tasks:
  A coupling that changes: {metric: strength_rmse, good: 0.1, variants: [wander, jump, swing]}
  A frequency that changes: {metric: frequency_rmse, good: 0.01, variants: [wander, jump, swing]}
  A steady coupling: {metric: strength_rmse, good: 0.1, variants: [steady]}
figures:
  - {kind: bars, metrics: [strength_rmse, frequency_rmse]}
  - {kind: tracks, quantities: [strength, frequency], variants: [jump, swing]}

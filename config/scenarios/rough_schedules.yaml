title: Parameters that wander, jump and burst
description: >-
  The frequency of oscillator 2 and the coupling that acts on it each take a random course, which is drawn anew for each
  replicate. They wander, jump between two levels, come in bursts, swing ever faster, or ramp and drop.
source: Not in the paper
choices:
  - The coupling back is a steady 0.1 rad/s. Both are in the phase difference, which is the form that the rival differences assumes.
  - The frequency and the coupling follow courses of the same kind, which are independent of each other.
system:
  kind: phase
  frequency_hz: [1.1, 1.9]
  noise: 0.1
  couplings:
    - {target: 1, phases: {1: -1, 2: 1}, sin: 0.1}
    - {target: 2, phases: {1: 1, 2: -1}, sin: 0.3}
sampling: {duration: 2000, fs: 50, substeps: 2}
variants:
  ou:
    system.frequency_hz.1: {kind: ou, mean: 1.9, sd: 0.02, memory: 150}
    system.couplings.1.sin: {kind: ou, mean: 0.4, sd: 0.15, memory: 150}
  telegraph:
    system.frequency_hz.1: {kind: telegraph, low: 1.875, high: 1.925, dwell: 200}
    system.couplings.1.sin: {kind: telegraph, low: 0.1, high: 0.5, dwell: 200}
  bursts:
    system.frequency_hz.1: {kind: bursts, base: 1.9, height: 0.08, length: 100, interval: 350}
    system.couplings.1.sin: {kind: bursts, base: 0, height: 0.6, length: 100, interval: 350}
  chirp:
    system.frequency_hz.1: {kind: chirp, mean: 1.9, amplitude: 0.03, frequency_hz: [0.008, 0.001], over: 2000}
    system.couplings.1.sin: {kind: chirp, mean: 0.35, amplitude: 0.25, frequency_hz: [0.001, 0.008], over: 2000}
  sawtooth:
    system.frequency_hz.1: {kind: sawtooth, low: 1.87, high: 1.93, period: 530}
    system.couplings.1.sin: {kind: sawtooth, low: 0.05, high: 0.55, period: 370}
scoring:
  metrics: [frequency, strength, coefficient, best]
  oscillators: ["2"]
  links: [1->2]
methods: [auto, paper, paper_debiased, covariance_debiased, differences, lasso]
headline: [strength_rmse, strength_coverage, best_strength]
tasks:
  Follow a coupling on a random course: {metric: strength_rmse, good: 0.1}
  Follow a frequency on a random course: {metric: frequency_rmse, good: 0.01}
figures:
  - {kind: tracks, quantities: [strength, frequency], methods: [auto, paper_debiased, differences]}

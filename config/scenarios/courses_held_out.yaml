title: Courses that our default has no model for
held_out: true
description: >-
  As in rough_schedules, the frequency of oscillator 2 and the coupling that acts on it each take a random course. Here they
  jump and fade, or flicker on many time scales at once.
source: Not in the paper
choices:
  - The coupling back is a steady 0.1 rad/s. Both are in the phase difference, which is the form that the rival differences assumes.
system:
  kind: phase
  frequency_hz: [1.1, 1.9]
  noise: 0.1
  couplings:
    - {target: 1, phases: {1: -1, 2: 1}, sin: 0.1}
    - {target: 2, phases: {1: 1, 2: -1}, sin: 0.3}
sampling: {duration: 2000, fs: 50, substeps: 2}
variants:
  shots:
    system.frequency_hz.1: {kind: shots, base: 1.88, height: 0.03, memory: 100, interval: 200}
    system.couplings.1.sin: {kind: shots, base: 0.15, height: 0.25, memory: 100, interval: 200}
  flicker:
    system.frequency_hz.1: {kind: flicker, mean: 1.9, sd: 0.02, memory: 1000}
    system.couplings.1.sin: {kind: flicker, mean: 0.4, sd: 0.15, memory: 1000}
scoring:
  metrics: [frequency, strength, coefficient]
  oscillators: ["2"]
  links: [1->2]
methods: [auto, paper, paper_debiased, covariance_debiased, differences, lasso]
headline: [strength_rmse, strength_coverage]
tasks:
  Follow a coupling on a random course: {metric: strength_rmse, good: 0.1}
  Follow a frequency on a random course: {metric: frequency_rmse, good: 0.01}
figures:
  - {kind: tracks, quantities: [strength, frequency], methods: [auto, paper_debiased, differences]}

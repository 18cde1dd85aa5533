title: Error against window length
description: >-
  The frequency of oscillator 1 and its coupling to oscillator 2 swing with a period of 500 s.
  Short windows are noisy, and long ones flatten the swing.
source: Fig. 5 of the paper
choices:
  - The coupling swings by Ã₂ = 0.5. The paper's formula has Ã₁ there, but its text gives Ã₂.
  - The record is 1000 s long, and the window lengths between 0.5 and 100 s are ours.
system:
  kind: poincare
  omega:
    - {kind: sine, mean: 6.911503838, amplitude: 0.1, frequency_hz: 0.002}  # 1.1 Hz
    - 17.404423301  # 2.77 Hz
  noise: 0.15
  couplings:
    - {target: 2, sources: [1], strength: {kind: sine, mean: 1.0, amplitude: 0.5, frequency_hz: 0.002}}
sampling: {duration: 1000}
sweep:
  parameter: analysis.window
  name: window
  label: Window (s)
  values: [0.5, 2, 5, 10, 25, 50, 100]
scoring:
  metrics: [frequency, constant, strength, coefficient]
  oscillators: ["1"]
  links: [1->2]
methods: [auto, paper, paper_debiased, covariance]
headline: [strength_rmse]
tasks:
  "Follow a slow, strong coupling": {metric: strength_rmse, good: 0.1}
figures:
  - {kind: sweep, metrics: [frequency_rmse, strength_rmse, coefficient_coverage]}
  - {kind: tracks, quantities: [frequency, strength], variants: [window=0.5, window=5, window=25, window=100], methods: [auto, paper, covariance]}

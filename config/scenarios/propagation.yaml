title: Propagation rules on a quickly varying coupling
description: >-
  Two Poincaré oscillators whose coupling from 1 to 2 rises and falls within a few windows.
  What a rule carries from one window to the next decides whether it follows.
source: Fig. 1 of the paper
choices:
  - The paper gives no parameters. The frequencies and the noise are those of window_sweep.
  - ε₂ swings from 0.1 to 0.9 with a period of 250 s, and ε₁ is 0.1.
  - Windows of 25 s put ten in each period.
system:
  kind: poincare
  frequency_hz: [1.1, 2.77]
  noise: 0.15
  couplings:
    - {target: 1, sources: [2], strength: 0.1}
    - {target: 2, sources: [1], strength: {kind: sine, mean: 0.5, amplitude: 0.4, frequency_hz: 0.004}}
sampling: {duration: 1000}
analysis: {window: 25}
scoring:
  metrics: [frequency, constant, strength, coefficient]
  oscillators: ["2"]
  links: [1->2]
methods: [auto, forward, paper, paper_debiased, covariance, covariance_debiased, none, full, differences, lasso]
headline: [strength_rmse, coefficient_coverage]
tasks:
  Follow a coupling that swings: {metric: strength_rmse, good: 0.1}
figures:
  - {kind: tracks, quantities: [strength, coefficient, frequency], methods: [auto, paper, covariance, full]}

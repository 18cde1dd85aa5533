title: Direction of coupling
description: >-
  Two Poincaré oscillators whose couplings step between one-way and two-way states.
  The index is +1 when only 1 drives 2, and −1 when only 2 drives 1.
source: Fig. 7 of the paper
choices:
  - >-
    The paper shows the couplings only in a figure. Ours take five states of 400 s each, with (ε₁, ε₂) =
    (0, 0.6), (0.2, 0.6), (0.4, 0.4), (0.6, 0.2) and (0.6, 0).
system:
  kind: poincare
  frequency_hz: [1.3, 1.7]
  noise: 0.2
  couplings:
    - {target: 1, sources: [2], strength: {kind: steps, times: [0, 400, 800, 1200], values: [0, 0.2, 0.4, 0.6]}}
    - {target: 2, sources: [1], strength: {kind: steps, times: [0, 800, 1200, 1600], values: [0.6, 0.4, 0.2, 0]}}
analysis: {surrogates: 0}
sampling: {duration: 2000}
scoring:
  metrics: [frequency, constant, strength, coefficient, direction]
methods: [auto, paper, paper_debiased, covariance, covariance_debiased, differences, lasso, evolution_map]
headline: [direction_rmse, direction_sign]
tasks:
  Follow a direction that turns: {metric: direction_rmse, good: 0.2}
figures:
  - {kind: tracks, quantities: [direction, strength], methods: [auto, paper, differences, evolution_map]}

title: A coupling function that changes shape
description: >-
  The coupling is |xⱼ − xᵢ| to a power ν that rises from 1 to 3, so the coupling functions change in form
  as well as in size.
source: Fig. 8 of the paper
choices:
  - The paper gives no length. Ours is 1000 s, over which ν rises in a straight line.
system:
  kind: poincare
  frequency_hz: [1.0, 2.14]
  noise: 0.05
  couplings:
    - {target: 1, sources: [2], form: power, strength: 0.2, exponent: &nu {kind: ramp, times: [0, 1000], values: [1, 3]}}
    - {target: 2, sources: [1], form: power, strength: 0.3, exponent: *nu}
sampling: {duration: 1000}
scoring:
  metrics: [frequency, constant, strength, coefficient, function]
methods: [auto, paper, paper_debiased, covariance, covariance_debiased, lasso]
headline: [function_error, function_correlation]
tasks:
  Follow a coupling that changes shape: {metric: strength_rmse, good: 0.06}
figures:
  - {kind: surfaces, links: [2->1], times: [125, 375, 625, 875], methods: [auto, paper, covariance]}
  - {kind: tracks, quantities: [strength, function], methods: [auto, paper, covariance]}

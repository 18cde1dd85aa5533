title: Calibration where the model is exact
description: >-
  Two phase oscillators with constant parameters and correlated noise. The inferred model is exactly the
  true one, so 95% intervals should cover 95% of the time, at weak and at strong noise.
source: Not in the paper
choices:
  - The noises correlate at 0.4. Their intensity is 0.01 in the weak variant and 2 in the strong.
  - Every coefficient is scored, those that are zero too.
system:
  kind: phase
  frequency_hz: [1.1, 2.77]
  noise: [[0.01, 0.004], [0.004, 0.01]]
  couplings:
    - {target: 1, phases: {1: 1}, sin: 0.2}
    - {target: 1, phases: {1: 1, 2: -1}, sin: -0.3}
    - {target: 2, phases: {1: 1}, sin: 0.5, cos: 0.2}
sampling: {duration: 1000}
variants:
  weak: {}
  strong: {system.noise: [[2, 0.8], [0.8, 2]]}
scoring:
  metrics: [frequency, strength, all_coefficients, direction, noise, best]
  step: 50
methods: [auto, none, full]
headline: [all_coefficients_coverage, best_strength_ratio]
tasks:
  Measure a steady coupling: {metric: strength_rmse, good: 0.1, variants: [weak]}
figures:
  - {kind: tracks, quantities: [frequency, strength]}

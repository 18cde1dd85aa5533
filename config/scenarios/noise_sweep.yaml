title: Bias and spread against noise
description: >-
  One window of two Poincaré oscillators with constant parameters, repeated at each noise intensity.
  With a single window, the published rules give the same result.
source: Fig. 4 of the paper
choices:
  - The paper gives no parameters. The frequencies are those of window_sweep, with ε₁ = 0.3 and ε₂ = 0.1.
  - Each run is one window of 50 s, at six intensities from 0.01 to 0.5.
system:
  kind: poincare
  frequency_hz: [1.1, 2.77]
  noise: 0.1
  couplings:
    - {target: 1, sources: [2], strength: 0.3}
    - {target: 2, sources: [1], strength: 0.1}
sampling: {duration: 50}
sweep:
  parameter: system.noise
  name: E
  label: Noise intensity E (1/s)
  values: [0.01, 0.02, 0.05, 0.1, 0.2, 0.5]
scoring:
  metrics: [frequency, constant, strength, coefficient]
  oscillators: ["1"]
  links: [2->1]
  step: 50
methods: [paper]
headline: [strength_bias]
tasks:
  Measure a coupling in one noisy window: {metric: strength_rmse, good: 0.1, variants: [E=0.1, E=0.2, E=0.5]}
figures:
  - {kind: spread, quantities: [frequency, coefficient, strength]}
  - {kind: sweep, metrics: [frequency_coverage, coefficient_coverage, strength_coverage]}

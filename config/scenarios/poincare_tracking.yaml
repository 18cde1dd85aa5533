title: Tracking a frequency and a coupling
description: >-
  The frequency of oscillator 1 and its coupling to oscillator 2 vary at once, with different periods.
  The coupling back is weak (ε₁ = 0.1) or strong (ε₁ = 0.3). Where the pair locks, the data no longer fix
  the parameters, and those windows are scored all the same.
source: Fig. 6 of the paper
choices:
  - >-
    With the frequency swing Ã₁ = 0.2 rad/s as printed, the pair never locks, although the paper shows
    locking. The variants ending in hz read Ã₁ as 0.2 Hz.
system:
  kind: poincare
  omega:
    - {kind: sine, mean: 6.283185307, amplitude: 0.2, frequency_hz: 0.002}  # 1 Hz
    - 7.162831250  # 1.14 Hz
  noise: 0.1
  couplings:
    - {target: 1, sources: [2], strength: 0.1}
    - {target: 2, sources: [1], strength: {kind: sine, mean: 0.1, amplitude: 0.13, frequency_hz: 0.0014}}
analysis: {samples: 100}
sampling: {duration: 2000, substeps: 2}
variants:
  weak: {}
  strong: {system.couplings.0.strength: 0.3}
  weak_hz: {system.omega.0.amplitude: 1.256637061}
  strong_hz: {system.couplings.0.strength: 0.3, system.omega.0.amplitude: 1.256637061}
scoring:
  metrics: [frequency, constant, strength, coefficient, function, sync]
  oscillators: ["1"]
  links: [1->2]
  ratios: ["1:1"]
methods: [auto, paper, paper_debiased, covariance, differences, adler, coherence]
headline: [strength_rmse, coefficient_coverage]
tasks:
  Follow a weak coupling through locking: {metric: strength_rmse, good: 0.05}
  Follow a frequency through locking: {metric: frequency_rmse, good: 0.01}
figures:
  - {kind: tracks, quantities: [frequency, strength, coefficient], methods: [auto, paper, covariance]}
  - {kind: locking, variants: [weak_hz, strong_hz]}
  - {kind: surfaces, links: [2->1, 1->2], times: [225], variants: [weak]}

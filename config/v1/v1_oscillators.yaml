title: Real oscillators
topic: Real oscillators
description: >-
  Two textbook oscillators act on each other with random strengths of up to 0.2 rad/s, and the truth comes from phase reduction.
  All variables of van der Pol oscillators and of Morris–Lecar neurons are seen, and one variable of FitzHugh–Nagumo neurons and of
  Brusselators. Each has 5% noise.
source: The suite v1
system:
  kind: limit_cycles
  frequency_hz: [{kind: uniform, low: 0.7, high: 0.8}, {kind: uniform, low: 0.95, high: 1.15}]
observe: {kind: states, noise: 0.05}
sampling: {duration: 400, fs: 40, substeps: 20}
analysis: {own_window: true, window: 200, surrogates: 0}
variants:
  van der Pol:
    system.oscillators: [van_der_pol]
    system.noise: 0.0125
    system.couplings:
      - {source: 1, target: 2, <<: &pol {force: direct, strength: {kind: uniform, low: 0.01, high: 0.11}}}
      - {source: 2, target: 1, <<: *pol}
  Morris-Lecar:
    system.oscillators: [morris_lecar_2]
    system.noise: 8.14
    system.couplings:
      - {source: 1, target: 2, <<: &lecar {force: synaptic, strength: {kind: uniform, low: 0.02, high: 0.17}}}
      - {source: 2, target: 1, <<: *lecar}
  FitzHugh-Nagumo:
    system.oscillators: [fitzhugh_nagumo]
    system.noise: 0.0286
    system.couplings:
      - {source: 1, target: 2, <<: &nagumo {force: diffusive, strength: {kind: uniform, low: 0.02, high: 0.18}}}
      - {source: 2, target: 1, <<: *nagumo}
    observe.kind: state
  Brusselator:
    system.oscillators: [brusselator]
    system.noise: 0.00278
    system.couplings:
      - {source: 1, target: 2, <<: &brussels {force: direct, strength: {kind: uniform, low: 0.01, high: 0.08}}}
      - {source: 2, target: 1, <<: *brussels}
    observe.kind: state
scoring:
  metrics: [strength]
  step: 200
methods: [auto, paper, differences, lasso]
headline: [strength_rmse, strength_coverage]
tasks:
  From all variables: {metric: strength_rmse, good: 0.03, variants: [van der Pol, Morris-Lecar]}
  From one variable: {metric: strength_rmse, good: 0.03, variants: [FitzHugh-Nagumo, Brusselator]}
figures:
  - {kind: bars, metrics: [strength_rmse, strength_coverage]}

title: Direction
topic: Direction
description: >-
  Each oscillator of a pair acts on the other with a random strength. The two strengths jump, or they are steady while one
  oscillator is five times as slow and ten times as noisy as the other, or the pair has shear and is seen as plain angles.
source: The suite v1
system:
  kind: phase
  frequency_hz: [{kind: uniform, low: 0.8, high: 1.1}, {kind: uniform, low: 1.4, high: 1.8}]
  noise: 0.05
  couplings:
    - {target: 1, phases: {1: -1, 2: 1}, sin: &strength {kind: uniform, low: 0, high: 0.4}}
    - {target: 2, phases: {1: 1, 2: -1}, sin: *strength}
sampling: {duration: 750, fs: 25, substeps: 4}
analysis: {window: 125, surrogates: 0}
variants:
  turning:
    system.couplings.0.sin: &jumps {kind: telegraph, low: 0.05, high: 0.5, dwell: 200}
    system.couplings.1.sin: *jumps
  unequal:
    system.frequency_hz.0: {kind: uniform, low: 0.27, high: 0.37}
    system.noise: [0.1, 0.01]
  shear:
    system.kind: stuart_landau
    system.shear: 1
    system.phase: angle
    system.noise: 0.02
    system.couplings:
      - {target: 1, source: 2, strength: &force {kind: uniform, low: 0, high: 0.25}}
      - {target: 2, source: 1, strength: *force}
    sampling.substeps: 16
scoring:
  metrics: [direction]
  step: 25
methods: [auto, paper, cmi, evolution_map]
headline: [direction_rmse, direction_sign]
tasks:
  A direction that turns: {metric: direction_rmse, good: 0.25, variants: [turning]}
  Unequal rates and noise: {metric: direction_rmse, good: 0.25, variants: [unequal]}
  Under shear: {metric: direction_rmse, good: 0.25, variants: [shear]}
figures:
  - {kind: bars, metrics: [direction_rmse, direction_sign]}
  - {kind: tracks, quantities: [direction], variants: [turning]}

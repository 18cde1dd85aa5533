title: Channels that pick each other up
topic: From signals and events
description: >-
  Channel 2 holds a share of oscillator 1 with no lag, or each holds a share of the other, as EEG electrodes do. A link
  counts only if it is significant and not flagged as crosstalk. Each cell has a twin in which 1 truly drives 2.
source: Not in the paper
choices:
  - The sources are cosines of phase oscillators or band-limited noise, near 1 Hz, with 10% measurement noise.
  - The phase oscillators' true coupling is 0.3 rad/s with a lag of 0.6 rad, and that of the noise is ε = 0.4.
system:
  kind: phase
  frequency_hz: [1, 1.1]
  noise: 0.02
  couplings: [{target: 2, phases: {1: 1, 2: -1}, sin: 0.2476, cos: -0.1694}]
observe: {kind: state, noise: 0.1}
sampling: {duration: 400, fs: 25, substeps: 8}
analysis: {own_window: true}
grid:
  source:
    cosine: {}
    noise:
      system.kind: filtered_noise
      system.couplings: [{target: 2, sources: [1], form: product, strength: 0.4}]
  detuning:
    10%: {}
    60%: {system.frequency_hz.1: 1.6}
  link:
    none: {system.couplings: []}
    one_way: {}
  mixing:
    10%: {observe.mixing: [[1, 0], [0.1, 1]]}
    30%: {observe.mixing: [[1, 0], [0.3, 1]]}
    50%: {observe.mixing: [[1, 0], [0.5, 1]]}
    both 10%: {observe.mixing: 0.1}
    both 50%: {observe.mixing: 0.5}
scoring:
  metrics: [unflagged, link_test]
  step: 50
methods: [auto, wavelet_auto]
headline: [unflagged_false_positives, unflagged_power]
tasks:
  Keep mixing apart from coupling: {metric: unflagged_false_positives, good: 0.1}
figures:
  - {kind: cells, metrics: [unflagged_false_positives, unflagged_power]}

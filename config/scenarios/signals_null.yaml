title: False links from short, close or sweeping rhythms
topic: From signals and events
description: >-
  Pairs that do not interact, over a grid of lengths, detunings and kinds of data, with steady rates and with one that
  sweeps. Each cell has a twin in which 1 drives 2, which shows the power that is left.
source: Not in the paper
choices:
  - Oscillator 1 is at 1 Hz, or sweeps from 0.8 to 1.2 Hz over the record, and so may cross the other's rate.
  - >-
    The limit cycles are Poincaré oscillators seen through x, and the noise is that of damped oscillators with a
    half-width of 6%; both have 10% measurement noise. The events are the limit cycles' passages through phase 0, with a
    jitter of 0.05 rad.
  - In the twins, 0.4 times the state of 1 acts on 2. At a detuning of 3% it is 0.12, since a stronger coupling would lock them.
system:
  kind: poincare
  frequency_hz: [{kind: ramp, times: [0, 1000], values: [1, 1]}, 1.3]
  noise: 0.02
  couplings: [{target: 2, sources: [1], form: product, strength: 0.4}]
observe: {kind: state, noise: 0.1}
sampling: {duration: 1000, fs: 20, substeps: 10}
analysis: {own_window: true, window: 15}
grid:
  cycles:
    15: {sampling.duration: 15, system.frequency_hz.0.times.1: 15, scoring.step: 15}
    100: {sampling.duration: 100, system.frequency_hz.0.times.1: 100}
    1000: {}
  data:
    cycle: {}
    noise: {system.kind: filtered_noise}
    events: {observe.kind: events, observe.noise: 0.05}
  detuning:
    3%: {system.frequency_hz.1: 1.03, system.couplings.0.strength: 0.12}
    30%: {}
    300%: {system.frequency_hz.1: 4, sampling.fs: 40, sampling.substeps: 16}
  rate:
    steady: {}
    sweep: {system.frequency_hz.0.values: [0.8, 1.2]}
  link:
    none: {system.couplings: []}
    one_way: {}
scoring:
  metrics: [link_test]
  step: 50
methods: [auto, wavelet_auto]
headline: [link_test_false_positives, link_test_power]
tasks:
  Call no false link between signals: {metric: link_test_false_positives, good: 0.1}
figures:
  - {kind: cells, metrics: [link_test_false_positives, link_test_power]}

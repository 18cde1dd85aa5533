title: Who follows whom in a locked pair
topic: Experiments
description: >-
  Tightly locked oscillators, whose strengths no method can give. Their gains say which follows which. The controls are a
  leader that does not follow, uncoupled oscillators of one rate, and one oscillator that a second sensor sees late.
source: Not in the paper
choices:
  - The follower's gain is 0.78 per second. In the mutual pair the gains are 0.3 and 0.6, and in the chain 1 leads 2, which leads 3.
  - The signals have 5% measurement noise, and the events a jitter of 0.05 rad. The echo comes 0.9 s late.
  - The circle map takes the whole record as one window.
system:
  kind: phase
  frequency_hz: [1, 1.03]
  noise: 0.02
  couplings: [{target: 2, phases: {1: 1, 2: -1}, sin: 0.8}]
observe: {kind: waveform, noise: 0.05}
sampling: {duration: 1000, fs: 25, substeps: 8}
analysis: {own_window: true, window: 1000}
grid:
  system:
    follower: {}
    reversed: {system.couplings: [{target: 1, phases: {1: -1, 2: 1}, sin: 0.8}]}
    mutual:
      system.frequency_hz.1: 1
      system.couplings: [{target: 1, phases: {1: -1, 2: 1}, sin: 0.3}, {target: 2, phases: {1: 1, 2: -1}, sin: 0.6}]
    short: {sampling.duration: 200}
    chain:
      system.frequency_hz: [1, 1.02, 0.99]
      system.couplings: [{target: 2, phases: {1: 1, 2: -1}, sin: 0.8}, {target: 3, phases: {2: 1, 3: -1}, sin: 0.6}]
    uncoupled: {system.couplings: [], system.frequency_hz.1: 1, system.noise: 0.002}
    echo: {system.couplings: [], system.frequency_hz.1: 1.3, observe.echo: 0.9}
  data:
    phases: {observe.kind: phases, observe.noise: 0}
    cosine: {}
    skewed: {observe.shape: skewed}
    events: {observe.kind: events}
scoring:
  metrics: [gain]
  step: 50
methods: [auto, circle_map, circle_map_hilbert]
headline: [gain_within, gain_coverage, gain_false_positives]
tasks:
  Measure who follows whom when locked: {metric: gain_within, good: 0.7}
  Call no leader a follower: {metric: gain_false_positives, good: 0.1}
figures:
  - {kind: cells, metrics: [gain_within, gain_coverage, gain_false_positives]}

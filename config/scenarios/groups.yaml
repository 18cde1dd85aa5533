title: Subjects and conditions
topic: Experiments
description: >-
  A run is cut into 16 recordings of 8 subjects, each of whom has one in either of two conditions. The coupling and the rates
  vary from recording to recording. In one variant the second condition has a stronger coupling, and in one there is none at all.
source: Not in the paper
choices:
  - The coupling is 0.3 rad/s, with a random course whose standard deviation is 0.08. The second condition adds 0.2 in quadrature.
system:
  kind: phase
  frequency_hz: [1, {kind: ou, mean: 1.6, sd: 0.03, memory: 30}]
  noise: 0.02
  couplings:
    - target: 2
      phases: {1: 1, 2: -1}
      sin: {kind: ou, mean: 0.3, sd: 0.08, memory: 30}
      cos: {kind: steps, times: [0, 960], values: [0, 0]}
sampling: {duration: 1920, fs: 20, substeps: 2}
analysis: {window: 20, order: 1}
grid:
  conditions:
    differ: {system.couplings.0.cos.values: [0, 0.2]}
    alike: {}
    uncoupled: {system.couplings: []}
  noise:
    0.02: {}
    0.1: {system.noise: 0.1}
scoring:
  metrics: [difference, link_test]
  step: 40
methods: [group, pooled_windows]
headline: [difference_false_positives, difference_power, link_test_false_positives]
tasks:
  Find no difference between like conditions: {metric: difference_false_positives, good: 0.08}
figures:
  - {kind: cells, metrics: [difference_false_positives, difference_power, link_test_false_positives, link_test_power]}

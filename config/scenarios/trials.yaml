title: Many short trials
topic: Experiments
description: >-
  There are 100 trials of 10 cycles, with pauses of random length. Their strength should be that of one whole run of 1000 cycles. In the
  controls there is no coupling, but a stimulus resets both rhythms in every trial, and evokes the same wave in both channels.
source: Not in the paper
choices:
  - The evoked wave has half the size of a signal, or half a radian in a phase. The signals have 5% measurement noise.
  - The method auto is not told of the trials, and takes them end to end.
system:
  kind: phase
  frequency_hz: [1, 1.6]
  noise: 0.02
  couplings: [{target: 2, phases: {1: 1, 2: -1}, sin: 0.3}]
observe: {kind: waveform, noise: 0.05, trials: 100}
sampling: {duration: 1250, fs: 25, substeps: 4}
analysis: {own_window: true, trials: 100}
grid:
  design:
    whole: {observe.trials: null, analysis.trials: 1, sampling.duration: 1000}
    trials: {}
    reversed: {system.couplings.0.target: 1}
    evoked: {observe.evoked: 0.5}
    uncoupled: {system.couplings: []}
    uncoupled evoked: {system.couplings: [], observe.evoked: 0.5, observe.reset: true}
  data:
    phases: {observe.kind: phases, observe.noise: 0}
    cosine: {}
    skewed: {observe.shape: skewed}
scoring:
  metrics: [relative, link_test]
  step: 50
methods: [trials, auto]
headline: [relative_bias, link_test_false_positives, link_test_power]
tasks:
  Take no evoked response for a coupling: {metric: link_test_false_positives, good: 0.1}
figures:
  - {kind: cells, metrics: [relative_bias, link_test_false_positives, link_test_power]}

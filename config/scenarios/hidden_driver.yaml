title: A common driver that was not recorded
topic: Beyond the phase model
description: >-
  Two oscillators that do not interact, and a third rhythm that drives both and is not recorded. Every link that a method
  finds between the two is false. The driver lies close to their frequencies or far from them. In the controls it is
  recorded too, or never applied, or 1 really drives 2 and there is no driver.
source: Not in the paper
choices:
  - The close driver pulls each oscillator with three quarters of the strength that would lock it.
  - No test can tell such links from real ones. The inference warns of them with the flag common_input.
system:
  kind: hidden_driver
  frequency_hz: [0.92, 1.08]
  noise: 0.05
  driver: {frequency_hz: 1, noise: 0.05, strength: 0.38}
sampling: {duration: 1000, fs: 50, substeps: 2}
variants:
  close: {}
  far: {system.driver.frequency_hz: 1.6}
  recorded:
    system:
      kind: phase
      frequency_hz: [0.92, 1.08, 1]
      noise: 0.05
      couplings: [{target: 1, phases: {3: 1, 1: -1}, sin: 0.38}, {target: 2, phases: {3: 1, 2: -1}, sin: 0.38}]
  never_applied: {system.driver.strength: 0}
  real_link: {system.driver.strength: 0, system.couplings: [{target: 2, phases: {1: 1, 2: -1}, sin: 0.38}]}
analysis: {window: 250}
scoring:
  metrics: [link_test, unflagged]
  step: 250
methods: [auto, paper, differences, circle_map]
headline: [link_test_false_positives, unflagged_false_positives]
tasks:
  Find no link under a hidden driver: {metric: link_test_false_positives, good: 0.1, variants: [close]}
  Warn of the false links of a hidden driver: {metric: unflagged_false_positives, good: 0.1, variants: [close]}
figures:
  - {kind: bars, metrics: [link_test_false_positives, unflagged_false_positives, unflagged_power]}

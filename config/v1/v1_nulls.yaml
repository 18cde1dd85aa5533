title: False links
topic: False links
description: >-
  Pairs that do not interact: plain ones, ones whose noise is shared or coloured, ones under a hidden driver, and ones whose sensors
  pick each other up. Pairs with weak links stand among them, so that a test which never fires does not pass.
source: The suite v1
system:
  kind: phase
  frequency_hz: [{kind: uniform, low: 0.85, high: 0.95}, {kind: uniform, low: 1.05, high: 1.3}]
  noise: 0.05
sampling: {duration: 500, fs: 20, substeps: 4}
analysis: {window: 250}
variants:
  uncoupled: {}
  shared_noise: {system.noise: [[0.05, 0.04], [0.04, 0.05]]}
  coloured_noise: {system.kind: coloured, system.memory: 0.5}
  hidden_driver: {system.kind: hidden_driver, system.driver: {frequency_hz: 1, noise: 0.05, strength: 0.25}}
  mixed: &mixed {observe: {kind: waveform, noise: 0.1, mixing: 0.1}}
  linked: &linked
    system.couplings:
      - {target: 1, phases: {1: -1, 2: 1}, sin: &weak {kind: uniform, low: 0.05, high: 0.2}}
      - {target: 2, phases: {1: 1, 2: -1}, sin: *weak}
  mixed_and_linked: {<<: [*mixed, *linked]}
scoring:
  metrics: [link_test, unflagged]
  step: 250
methods: [auto, paper, differences, cmi]
headline: [link_test_false_positives, link_test_power]
tasks:
  No link: {metric: link_test_false_positives, good: 0.1, variants: [uncoupled, shared_noise, coloured_noise]}
  Mixed sensors: {metric: link_test_false_positives, good: 0.1, variants: [mixed]}
  A hidden driver: {metric: link_test_false_positives, good: 0.1, variants: [hidden_driver]}
  Weak real links: {metric: link_test_power, good: 0.5, variants: [linked, mixed_and_linked]}
figures:
  - {kind: bars, metrics: [link_test_false_positives, link_test_power]}
  - {kind: link_curves}

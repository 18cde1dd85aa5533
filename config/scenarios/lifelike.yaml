title: False links between lifelike rhythms
topic: From signals and events
description: >-
  Pairs that do not interact, with what real recordings have and a phase model lacks: noise in bouts, irregular breathing
  with sighs and pauses, chaotic and alternating cycles, a tempo that two players share, and a rhythm that fades and
  restarts under a drug. Each has a twin in which 1 drives 2, which shows the power that is left.
source: Not in the paper
choices:
  - In bouts and breathing, a heart (2) is seen as an ECG beside a belt (1). Both rates have a memory, and are not white.
  - The two players follow one score with a ritardando about every 25 beats, and are seen through their onsets.
  - The two cultures run at a wrong rate while the drug acts, so that each restarts at another phase.
  - A link that is flagged crosstalk or common_input counts neither as a false one nor as found.
system: {kind: coloured, frequency_hz: [0.27, 1.1], noise: [0.1, 0.15], memory: 1.5}
sampling: {duration: 300, fs: 100, substeps: 2}
analysis: {own_window: true}
grid:
  world:
    bouts:
      system.couplings: [{target: 2, phases: {1: 1}, sin: 0.12}]
      waveforms: [{shape: breath, noise: 0.002, artefact: bouts}, {shape: ecg, noise: 0.03, drift: 0.1}]
    breathing:
      system.frequency_hz.0: {kind: bursts, base: 0.28, height: -0.26, length: 10, interval: 80}
      system.couplings: [{target: 2, phases: {1: 1}, sin: 0.12}]
      waveforms: [{noise: 0.002, drift: 0.3, artefact: sighs}, {shape: ecg, noise: 0.03, drift: 0.1}]
    chaotic: &uneven
      system: {kind: uneven, frequency_hz: [1.2, 1.25], noise: 0.002, couplings: [{target: 2, source: 1, strength: 0.08}]}
      observe: {shape: skewed, noise: 0.01}
      sampling.duration: 200
    alternating: {<<: *uneven, system.growth: 3.3}
    tempo:
      system:
        kind: phase
        frequency_hz: [&score {kind: bursts, base: 4.4, height: -0.6, length: 2.5, interval: 6, seed: 1}, *score]
        noise: 0.4
        couplings: [{target: 2, phases: {1: 1, 2: -1}, sin: 0.5}]
      observe: {kind: events, noise: 0.25}
      sampling: {duration: 100, fs: 100, substeps: 4}
    washout:
      system:
        kind: phase
        frequency_hz:
          - {kind: steps, times: [0, 20, 50], values: [1, 0.9, 1]}
          - {kind: steps, times: [0, 20, 50], values: [1.06, 1.1, 1.06]}
        noise: 0.02
        couplings: [{target: 2, phases: {1: 1, 2: -1}, sin: 0.2}]
      observe: {noise: 0.02, artefact: washout}
      sampling: {duration: 100, fs: 24, substeps: 4}
  link:
    none: {system.couplings: []}
    one_way: {}
scoring:
  metrics: [level, link_test]
  step: 50
methods: [auto, none, wavelet_auto, wavelet, differences]
headline: [level_windows, level_records, level_power]
tasks:
  Call no false link between lifelike rhythms: {metric: level_windows, good: 0.08}
figures:
  - {kind: cells, metrics: [level_windows, level_records, level_power, level_record_power]}

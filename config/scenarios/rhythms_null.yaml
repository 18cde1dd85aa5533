title: Finding no rhythm where there is none
topic: From signals and events
description: The control of the search for a rhythm. The sensor shows its noise, its baseline and its artefacts, and no oscillator.
source: Not in the paper
choices:
  - The baseline takes a new random level every 15 s, so that its spectrum has a shoulder but no line.
system: {kind: phase, frequency_hz: [1.0], noise: 0.02}
observe: {kind: waveform, shape: flat, noise: 0.05}
sampling: {duration: 100, fs: 125, substeps: 2}
analysis: {window: 5}  # The search has no windows, but none may be longer than the shortest record.
grid:
  signal:
    white: {}
    baseline: {observe.drift: 0.2}
    trend: {observe.artefact: trend}
    burst: {observe.artefact: burst}
    pops: {observe.artefact: pops}
    step: {observe.artefact: step}
    gaps: {observe.artefact: gaps}
  seconds:
    5: {sampling.duration: 5, scoring.step: 1.25}
    100: {sampling.duration: 100, scoring.step: 25}
    400: {sampling.duration: 400, scoring.step: 100}
scoring:
  metrics: [no_rhythm]
  step: 25
methods: [rhythm_search, spectral_peak, autocorrelation]
headline: [no_rhythm_silent]
tasks:
  Find no rhythm in noise: {metric: no_rhythm_silent, good: 0.05}
figures:
  - {kind: cells, metrics: [no_rhythm_silent, no_rhythm_with_warning]}

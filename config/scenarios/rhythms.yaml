title: Finding the rhythm, with no band given
topic: From signals and events
description: >-
  One oscillator, seen through twelve kinds of signal in records of 5 to 400 cycles, at a rate that is steady, drifts by
  30% or more than doubles. Each record has noise and a wandering baseline, and ten in eleven have an artefact as well.
source: Not in the paper
choices:
  - A rate is right if it is within 15% of the true one in every quarter of the record, and is given for two or more.
  - >-
    The artefact is drawn anew for each record: a large trend, a slower rhythm, a faster ripple, a burst of movement,
    wild samples, a step, gaps, clipping, fading or ectopic beats.
  - >-
    In the notched pulse, the three ECGs and the alternating spikes, a harmonic is stronger than the fundamental. The
    Rössler oscillator and the band-limited noise have a broad line.
system: {kind: phase, frequency_hz: [1.0], noise: 0.02}
observe: {kind: waveform, noise: 0.05, drift: 0.2, artefact: any}
sampling: {duration: 100, fs: 125, substeps: 2}
analysis: {window: 5}  # The search has no windows, but none may be longer than the shortest record.
grid:
  signal:
    cosine: {observe.shape: cosine}
    skewed: {observe.shape: skewed}
    breath: {observe.shape: breath}
    notched: {observe.shape: notched}
    relaxation: {observe.shape: relaxation}
    sawtooth: {observe.shape: sawtooth}
    ecg: {observe.shape: ecg}
    biphasic: {observe.shape: biphasic}
    tall_t: {observe.shape: tall_t}
    alternating: {observe.shape: alternating}
    rossler: {system.kind: rossler, observe.kind: state, sampling.substeps: 8}
    noise: {system.kind: filtered_noise, observe.kind: state, sampling.substeps: 8}
  cycles:
    5 steady: {sampling.duration: 5, scoring.step: 1.25, system.frequency_hz: [1.0]}
    5 drift: {sampling.duration: 5, scoring.step: 1.25, system.frequency_hz: [{kind: ramp, times: [0, 5], values: [0.85, 1.15]}]}
    15 steady: {sampling.duration: 15, scoring.step: 3.75, system.frequency_hz: [1.0]}
    15 drift: {sampling.duration: 15, scoring.step: 3.75, system.frequency_hz: [{kind: ramp, times: [0, 15], values: [0.85, 1.15]}]}
    15 doubling: {sampling.duration: 15, scoring.step: 3.75, system.frequency_hz: [{kind: ramp, times: [6, 9], values: [0.65, 1.4]}]}
    100 steady: {sampling.duration: 100, scoring.step: 25, system.frequency_hz: [1.0]}
    100 drift: {sampling.duration: 100, scoring.step: 25, system.frequency_hz: [{kind: ramp, times: [0, 100], values: [0.85, 1.15]}]}
    100 doubling: {sampling.duration: 100, scoring.step: 25, system.frequency_hz: [{kind: ramp, times: [40, 60], values: [0.65, 1.4]}]}
    400 steady: {sampling.duration: 400, scoring.step: 100, system.frequency_hz: [1.0]}
    400 drift: {sampling.duration: 400, scoring.step: 100, system.frequency_hz: [{kind: ramp, times: [0, 400], values: [0.85, 1.15]}]}
    400 doubling: {sampling.duration: 400, scoring.step: 100, system.frequency_hz: [{kind: ramp, times: [160, 240], values: [0.65, 1.4]}]}
scoring:
  metrics: [rhythm]
  step: 25
methods: [rhythm_search, spectral_peak, autocorrelation]
headline: [rhythm_right, rhythm_silently_wrong]
tasks:
  Find a signal's fundamental: {metric: rhythm_right, good: 0.9}
figures:
  - {kind: cells, metrics: [rhythm_right, rhythm_silently_wrong]}

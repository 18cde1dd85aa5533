# A scenario of your own from a built-in system, with a sweep over one of its parameters.
title: Error against detuning
system:
  kind: phase
  frequency_hz: [1.0, 1.2]
  noise: 0.05
  couplings:
    - {target: 2, phases: {1: 1, 2: -1}, sin: {kind: ramp, times: [0, 400], values: [0.1, 0.4]}}
sampling: {duration: 400, fs: 50}
sweep: {parameter: system.frequency_hz.1, name: f2, label: Frequency of 2 (Hz), values: [1.1, 1.3, 2]}
scoring: {metrics: [frequency, strength]}
headline: [strength_rmse]
figures:
  - {kind: sweep, metrics: [frequency_rmse, strength_rmse]}

title: A driven van der Pol circuit
topic: Synchronization
description: >-
  A van der Pol oscillator near 16 Hz, whose frequency is modulated at 0.2 Hz, drives another. Both are measured
  with noise and quantised. The driven one locks and takes over the modulation; in the control it does not.
source: Fig. 9 of the paper
choices:
  - The paper's circuit is simulated. It gives no μ and no noise; ours are μ = 0.5 and an intensity of 0.1 per second on ẋ.
  - Its modulation Ã₁ = 0.03 is in the circuit's time τ = 100 t, which makes 3 rad/s.
  - >-
    The amplitude is 2. The converter takes 1000 samples a second in steps of 0.0025 (12 bits over ±5), with noise
    of two steps. The variant noisy_converter has four times that noise, which the method's model does not hold.
  - The control has ε = 0.02 in place of 0.7. Windows are 0.5 s.
  - The cycles are so alike that shuffling them changes little, so the coherence owes its power to the test of held stretches.
system:
  kind: van_der_pol
  omega:
    - {kind: sine, mean: 99.90264638, amplitude: 3, frequency_hz: 0.2}  # 15.9 Hz
    - 109.9557429  # 17.5 Hz
  mu: 0.5
  time_scale: 100
  noise: 0.1
  measurement_sd: 0.005
  resolution: 0.0025
  couplings:
    - {target: 2, source: 1, strength: 0.7}
sampling: {duration: 30, fs: 1000, burn_in: 2}
analysis: {window: 0.5, samples: 50}
variants:
  driven: {}
  control: {system.couplings.0.strength: 0.02}
  noisy_converter: {system.measurement_sd: 0.02}
scoring:
  metrics: [sync, modulation]
  oscillators: ["2"]
  ratios: ["1:1"]
  step: 0.5
methods: [auto, paper, none, adler, coherence, schelter, slips]
headline: [sync_accuracy]
tasks:
  See a circuit lock in short windows: {metric: sync_accuracy, good: 0.8}
figures:
  - {kind: locking}
  - {kind: modulation, variants: [driven, control]}

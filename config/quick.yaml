# Every scenario at full length, with few replicates and without the slowest variants.
format_version: 1
replicates: 4
scenarios:
  propagation: {replicates: 3, more_methods: {paper_tuned: 2, covariance_tuned: 2}}
  noise_sweep: {replicates: 40, variants: [E=0.01, E=0.05, E=0.2, E=0.5], more_methods: {auto: 10}}
  window_sweep: {replicates: 2, variants: [window=0.5, window=5, window=10, window=25, window=100]}
  poincare_tracking: {replicates: 3, variants: [weak, strong_hz]}
  poincare_direction:
  poincare_function:
  stationary: {replicates: 8}
  phase_pair: {replicates: 2}
  van_der_pol: {replicates: 2, variants: [driven, control]}
  sync_plane: {replicates: 50}
  uncoupled: {replicates: 2}
  network3: {replicates: 2}
  network4: {replicates: 3}
  network_random: {replicates: 1, variants: [N=10, N=30, hard]}
  cardiorespiratory: {replicates: 1}
  uncoupled_signals: {replicates: 2, variants: [different, heart_and_breath, coupled_heart]}

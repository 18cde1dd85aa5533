# Every scenario at full length, with few replicates and without the slowest networks.
format_version: 1
replicates: 8
scenarios:
  propagation:
  noise_sweep: {replicates: 40}
  window_sweep: {replicates: 3}
  poincare_tracking: {replicates: 3}
  poincare_direction:
  poincare_function:
  stationary:
  phase_pair: {replicates: 4}
  van_der_pol: {replicates: 2}
  sync_plane: {replicates: 80}
  uncoupled: {replicates: 3}
  network3: {replicates: 3}
  network4: {replicates: 4}
  network_random: {replicates: 2, variants: [N=10, N=30, hard]}
  cardiorespiratory: {replicates: 2}
  uncoupled_signals: {replicates: 2}

# Every scenario at full length, with few replicates.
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

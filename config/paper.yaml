# The replicate counts for figures that are worth quoting.
format_version: 1
replicates: 100
scenarios:
  propagation:
  noise_sweep: {replicates: 10000}
  window_sweep: {replicates: 50}
  poincare_tracking:
  poincare_direction:
  poincare_function:
  stationary:
  phase_pair:
  van_der_pol: {replicates: 20}
  sync_plane: {replicates: 2000}
  uncoupled: {replicates: 50}
  network3:
  network4: {replicates: 50}
  network_random: {replicates: 5}
  cardiorespiratory: {replicates: 20}
  uncoupled_signals: {replicates: 25}

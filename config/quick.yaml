# Every scenario at full length, with few replicates.
format_version: 1
replicates: 8
scenarios:
  propagation:
  noise_sweep: {replicates: 40}
  window_sweep: {replicates: 3}
  poincare_tracking: {replicates: 4}
  poincare_direction:
  poincare_function:
  stationary:

# Auto against the rivals at their best settings, with enough replicates to rank them.
format_version: 1
replicates: 12
scenarios:
  propagation: &tuned {more_methods: {paper_tuned: 12, covariance_tuned: 12, differences_tuned: 12, lasso_tuned: 12}}
  window_sweep: {more_methods: {covariance_tuned: 12, differences_tuned: 12}}
  poincare_tracking: *tuned
  poincare_direction: *tuned
  poincare_function: *tuned
  rough_schedules: *tuned
  network4: {replicates: 6, more_methods: {paper_tuned: 6, covariance_tuned: 6}}
  stationary: &steady {replicates: 8, more_methods: {covariance_tuned: 8, lasso_tuned: 8}}
  shear: *steady
  pulses: *steady
  delay: *steady

# The replicate counts for figures that are worth quoting.
format_version: 1
replicates: 50
scenarios:
  propagation: &tuned {more_methods: {paper_tuned: 12, covariance_tuned: 12}}
  noise_sweep: {replicates: 10000, more_methods: {auto: 200}}
  window_sweep: {replicates: 12}
  poincare_tracking: {<<: *tuned, replicates: 30}
  poincare_direction: *tuned
  poincare_function: *tuned
  stationary:
  phase_pair: {replicates: 30}
  van_der_pol: {replicates: 10}
  sync_plane: {replicates: 1000}
  uncoupled: {replicates: 25}
  network3:
  network4: {<<: *tuned, replicates: 30}
  network_random: {replicates: 3}
  cardiorespiratory: {replicates: 10}
  uncoupled_signals: {replicates: 15}
  signals_strength: {replicates: 10, methods: [auto]}
  signals_tracking: {replicates: 10, methods: [auto]}
  signals_null: {replicates: 10}
  signals_mixing: {replicates: 10}

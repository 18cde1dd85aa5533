# The replicate counts for figures that are worth quoting. The tuned rivals are slow, and have more in the profile tuned.
# The scenarios that are seen as signals, the textbook oscillators and the experiments have few replicates here and profiles of their own.
format_version: 1
replicates: 50
scenarios:
  propagation: &tuned {more_methods: {paper_tuned: 2, covariance_tuned: 2, differences_tuned: 2, lasso_tuned: 2}}
  noise_sweep: {replicates: 2500, more_methods: {auto: 200, paper_debiased: 200, differences: 200}}
  window_sweep: {replicates: 12, more_methods: {covariance_tuned: 2, differences_tuned: 2}}
  poincare_tracking: {<<: *tuned, replicates: 16}
  poincare_direction: {<<: *tuned, replicates: 30}
  poincare_function: *tuned
  rough_schedules: {<<: *tuned, replicates: 30}
  courses_held_out: {replicates: 4}
  stationary: {}
  phase_pair: {replicates: 20}
  van_der_pol: {replicates: 6}
  sync_plane: {replicates: 1000}
  sync_beyond: {replicates: 200, methods: [auto, paper, adler, adler_tuned], more_methods: {coherence: 200}}
  uncoupled: {replicates: 20}
  network3: {replicates: 20}
  network4: {replicates: 20, more_methods: {paper_tuned: 2, covariance_tuned: 2}}
  network_random: {replicates: 2, variants: [N=*, rewiring, hard]}
  network_hard:  # The hard variant again, with enough replicates to rank the methods.
    file: scenarios/network_random.yaml
    variants: [hard]
    replicates: 12
    methods: &links [auto, differences, circle_map, lasso, lasso_links]
    set: {tasks: {Find weak links against a tuned rival: {metric: topology_f1, good: 0.8}}}
  network_synchronized: {replicates: 12, variants: [partly, fully], methods: *links}
  network_signals: {replicates: 1, variants: [14 channels]}
  limit_cycles: &textbook {replicates: 1, variants: ["*,close,*"], methods: [auto]}
  limit_cycles_held_out: *textbook
  shear: &beyond {replicates: 15}
  rossler: {replicates: 15}
  pulses: *beyond
  delay: *beyond
  coloured_noise: {replicates: 15}
  hidden_driver: {replicates: 15}
  cardiorespiratory: {replicates: 1}
  uncoupled_signals: {replicates: 6}
  signals_strength: {replicates: 1, methods: [auto]}
  signals_tracking: {replicates: 1, methods: [auto]}
  signals_null: {replicates: 1}
  signals_mixing: {replicates: 1}
  lifelike: {replicates: 1}
  rhythms: {replicates: 1}
  rhythms_null: {replicates: 1}
  locked_gains: {replicates: 1, methods: [auto, circle_map]}
  known_drive: {replicates: 1}
  trials: {replicates: 1, methods: [trials]}
  one_channel: {replicates: 1}
  groups: {replicates: 1}

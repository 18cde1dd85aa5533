# Worlds that our inference was not made for: textbook oscillators, held-out courses and varied networks.
format_version: 1
store_gb: 2
methods:
  lasso_whole:
    description: The adaptive LASSO on the whole record, at its best order and penalty.
    kind: lasso
    window: 600
    tune: {order: [2, 4], penalty: [1, 2.5]}
    tune_for: [strength]
scenarios:
  limit_cycles: &cycles {replicates: 1, methods: [auto, differences, lasso, adler, paper_debiased, lasso_whole]}
  limit_cycles_held_out: *cycles
  # More replicates of what the claims on one variable and on all of them rest on.
  variables: &variables
    file: scenarios/limit_cycles.yaml
    variants: ["*,far,states", "*,reversed,states", "*,close,states", "*,uncoupled,states", "*,far,variable", "*,reversed,variable", "*,close,variable", "*,uncoupled,variable"]
    replicates: 8
    methods: [auto]
    set: {scoring.metrics: [relative, apparent, function, slow, slow_interval, link_test], scoring.ratios: [], scoring.step: 50, tasks: {}, figures: []}
  variables_held_out: {<<: *variables, file: scenarios/limit_cycles_held_out.yaml}
  stationary: {replicates: 100, methods: [auto, none]}
  rough_schedules: &courses {replicates: 12, variants: [ou], methods: [auto, differences_tuned]}
  courses_held_out: {<<: *courses, variants: [shots, flicker]}
  network_random:
    replicates: 4
    variants: [varied N=10, varied N=30, varied rewiring, varied hard]
    methods: [auto, differences, circle_map]
    more_methods: {lasso: 1}
  network_large:
    file: scenarios/network_random.yaml
    variants: [varied N=100]
    replicates: 1
    methods: [auto, differences]
    set: {tasks: {Find varied links among 100 oscillators: {metric: topology_f1, good: 0.8}}}
  network_synchronized: {replicates: 8, variants: [varied], methods: [auto, differences, circle_map, lasso]}

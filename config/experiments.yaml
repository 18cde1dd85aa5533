# Locked pairs, known drives, trials, one channel and groups, with enough replicates to judge each test's level.
format_version: 1
scenarios:
  locked_gains: {replicates: 30, methods: [auto], more_methods: {circle_map: 8, circle_map_hilbert: 8}}
  # A short record gives one test, so its level needs many more of them.
  short_gains:
    file: scenarios/locked_gains.yaml
    variants: ["short,cosine", "short,skewed"]
    set: {analysis.window: 200}
    replicates: 200
    methods: [auto]
  known_drive: {replicates: 50}
  trials: {replicates: 25, methods: [trials], more_methods: {auto: 3}}
  one_channel: {replicates: 20, methods: [one_channel], more_methods: {two_filters: 6}}
  groups: {replicates: 25}

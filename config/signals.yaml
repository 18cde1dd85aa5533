# The scenarios that are seen as signals and events, with enough replicates to judge each cell, and with the rivals.
# A short record holds few tests, so signals_null stands here three times, with more replicates where it is shorter.
format_version: 1
scenarios:
  signals_strength:
    replicates: 30
    methods: [auto]
    more_methods: &rivals {wavelet_best: 3, hilbert_best: 3, extended_best: 3}
  signals_tracking: {replicates: 20, methods: [auto], more_methods: *rivals}
  signals_null_15: &null
    file: scenarios/signals_null.yaml
    variants: ["15,*"]
    replicates: 150
    methods: [auto]
    more_methods: {wavelet_auto: 100}
  signals_null_100: {<<: *null, variants: ["100,*"], replicates: 80, more_methods: {wavelet_auto: 40}}
  signals_null_1000: {<<: *null, variants: ["1000,*"], replicates: 15, more_methods: {wavelet_auto: 6}}
  signals_mixing: {replicates: 12, methods: [auto], more_methods: {wavelet_auto: 4}}
  cardiorespiratory: {replicates: 10, methods: [auto, wavelet_auto]}
  network_signals: {replicates: 3, variants: [clean, "*mixing"]}

# Lifelike rhythms, with enough replicates to judge the level of the test over whole records.
format_version: 1
scenarios:
  lifelike: {replicates: 100, methods: [auto], more_methods: {wavelet_auto: 10, differences: 10}}

# The jobs of the frozen suite, with the records of each task. Nothing in this folder may change its data: see docs/suite.md.
v1_tracking: {replicates: 10}
v1_direction: {replicates: 10}
v1_locking: {replicates: 50}
v1_networks: {replicates: 8}
v1_signals: {replicates: 10}
v1_oscillators: {replicates: 8}
v1_nulls: {replicates: 16}

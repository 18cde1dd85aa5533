format_version: 1
replicates: 3
methods:
  auto:
  slow: {propagation: paper, pw: 0.05}
scenarios:
  stationary:
    variants: [weak]
    set: {sampling.duration: 200, figures: []}
recordings:
  pair: {file: signals.csv, channels: [heart, lung], band: {heart: [0.7, 1.6]}, phase: {lung: hilbert}, ratio: ["1:4"], order: 1, surrogates: 0}

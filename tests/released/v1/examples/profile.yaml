# Two methods and two scenarios of your own, beside a built-in one of each. Paths start from this file's folder.
replicates: 6
methods:
  auto:
  least_squares: {file: least_squares.py, window: 50}
  mean_rate: {command: [python3, mean_rate.py, "{input}", "{output}", "{fs}"], timeout: 60}
scenarios:
  poincare_direction: {set: {sampling.duration: 500}}
  detuning: {file: detuning.yaml}
  hopf: {file: hopf.py}

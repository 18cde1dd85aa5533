# DynaBayes and PySINDy, on the scenarios that their models can express. Needs: pip install '.[peers]'
format_version: 1
replicates: 4
scenarios:
  propagation: &both {methods: [auto, paper, dynabayes, dynabayes_tuned, pysindy, pysindy_tuned]}
  poincare_tracking: {<<: *both, variants: [weak], set: {scoring.metrics: [frequency, strength, coefficient]}}
  poincare_direction: *both
  poincare_function: {methods: [auto, paper, pysindy, pysindy_tuned]}

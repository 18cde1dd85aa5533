# The built-in methods. A setting left out here comes from the scenario.
paper:
  description: The paper's rule, in which each coefficient may drift by a fraction pw of its size.
  propagation: paper
covariance:
  description: MODA's rule, which widens each posterior variance by a factor 1 + (pw · window)².
  propagation: covariance
none:
  description: No propagation. Every window starts from a flat prior.
  propagation: none
full:
  description: Full propagation, which takes the parameters to be constant.
  propagation: full

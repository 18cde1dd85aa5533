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
coherence:
  description: Mean phase coherence (Mormann), against 99 cycle-permutation surrogates at 5%.
  kind: index
  index: coherence
entropy:
  description: Tass's entropy index, against the same surrogates.
  kind: index
  index: entropy
conditional:
  description: Tass's conditional-probability index, against the same surrogates.
  kind: index
  index: conditional
schelter:
  description: Mean phase coherence, against Schelter's analytic threshold at 5%.
  kind: index
  index: schelter
slips:
  description: The slip counter, which calls a window locked if it has no phase slip.
  kind: slips
evolution_map:
  description: Rosenblum and Pikovsky's index of direction, over the faster oscillator's period.
  kind: evolution_map

"""What every propagation rule is."""

from collections.abc import Callable

from ..arrays import Floats
from ..solver.posterior import Gaussian

Rule = Callable[[Gaussian], Floats | None]
"""From a posterior to Σ_diff, which is added to its covariance to give the next prior. None forgets all."""

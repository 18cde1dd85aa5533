"""The paper's rule (its Sec. II C): Σ_prior = Σ_post + diag((pw·c)²)."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..solver.posterior import Gaussian


@dataclass(frozen=True)
class Paper:
    """Lets each coefficient move by a fraction of its size.

    Unused terms settle at zero, which lowers the error. But any coefficient that comes near zero
    freezes there, with an interval that is too narrow.
    """

    pw: float

    def diffusion(self, posterior: Gaussian) -> Floats:
        return np.diag((self.pw * posterior.mean) ** 2)

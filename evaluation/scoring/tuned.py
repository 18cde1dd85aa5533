"""A method at its best settings, chosen with the truth in hand: a bar that no user could reach."""

import numpy as np

from ...simulators.spec import Floats
from ..quantities.series import Quantities
from .catalogue import score
from .metric import Focus

TUNED = ("frequency", "strength")


def tuned_scores(
    estimates: Quantities, truth: Quantities, candidates: list[dict[str, float]], focus: Focus, replicates: int
) -> dict[str, Floats]:
    """For frequency and strength apart: the errors and the settings of the best candidate over all replicates."""
    found = {}
    for name in TUNED:
        each = [
            score({name: own} if (own := estimates.get(f"{k}|{name}")) else {}, truth, [name], focus, replicates)
            for k in range(len(candidates))
        ]
        errors = [np.mean(own.get(f"{name}_rmse", np.nan) ** 2) if not own["missing"].any() else np.nan for own in each]
        errors = np.array(errors, dtype=float)
        if not np.isnan(errors).all():
            best = int(np.nanargmin(errors))
            found[f"{name}_rmse"] = each[best][f"{name}_rmse"]
            found |= {
                f"{name}_best_{setting}": np.full(replicates, value) for setting, value in candidates[best].items()
            }
    return found or {"missing": np.ones(replicates)}

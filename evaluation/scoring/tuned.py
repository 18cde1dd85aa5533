"""A method at its best settings, chosen with the truth in hand: a bar that no user could reach."""

from collections.abc import Sequence

import numpy as np

from ...simulators.spec import Floats
from ..quantities.series import Quantities
from .catalogue import score
from .metric import Focus

TUNED = ("frequency", "strength")
BAND = "width"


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


def best_band_scores(
    estimates: Quantities,
    truth: Quantities,
    candidates: list[dict[str, float]],
    families: Sequence[str],
    focus: Focus,
    replicates: int,
) -> dict[str, Floats]:
    """Every score, in the one band that gives the least error of the strength."""
    chosen = tuned_scores(estimates, truth, candidates, focus, replicates)
    if f"strength_best_{BAND}" not in chosen:
        return {"missing": np.ones(replicates)}
    best = {setting: chosen[f"strength_best_{setting}"] for setting in candidates[0]}
    prefix = f"{candidates.index({setting: values[0] for setting, values in best.items()})}|"
    own = {name.removeprefix(prefix): series for name, series in estimates.items() if name.startswith(prefix)}
    settings = {f"strength_best_{setting}": values for setting, values in best.items()}
    return score(own, truth, families, focus, replicates) | settings

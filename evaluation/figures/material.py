"""What the figures of a scenario are drawn from."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..configuration.scenario import FigureSpec, Scenario
from ..scoring import accuracy
from ..scoring.metric import Focus
from ..series import Quantities, Series
from .canvas import colour

_PAIRINGS = {
    "frequency": accuracy.scored_oscillators,
    "strength": accuracy.scored_links,
    "coefficient": accuracy.leading_coefficients,
    "direction": accuracy.all_keys,
}


@dataclass(frozen=True)
class Material:
    """``batches(variant, method)`` reads a method's estimates, or the truth if the method is None."""

    scenario: Scenario
    methods: list[str]
    summary: pd.DataFrame
    batches: Callable[[str, str | None], list[Quantities]]

    def colour(self, method: str) -> str:
        return colour(self.methods.index(method))

    def variants(self, spec: FigureSpec) -> list[str]:
        """The figure's variants. If a profile has replaced them all, the first one stands in."""
        cases = list(self.scenario.cases)
        return [name for name in spec.variants or cases if name in cases] or cases[:1]

    def focus(self, variant: str) -> Focus:
        scoring = self.scenario.cases[variant].scoring
        return Focus(scoring.oscillators, scoring.links)

    def paired(self, variant: str, method: str, quantity: str) -> tuple[Series, Series] | None:
        """The estimates of all replicates and the first one's truth, for the keys that are scored."""
        truth = self.batches(variant, None)[0]
        pairs = [
            _PAIRINGS[quantity](batch[quantity], truth[quantity], self.focus(variant))
            for batch in self.batches(variant, method)
            if quantity in batch and quantity in truth
        ]
        if not pairs:
            return None
        return Series(pairs[0][0].keys, np.concatenate([estimate.data for estimate, _ in pairs])), pairs[0][1]


def axis_label(quantity: str, key: str) -> str:
    target, _, term = key.partition(":")
    return {
        "frequency": f"Frequency of {key} (Hz)",
        "strength": f"Strength {key.replace('->', ' → ')} (rad/s)",
        "coefficient": f"{term} in\nequation {target} (rad/s)",
        "direction": f"Direction {key.replace(',', ' → ')}",
        "function": f"Correlation with\ntrue {key.replace('->', ' → ')}",
    }[quantity]

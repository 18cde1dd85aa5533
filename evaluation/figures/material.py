"""What the figures of a scenario are drawn from."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ...common.arrays import Floats
from ...common.canvas import colour
from ..configuration.scenario import FigureSpec, Scenario
from ..quantities.series import Quantities, Series
from ..scoring.families import accuracy
from ..scoring.metric import Focus

RULES = ("auto", "forward", "paper", "covariance", "none", "full")
DASHES = ("-", (0, (5, 2)), (0, (1, 1.2)), (0, (5, 1.5, 1, 1.5)), (0, (2.5, 2.5)))
MARKERS = "osD^vP<>"
_PAIRINGS = {
    "frequency": accuracy.scored_oscillators,
    "strength": accuracy.scored_links,
    "coefficient": accuracy.leading_coefficients,
    "direction": accuracy.all_keys,
}


@dataclass(frozen=True)
class Material:
    """``read(variant, method)`` gives a method's estimates, or the truth if the method is None.

    ``data(variant)`` gives what the methods got in the first replicate, and ``phases(variant)`` its true phases.
    """

    scenario: Scenario
    methods: list[str]
    summary: pd.DataFrame
    read: Callable[[str, str | None], Quantities]
    data: Callable[[str], Floats]
    phases: Callable[[str], Floats]

    def colour(self, method: str) -> str:
        """The propagation rules have one colour in every figure. Other methods take those that are left."""
        taken = {name: place for place, name in enumerate(RULES) if name in self.methods}
        free = [place for place in range(len(self.methods) + len(RULES)) if place not in taken.values()]
        return colour(
            taken[method] if method in taken else free[[m for m in self.methods if m not in taken].index(method)]
        )

    def line(self, method: str, markers: bool = True) -> dict[str, Any]:
        """Its own dashes and a hollow marker, and thinner than the methods before it, so that none is hidden."""
        place, count = self.methods.index(method), len(self.methods)
        size = 1 - place / count
        line = {"color": self.colour(method), "ls": DASHES[place % len(DASHES)], "lw": 0.9 + 1.1 * size * (count > 1)}
        return line | ({"marker": MARKERS[place % len(MARKERS)], "ms": 3 + 4 * size, "mfc": "none"} if markers else {})

    def label(self, variant: str) -> str:
        return self.scenario.labels.get(variant) or plain(variant)

    def variants(self, spec: FigureSpec) -> list[str]:
        """The figure's variants. If a profile has replaced them all, the first one stands in."""
        cases = list(self.scenario.cases)
        return [name for name in spec.variants or cases if name in cases] or cases[:1]

    def giving(self, spec: FigureSpec, variant: str, *quantities: str) -> list[str]:
        """The figure's methods that give any of ``quantities``. If none of its own ran, all others stand in."""
        methods = [name for name in spec.methods if name in self.methods] or self.methods
        return [name for name in methods if set(quantities) & set(self.read(variant, name))]

    def stairs(self, variant: str) -> Floats:
        """The start and the end of each cell of the grid, against which to draw values repeated twice."""
        case = self.scenario.cases[variant]
        return (case.grid[:, None] + np.array([-0.5, 0.5]) * case.scoring.step).ravel()

    def focus(self, variant: str) -> Focus:
        return self.scenario.cases[variant].scoring.focus

    def paired(self, variant: str, method: str, quantity: str) -> tuple[Series, Series] | None:
        """Estimate and truth, for the keys that are scored."""
        estimates, truth = self.read(variant, method), self.read(variant, None)
        if quantity not in estimates or quantity not in truth:
            return None
        return _PAIRINGS[quantity](estimates[quantity], truth[quantity], self.focus(variant))


def plain(variant: str) -> str:
    """``pulses_1_2`` as "pulses 1:2"."""
    spaced = re.sub(r"(?<=\d)_(?=\d)", ":", variant).replace("_", " ")
    return re.sub(r"\s*=\s*", " = ", re.sub(r",\s*", ", ", spaced))


def axis_label(quantity: str, key: str) -> str:
    target, _, term = key.partition(":")
    return {
        "frequency": f"Frequency of {key} (Hz)",
        "strength": f"Strength {key.replace('->', ' → ')} (rad/s)",
        "coefficient": f"{term} in\nequation {target} (rad/s)",
        "direction": f"Direction {key.replace(',', ' → ')}",
        "function": f"Correlation with\ntrue {key.replace('->', ' → ')}",
    }[quantity]

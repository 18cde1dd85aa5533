"""The verdict on one score."""

from dataclasses import dataclass
from math import nan

FAILING = ("failure", "worse")


@dataclass(frozen=True)
class Finding:
    """``verdict`` is failure, not comparable, worse, unclear, better or same.

    Unclear is a loss beyond the tolerance that is neither gross nor beyond chance. ``detectable`` is the least
    loss, in the metric's unit, that would fail this score. It is infinite if none would.
    """

    scenario: str
    variant: str = ""
    method: str = ""
    metric: str = ""
    verdict: str = "same"
    detail: str = ""
    before: float = nan
    after: float = nan
    p_value: float = nan
    detectable: float = nan
    same_seeds: bool = False
    headline: bool = False

    @property
    def place(self) -> str:
        return " / ".join(filter(None, (self.scenario, self.variant, self.method, self.metric)))

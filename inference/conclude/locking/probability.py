"""p_sync: the posterior probability that a pair lies inside an Arnold tongue (the paper's Eq. 8)."""

from dataclasses import dataclass

import numpy as np

from ....common.arrays import Floats, Integers, matrix_power
from ...model.basis import Basis
from ...model.ratios import Resonance
from ..link_test import wald_p_value
from .search import verdicts
from .torus import Flow, pair_flow, pair_members


@dataclass(frozen=True)
class Locking:
    """``undefined`` is the share of samples with no return map, which ``p_sync`` leaves out."""

    p_sync: float = np.nan
    error: float = np.nan
    at_mean: float = np.nan
    undefined: float = np.nan


class PairModel:
    """The part of a basis that drives one pair. Terms that hold a third phase are taken to average out."""

    def __init__(self, basis: Basis, resonance: Resonance) -> None:
        self.resonance = resonance
        self.members: Integers = pair_members(basis.terms, basis.equation, resonance)
        self._terms = [basis.terms[i] for i in self.members]
        self._equations = basis.equation[self.members]
        a, b, n, m = resonance
        resonant = [t for t in dict.fromkeys(self._terms) if t.wave[a] > 0 and t.wave[a] * m == -t.wave[b] * n]
        weights = np.where(self._equations == a, n, -m)
        self._contrasts = np.array([weights * [term == other for other in self._terms] for term in resonant])

    @property
    def is_held(self) -> bool:
        """Whether the basis has a resonant term at all."""
        return len(self._contrasts) > 0

    def flow(self, values: Floats, anchor: Floats) -> Flow:
        return pair_flow(self._terms, self._equations, values, self.resonance, anchor)

    def resonance_p(self, mean: Floats, covariance: Floats) -> float:
        """The test of whether the resonant terms in the equation of ψ differ from zero at all."""
        L = self._contrasts
        return wald_p_value((L @ mean)[None], (L @ covariance @ L.T)[None])[0]

    def locking(
        self, mean: Floats, covariance: Floats, anchor: Floats, samples: int, rng: np.random.Generator
    ) -> Locking:
        """From the posterior of ``members``. With no covariance, as for noiseless data, only s(c) is known."""
        if not np.isfinite(mean).all():
            return Locking()
        if not np.isfinite(covariance).all():
            return Locking(at_mean=verdicts(self.flow(mean[None], anchor))[0])
        draws = np.vstack([mean, mean + rng.standard_normal((samples, len(mean))) @ matrix_power(covariance, 0.5)])
        at_mean, of_draws = np.split(verdicts(self.flow(draws, anchor)), [1])
        valid = int(np.isfinite(of_draws).sum())
        if not valid:
            return Locking(at_mean=at_mean[0], undefined=1.0)
        hits = float(np.nansum(of_draws))
        shrunk = (hits + 1) / (valid + 2)  # Samples that all agree do not make the error zero.
        error = np.sqrt(shrunk * (1 - shrunk) / valid)
        return Locking(hits / valid, error, at_mean[0], 1 - valid / samples)

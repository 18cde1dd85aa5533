"""Indices of the phase difference ψ, from its phasors: complex numbers with the angle ψ, along the last axis.

A phasor's length is the product of the two amplitudes, or 1 if there are only phases.
"""

from collections.abc import Callable

import numpy as np

from ...common.arrays import Floats
from ..observe.phases.kernels import on_circle

Statistic = Callable[[np.ndarray], Floats]


def phase_locking_value(phasors: np.ndarray) -> Floats:
    """|⟨exp(iψ)⟩|, which is the mean phase coherence (Lachaux et al.)."""
    return np.abs(np.mean(phasors / (np.abs(phasors) + 1e-300), axis=-1))


def pairwise_consistency(phasors: np.ndarray) -> Floats:
    """The mean of cos(ψ − ψ′) over all pairs of different samples (Vinck et al.)."""
    count = phasors.shape[-1]
    return (count * phase_locking_value(phasors) ** 2 - 1) / (count - 1)


def phase_lag_index(phasors: np.ndarray) -> Floats:
    """|⟨sign(sin ψ)⟩| (Stam et al.). It is blind to a ψ that is centred on 0 or π, as mixing makes it."""
    return np.abs(np.sign(_lagged(phasors)).mean(axis=-1))


def weighted_lag_index(phasors: np.ndarray) -> Floats:
    """The same, with each sign weighted by the size of the imaginary part (Vinck et al.)."""
    lagged = _lagged(phasors)
    return np.abs(lagged.sum(axis=-1)) / (np.abs(lagged).sum(axis=-1) + 1e-300)


def _lagged(phasors: np.ndarray) -> Floats:
    """Rounding gives no lag."""
    lagged = np.imag(phasors)
    return np.where(np.abs(lagged) > 1e-9 * np.abs(np.real(phasors)), lagged, 0)


OF_PHASORS: dict[str, Statistic] = {
    "plv": phase_locking_value,
    "ppc": pairwise_consistency,
    "pli": phase_lag_index,
    "wpli": weighted_lag_index,
}
NEED_A_LAG = ("pli", "wpli")


def of_phases(statistic: Statistic) -> Callable[[Floats, Floats, int, int], float]:
    def of_pair(a: Floats, b: Floats, n: int, m: int) -> float:
        (cos,), (sin,) = on_circle((n * a - m * b)[None])
        return float(statistic(cos + 1j * sin))

    return of_pair

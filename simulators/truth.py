"""The true phase dynamics of a system."""

from dataclasses import dataclass

from ..common.arrays import Floats
from ..common.terms import Term, constant, signed_term

FourierSeries = dict[tuple[int, Term], Floats]
"""The coefficient over time of each term in the equation of each target, which is counted from 0."""


@dataclass(frozen=True)
class Truth:
    """Values at each of ``times``.

    ``omega`` has shape (times, oscillators), in rad/s. ``coefficients`` is the Fourier series of the phase
    drift in rad/s; a term that it lacks is zero. ``noise`` is the phases' noise matrix, or one for each time.
    With no phase model the series is empty, and ``omega`` may be NaN. ``lacking`` may say why.
    """

    times: Floats
    omega: Floats
    coefficients: FourierSeries
    noise: Floats | None
    lacking: str = ""
    is_written: bool = False


def uncoupled_series(omega: Floats) -> FourierSeries:
    return {(target, constant(omega.shape[1])): rate for target, rate in enumerate(omega.T)}


def add_term(series: FourierSeries, target: int, function: str, wave: tuple[int, ...], values: Floats) -> None:
    """Add ``values`` times a term whose wave may start with a negative multiplier."""
    term, sign = signed_term(function, wave)
    series[target, term] = series.get((target, term), 0) + sign * values

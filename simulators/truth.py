"""The true phase dynamics of a system."""

from dataclasses import dataclass
from typing import NamedTuple

from .spec import Floats


class Harmonic(NamedTuple):
    """``function(wave · φ)`` in the equation of oscillator ``target``, counted from 0.

    The wave's first multiplier that is not zero is positive. The constant is the cosine of the zero wave.
    """

    target: int
    function: str
    wave: tuple[int, ...]


@dataclass(frozen=True)
class Truth:
    """Values at each of ``times``.

    ``omega`` has shape (times, oscillators), in rad/s. ``coefficients`` is the Fourier series of the phase
    drift in rad/s; a term that it lacks is zero. ``noise`` is the phases' noise matrix, where that is constant.
    """

    times: Floats
    omega: Floats
    coefficients: dict[Harmonic, Floats]
    noise: Floats | None


def add_term(series: dict[Harmonic, Floats], target: int, function: str, wave: tuple[int, ...], values: Floats) -> None:
    """Add ``values`` times a term whose wave may start with a negative multiplier."""
    if next((k < 0 for k in wave if k), False):
        wave, values = tuple(-k for k in wave), -values if function == "sin" else values
    key = Harmonic(target, function, wave)
    series[key] = series[key] + values if key in series else values

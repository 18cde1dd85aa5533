"""The true phase dynamics of a system."""

import re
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

    @property
    def label(self) -> str:
        """As the tables of a fit spell it: ``const``, ``sin(p1)``, ``cos(p1-2*p2)``."""
        parts = "".join(f"{k:+d}*p{number}" for number, k in enumerate(self.wave, 1) if k)
        return f"{self.function}({re.sub(r'(?<=[+-])1[*]', '', parts).removeprefix('+')})" if parts else "const"

    @property
    def sources(self) -> tuple[int, ...]:
        """The other oscillators whose phases it holds, numbered from 1."""
        return tuple(i + 1 for i, k in enumerate(self.wave) if k and i != self.target)


def read_harmonic(key: str, size: int) -> Harmonic:
    """From ``2:sin(p1-p2)`` or ``1:const``. The wave may start with a negative multiplier."""
    found = re.fullmatch(r"(\d+):(?:const|(sin|cos)\(((?:(?:(?<=\()|[+-])(?:\d+\*)?p\d+)+)\))", key.replace(" ", ""))
    parts = re.findall(r"(-?)(?:(\d+)\*)?p(\d+)", found[3] or "") if found else []
    if not found or not all(1 <= int(number) <= size for number in (found[1], *(part[2] for part in parts))):
        raise ValueError(f"{key!r} is no term of the oscillators 1 to {size}")
    wave = [sum(int(f"{sign}{k or 1}") for sign, k, number in parts if int(number) == i + 1) for i in range(size)]
    return Harmonic(int(found[1]) - 1, found[2] or "cos", tuple(wave))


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

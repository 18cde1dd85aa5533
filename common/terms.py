"""The terms of a phase equation, as both the simulators and the inference spell them: ``const``, ``cos(p1-2*p2)``."""

import re
from dataclasses import dataclass
from itertools import compress

from .checks import InputError

Wave = tuple[int, ...]
"""The multiplier of each phase. The first one that is not zero is positive."""

_CALL = re.compile(r"(sin|cos)\((.*)\)")
_ARGUMENT = re.compile(r"[+-]?(\d+\*)?p\d+([+-](\d+\*)?p\d+)*")
_PART = re.compile(r"([+-]?)(?:(\d+)\*)?p(\d+)")
MAX_MULTIPLIER = 100
SLOW = 0.25
"""Of the slowest rate. A term that turns faster than this averages out."""


@dataclass(frozen=True)
class Term:
    """``sin(wave · φ)`` or ``cos(wave · φ)``. The constant is the cosine of the zero wave."""

    function: str
    wave: Wave

    def __str__(self) -> str:
        parts = [
            f"{'-' if k < 0 else '+'}{'' if abs(k) == 1 else f'{abs(k)}*'}p{i + 1}"
            for i, k in enumerate(self.wave)
            if k
        ]
        return f"{self.function}({''.join(parts).removeprefix('+')})" if parts else "const"

    def sources(self, target: int) -> tuple[int, ...]:
        """The oscillators other than ``target`` whose phases the term holds."""
        return tuple(i for i in compress(range(len(self.wave)), self.wave) if i != target)


def constant(size: int) -> Term:
    return Term("cos", (0,) * size)


def leads_positive(wave: Wave) -> bool:
    return next((k > 0 for k in wave if k), False)


def signed_term(function: str, wave: tuple[int, ...]) -> tuple[Term, int]:
    """For a wave that may start with a negative multiplier: the term, and the sign that its coefficient gets."""
    if leads_positive(wave):
        return Term(function, wave), 1
    return Term(function, tuple(-k for k in wave)), -1 if function == "sin" else 1


def read_term(text: str, size: int) -> tuple[Term, int]:
    """The `signed_term` of ``size`` phases that reads ``const``, ``sin(…)`` or ``cos(…)``."""
    compact = str(text).replace(" ", "")
    if compact == "const":
        return constant(size), 1
    if not ((call := _CALL.fullmatch(compact)) and _ARGUMENT.fullmatch(call[2])):
        raise InputError(f"cannot read the term {text!r}; terms read const, sin(p1) or cos(p1-2*p2)")
    multipliers = [0] * size
    for sign, factor, number in _PART.findall(call[2]):
        if not 1 <= int(number) <= size:
            raise InputError(f"the term {text!r} names p{number}, but the phases are p1 to p{size}")
        multipliers[int(number) - 1] += int(f"{sign}{factor or 1}")
    if not 0 < max(map(abs, multipliers)) <= MAX_MULTIPLIER:
        raise InputError(f"the largest multiplier in {text!r} must be from 1 to {MAX_MULTIPLIER}")
    return signed_term(call[1], tuple(multipliers))


def parse_terms(text: str, size: int) -> list[Term]:
    """An entry of a basis. A bare argument, ``p1-p2``, gives its sine and its cosine."""
    if _ARGUMENT.fullmatch(str(text).replace(" ", "")):
        return [read_term(f"{function}({text})", size)[0] for function in ("sin", "cos")]
    term, sign = read_term(text, size)
    if sign < 0:  # Renaming it quietly would flip the sign of its coefficient.
        raise InputError(f"write {text!r} as {term}: the first multiplier is positive")
    return [term]

"""The equations of a pair as its locking is judged.

Locking depends on the sum of the two oscillators' pulls. Shrinking each on its own would lose the weaker one, and the
uncertainty that an absent term is given back would add a pull at random. So a wave is either kept in both equations,
with little shrinking, or dropped from both.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ....common.terms import Wave
from ...model.basis import Basis
from ...model.tuning import Tuning
from .course import conditional
from .equation import Tracked
from .paths import Path
from .smoother import smooth


def unshrunk(tracked: Sequence[Tracked], basis: Basis, widest: float, tuning: Tuning) -> list[Tracked]:
    """The waves that are kept are those which either equation holds, and the lowest one of each ratio."""
    waves = [
        [[terms[i].wave for i in np.flatnonzero(axis)] for axis in equation.rotation.T]
        for equation, terms in zip(tracked, basis.equations, strict=True)
    ]
    kept = {wave for wave in map(tuple, basis.waves.tolist()) if _is_lowest(wave) or not any(wave)}
    for fitted, axes in zip(tracked, waves, strict=True):
        precisions = fitted.data.total.diagonal()
        for path, precision, held in zip(fitted.paths, precisions, axes, strict=True):
            kept.update(held if path.weights or path.variance * precision > 1 else ())
    refitted = []
    for fitted, axes in zip(tracked, waves, strict=True):
        paths = [
            _mildly_shrunk(fitted, k, tuning) if held[0] in kept else Path("constant", 0) for k, held in enumerate(axes)
        ]
        averaged = np.array([bool(path.weights) for path in paths])
        smoothed = smooth(fitted.data, paths, widest)
        refitted.append(
            replace(fitted, smoothed=smoothed, shift=fitted.shift * averaged, widening=fitted.widening * averaged)
        )
    return refitted


def _mildly_shrunk(equation: Tracked, k: int, tuning: Tuning) -> Path:
    """By the James–Stein factor, which takes off what noise adds to the size of a wave."""
    path = equation.paths[k]
    if path.weights or not k:
        return path
    scores = conditional(equation.data, equation.smoothed.mean, k, tuning)
    return replace(path, variance=max(scores.mean**2 - 1 / scores.total, 0.1 / scores.total))


def _is_lowest(wave: Wave) -> bool:
    return wave[0] * wave[1] < 0 and math.gcd(*wave) == 1

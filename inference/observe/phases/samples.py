"""A window's phases as velocities and midpoints."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ....common.arrays import Floats, Integers
from ....common.checks import InputError
from . import kernels


@dataclass(frozen=True)
class Samples:
    """Arrays of shape (oscillators, increments). The velocity is centred, so that sums do not cancel.

    ``velocity`` and its mean may be of some oscillators only. The other fields are always of all.
    """

    h: float
    mean_velocity: Floats
    velocity: Floats
    cos: Floats
    sin: Floats
    every_velocity: Floats
    places: Integers | None
    """Where the increments stand in the window, if some are missing."""

    def of(self, targets: tuple[int, ...]) -> "Samples":
        """With the velocities of adjacent ``targets`` alone."""
        if len(targets) == len(self.velocity):
            return self
        rows = slice(targets[0], targets[-1] + 1)
        return replace(self, mean_velocity=self.mean_velocity[rows], velocity=self.velocity[rows])

    @property
    def anchor(self) -> Floats:
        """The phases at the window's centre."""
        middle = self.cos.shape[1] // 2
        return np.arctan2(self.sin[:, middle], self.cos[:, middle])


def take_samples(phases: Floats, h: float, names: Sequence[str]) -> Samples | None:
    """Prepare one window, or refuse steps that radians at this rate cannot make.

    Increments that touch a missing value are left out. There is no window if that is more than half of them, and
    the rest hold under two cycles.
    """
    velocity, cos, sin, coarse, largest = kernels.midpoints(phases, h)
    mean = velocity.mean(axis=1)
    places = None
    if not np.isfinite(mean).all():
        known = np.isfinite(velocity).all(axis=0)
        if known.mean() < 0.5 and (known.sum() < 16 or np.abs(velocity[:, known].sum(axis=1)).min() * h < 4 * np.pi):
            return None
        velocity, cos, sin = (np.compress(known, array, axis=1) for array in (velocity, cos, sin))
        mean, coarse, places = velocity.mean(axis=1), coarse / known.mean(), np.flatnonzero(known)
    for i, name in enumerate(names):
        if 300 < largest[i] <= 360 and np.nanmax(np.abs(phases[:, i])) <= 360:
            raise InputError(
                f"phase {name!r} jumps by {largest[i]:.0f} between samples, as degrees do when they wrap; "
                "convert it to radians"
            )
        if coarse[i] > 0.5:
            raise InputError(
                f"the sampling rate of {1 / h:g} Hz is too slow for {name!r}: its phase moves more than a "
                "quarter of a cycle between samples. Sample faster, and check that phases are in radians "
                "with one column an oscillator"
            )
    velocity -= mean[:, None]
    return Samples(h, mean, velocity, cos, sin, mean, places)

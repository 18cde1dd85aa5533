"""How much of a coupling shows in the phase that a filter follows. The faster a term turns, the less it is."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ....common.arrays import Floats
from ..waves import LeftOut
from .base import FilterPass, Observer

PUSH, STEPS = 1e-4, 128
"""The size in radians of a push that tries the filter, and the most steps until the next."""
LEAST_SHARE = 1e-3


def shown_share(observer: Observer, track: FilterPass, rates: Floats) -> Floats:
    """Of a term at each of these ``rates`` in rad/s. ``track`` is that of the filter on its own.

    A filter that is told of a push which never came takes it back as fast as it would follow a true one.
    """
    forcing, every = np.zeros((len(track.times), 3)), int(np.clip(len(track.times) // 4, 1, STEPS))
    forcing[::every, 0] = PUSH
    change = np.diff(observer.follow(forcing).steps["phase"] - track.steps["phase"], prepend=0) / PUSH
    rounds = np.nan_to_num(change[: len(change) // every * every]).reshape(-1, every)
    step = float(np.nanmedian(track.spans))
    kept = np.exp(-1j * step * np.outer(rates, np.arange(every))) @ rounds.clip(-1, 1).mean(axis=0)
    # A step adds up the term, and the phase is drawn straight from one step to the next.
    return np.clip(np.abs(1 - kept) * np.sinc(rates * step / (2 * np.pi)) ** 2, LEAST_SHARE, 1)


def unfiltered(pairs: LeftOut, observers: Sequence[Observer], tracks: Sequence[FilterPass]) -> LeftOut:
    """The estimates from followed phases, at the size that the true phases would give. Their tests stay the same."""
    velocities, shares = np.array([track.velocity for track in tracks]), np.ones(len(pairs))
    rates = np.abs(pairs.shape[0] * velocities[pairs.targets] + pairs.shape[1] * velocities[pairs.sources])
    for target in np.unique(pairs.targets).tolist():
        into = pairs.targets == target
        shares[into] = shown_share(observers[target], tracks[target], rates[into])
    return replace(pairs, mean=pairs.mean / shares[:, None], precision=pairs.precision * shares[:, None, None] ** 2)

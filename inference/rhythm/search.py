"""From a signal to its rhythm followed through a band, with what speaks against that band."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...common.arrays import Floats
from ...common.checks import InputError
from . import quality
from .band import Band, harmonic_doubts, main_rhythm, narrowed, required, slowed
from .follow import SHORT_CYCLES, followed
from .gaps import bridge, levelled, without_faults
from .harmonics import repeats_after
from .others import Other, other_rhythms, rival_doubts
from .spikes import MIN_SPIKES, Train, find_train
from .uneven import uneven_train
from .wavelet import WaveletTrack

FADES = 0.27
"""Of its largest amplitude. A rhythm that falls below this may slip by a cycle."""
JOIN = 0.06
"""The share of a trial, at either end, in which the jump to the next one shows."""
LOST, LOST_BEATS = 0.15, 0.4
"""The share of a record that may be unclear, or hold odd beats, before the band is in doubt."""


@dataclass(frozen=True)
class Search:
    """``signal`` is filled in and rid of faults. ``carrier`` is the wave whose ``track`` gave the phase ``guide``.

    ``train`` holds its spikes, if their rate is in the band. ``lost`` are its long gaps and flat lines.
    """

    signal: Floats
    band: Band
    carrier: Floats
    track: WaveletTrack
    guide: Floats
    train: Train | None
    lost: list[quality.Stretch]
    bridged: int
    others: list[Other]
    doubts: list[str]


def search(values: Floats, fs: float, band: Band | None, breaks: Sequence[int] = ()) -> Search:
    """NaN marks a missing sample. ``breaks`` are the samples that do not follow on from the one before."""
    known, count = ~np.isnan(values), len(values)
    values = (values - np.nanmean(values)) / np.ptp(values[known])
    level, main = without_faults(levelled(values)), None
    seen = _without_joins(level, known, breaks)
    if band is None:
        main = required(main_rhythm(level, seen, fs), count)
        band = main.band(fs)
    spikes = main.train if main else _train_for(level, seen, band[0] / fs)
    train = spikes if spikes and band[0] < fs / np.median(spikes.periods) < band[1] else None
    lost, bridged = quality.long_gaps(values, fs, band)
    values = np.where(absent := quality.mask_of(lost, count), np.nan, values)
    if np.isfinite(values).sum() < 16:
        raise InputError("the signal is constant or missing nearly throughout, so it has no phase")
    is_whole = known.all() and not lost
    signal = level if is_whole else without_faults(np.where(absent, levelled(values), bridge(values)))
    carrier, track, guide = followed(signal, fs, band, main.course if main else None, train)
    if main is None:
        doubts = [] if train else harmonic_doubts(level, fs, float(np.median(track.ridge)), spikes)
        return Search(signal, band, carrier, track, guide, train, lost, bridged, [], doubts)

    # The spectrum of a short record may not show the fundamental beneath a harmonic.
    if _is_short(guide) and not (train and train.is_uneven) and (cycles := repeats_after(signal, guide, known)) > 1:
        main, train = slowed(main, cycles, count, fs), None
        carrier, track, guide = followed(signal, fs, band := main.band(fs), main.course, None)
    others = other_rhythms(main, track.ridge, fs, bool(known.mean() < 0.95))
    doubts = main.doubts + rival_doubts(main, others)
    return Search(signal, narrowed(band, track.ridge), carrier, track, guide, train, lost, bridged, others, doubts)


def unsteady(sought: Search, unclear: np.ndarray, present: np.ndarray) -> list[str]:
    """What speaks against a band that was found, given the samples at which its rhythm is ``unclear``."""
    share = unclear[present].mean() if present.any() else 1.0
    if share > 0.95:
        required(None, len(present))
    if share > (LOST_BEATS if sought.train else LOST):
        return [f"The rhythm is lost in {share:.0%} of the record, where it may run at another rate. Check its ridge."]
    size = np.abs(sought.track.component)[present[:: sought.track.every]]
    if _is_short(sought.guide) and not sought.train and len(size) and size.min() < FADES * size.max():
        return ["The rhythm fades in this short record, so a cycle may have been miscounted. Check its ridge."]
    return []


def _without_joins(signal: Floats, known: np.ndarray, breaks: Sequence[int]) -> np.ndarray:
    """The samples in which to seek a rhythm. The jumps between trials can pass for a train of spikes."""
    if len(breaks) < MIN_SPIKES - 1 or not (train := find_train(signal, known)):
        return known
    length = float(np.median(np.diff(breaks)))
    joins = quality.mask_of([(round(at - JOIN * length), round(at + JOIN * length)) for at in breaks], len(known))
    return known & ~joins if joins[train.times.astype(np.intp)].mean() > 0.5 else known


def _is_short(phase: Floats) -> bool:
    return bool(np.ptp(phase) < 2 * np.pi * SHORT_CYCLES)


def _train_for(signal: Floats, known: np.ndarray, lowest: float) -> Train | None:
    """Under a band from ``lowest`` cycles a sample. If that lies above pairs of spikes, each spike is a cycle."""
    train = uneven_train(signal, known) or find_train(signal, known)
    if train and train.paired and 1 / np.median(train.periods) < lowest:
        return find_train(signal, known, in_pairs=False) or train
    return train

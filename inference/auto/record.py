"""From windows fitted on their own to the smoothed estimates of a whole record, or of its recent past."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...common.progress import counted
from ..arrays import Floats
from ..likelihoods.base import Evidence, Likelihood
from ..likelihoods.block_sums import BlockSums
from ..likelihoods.driven import KnownRate
from ..measures.posteriors import Rows
from ..model.basis import Basis
from ..model.terms import Term
from ..settings import Settings
from ..windows.result import Blocks, WindowResult, typical_velocity, with_uncertainty
from .equation import Tracked, track
from .posteriors import ShrunkPosteriors
from .resonant import unshrunk
from .steady import steady_waves
from .tuning import Tuning


def smoothed(
    data: Likelihood, settings: Settings, basis: Basis, windows: Sequence[WindowResult], times: Floats, tuning: Tuning
) -> list[WindowResult]:
    """A result at each of ``times``. ``windows`` are fits with no propagation, end to end.

    Each result keeps the noise, the mean rates and the flags of the window that holds it.
    """
    holders, fs = holders_of(times, windows, settings), settings.fs
    if not with_uncertainty(windows):  # Noiseless phases need no smoothing.
        return holders
    velocities = typical_velocity(windows)
    blocks = data.blocks(basis, windows, settings.length, _block_length(len(data), fs, velocities, basis, tuning))
    widest, sweeps = float(np.max(velocities**2)) + 1e-6, tuning.sweeps if basis.size <= tuning.large_network else 1
    tracked, kinds, steady = [], [], []
    white = [isinstance(evidence, BlockSums | KnownRate) for evidence in blocks]
    for target, (evidence, terms) in enumerate(
        zip(counted(blocks, "Following the oscillators"), basis.equations, strict=True)
    ):
        links = [] if data.entangled else [term.sources(target) for term in terms]
        tracked.append(track(evidence, evidence.tracked(terms), links, widest, sweeps, tuning))
        kinds += _kinds(tracked[-1].kinds, evidence.tracked(terms), terms)
        if basis.size > 2 and isinstance(evidence, BlockSums):  # Filtered phases and signals are tested by window.
            steady += steady_waves(tracked[-1], terms, target, widest)
    posteriors = _at(times * fs, blocks, tracked)
    flows = (
        _at(times * fs, blocks, unshrunk(tracked, basis, widest, tuning))
        if basis.size == 2 and all(white)
        else posteriors
    )
    shared = {"paths": kinds, "steady": steady}
    return [
        replace(holder, mean=mean, covariance=covariance, dynamics=flow[0], dynamics_covariance=flow[1], **shared)
        if holder.has_uncertainty
        else holder
        for holder, (mean, covariance), flow in zip(holders, posteriors, flows, strict=True)
    ]


def _at(samples: Floats, blocks: Sequence[Evidence], tracked: Sequence[Tracked]) -> list[tuple[Floats, Blocks]]:
    """The posterior of all equations at each of these places in the record."""
    places = [samples / evidence.length - 0.5 for evidence in blocks]
    means, covariances = zip(
        *(evidence.in_equation(*own.at(at), at) for evidence, own, at in zip(blocks, tracked, places, strict=True)),
        strict=True,
    )
    return [(mean, Blocks(tuple(own[row] for own in covariances))) for row, mean in enumerate(np.hstack(means))]


def _kinds(tracked: list[str], labels: list[object], terms: Sequence[Term]) -> list[str]:
    """The path of each term of an equation. One that the data cannot show stays at zero."""
    by_wave: dict[object, list[str]] = {}
    for label, kind in zip([terms[0].wave, *labels[1:]], tracked, strict=True):
        by_wave.setdefault(label, []).append(kind)
    return [(by_wave.get(term.wave) or ["constant"]).pop(0) for term in terms]


def holders_of(times: Floats, windows: Sequence[WindowResult], settings: Settings) -> list[WindowResult]:
    """The window that holds each time."""
    return [windows[k] for k in np.minimum(times * settings.fs // settings.length, len(windows) - 1).astype(int)]


def smoothed_rows(
    settings: Settings,
    basis: Basis,
    times: Floats,
    results: list[WindowResult],
    holders: list[WindowResult],
    tuning: Tuning,
) -> Rows:
    """Rows may be closer than a window, and then share the one that holds them."""
    window = settings.length / settings.fs
    return Rows(
        times, np.floor(times / window) * window, ShrunkPosteriors(basis, results, holders, tuning.hidden_share)
    )


def _block_length(samples: int, fs: float, velocities: Floats, basis: Basis, tuning: Tuning) -> int:
    cycle = 2 * np.pi * fs / max(float(np.median(np.abs(velocities))), 1e-9)
    wanted = max(tuning.block_cycles * cycle, tuning.min_block_samples)
    affordable = samples * sum(len(equation) ** 2 for equation in basis.equations) / tuning.max_block_values
    return int(max(min(wanted, samples / tuning.min_blocks), affordable, 1))

"""From windows fitted on their own to the smoothed estimates of a whole record, or of its recent past."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ....common.arrays import Floats
from ....common.progress import counted
from ....common.terms import Term
from ...model.basis import Basis
from ...model.settings import Settings
from ...model.tuning import Tuning
from ...observe.likelihood import Evidence, Likelihood, shortest_affordable
from ...observe.windows import Blocks, WindowResult, typical_velocity, with_uncertainty
from ..rows import Courses, EquationScores
from .equation import Tracked, track
from .resonant import unshrunk
from .scores import equation_scores
from .steady import steady_waves


def smoothed(
    data: Likelihood,
    settings: Settings,
    basis: Basis,
    windows: Sequence[WindowResult],
    times: Floats,
    scored: bool = False,
) -> tuple[list[WindowResult], Courses, list[list[EquationScores]]]:
    """A result at each of ``times``, the means in each block, and the scores if it is to be ``scored``.

    ``windows`` are fits with no propagation, end to end.
    Each result keeps the noise, the mean rates and the flags of the window that holds it.
    """
    holders, fs, tuning = holders_of(times, windows, settings), settings.fs, settings.tuning
    if not with_uncertainty(windows):  # Noiseless phases need no smoothing.
        return holders, (), []
    if basis.size <= 2 and not data.entangled:  # No term can stand in for another there.
        tuning = replace(tuning, weigh_together=False)
    velocities = typical_velocity(windows)
    length = _block_length(len(data), fs, velocities, basis, tuning)
    blocks = data.blocks(basis, windows, settings.length, length)
    widest, sweeps = float(np.max(velocities**2)) + 1e-6, tuning.sweeps if basis.size <= tuning.large_network else 1
    tracked, kinds, steady, courses, scores = [], [], [], [], []
    for target, evidence in enumerate(counted(blocks, "Following the oscillators")):
        terms = basis.equations[target]
        links = [] if data.entangled else [term.sources(target) for term in terms]
        tracked.append(equation := track(evidence, evidence.tracked(terms), links, widest, sweeps, tuning))
        kinds += _kinds(equation.kinds, evidence.tracked(terms), terms)
        places = np.arange(len(equation.shift), dtype=float)
        courses.append(((places + 0.5) * evidence.length / fs, _mean_at(places, evidence, equation)))
        if scored:
            scores.append(equation_scores(evidence, equation, terms, target, widest, fs))
        if basis.size > 2 and evidence.is_white:  # Filtered phases and signals are tested by window.
            steady += steady_waves(equation, terms, target, widest)
    flows = posteriors = _at(times * fs, blocks, tracked)
    if basis.size == 2 and all(evidence.is_white for evidence in blocks):
        flows = _at(times * fs, blocks, unshrunk(tracked, basis, widest, tuning))
    shared = {"paths": kinds, "steady": steady}
    return (
        [
            replace(holder, mean=mean, covariance=covariance, dynamics=flow[0], dynamics_covariance=flow[1], **shared)
            if holder.has_uncertainty
            else holder
            for holder, (mean, covariance), flow in zip(holders, posteriors, flows, strict=True)
        ],
        courses,
        scores,
    )


def _at(samples: Floats, blocks: Sequence[Evidence], tracked: Sequence[Tracked]) -> list[tuple[Floats, Blocks]]:
    """The posterior of all equations at each of these places in the record."""
    means, covariances = [], []
    for evidence, equation in zip(blocks, tracked, strict=True):
        places = samples / evidence.length - 0.5
        lift = evidence.to_equation(places)[0]
        means.append(_mean_at(places, evidence, equation))
        covariances.append(lift @ equation.covariance_at(places) @ lift.swapaxes(-1, -2))
    return [(mean, Blocks(tuple(parts))) for mean, *parts in zip(np.hstack(means), *covariances, strict=True)]


def _mean_at(places: Floats, evidence: Evidence, equation: Tracked) -> Floats:
    lift, offset = evidence.to_equation(places)
    mean = (lift @ equation.mean_at(places)[:, :, None])[:, :, 0]
    mean[:, 0] += offset
    return mean


def _kinds(tracked: list[str], labels: list[object], terms: Sequence[Term]) -> list[str]:
    """The path of each term of an equation. One that the data cannot show stays at zero."""
    by_wave: dict[object, list[str]] = {}
    for label, kind in zip([terms[0].wave, *labels[1:]], tracked, strict=True):
        by_wave.setdefault(label, []).append(kind)
    return [(by_wave.get(term.wave) or ["constant"]).pop(0) for term in terms]


def holders_of(times: Floats, windows: Sequence[WindowResult], settings: Settings) -> list[WindowResult]:
    """The window that holds each time."""
    return [windows[k] for k in np.minimum(times * settings.fs // settings.length, len(windows) - 1).astype(int)]


def _block_length(samples: int, fs: float, velocities: Floats, basis: Basis, tuning: Tuning) -> int:
    cycle = 2 * np.pi * fs / max(float(np.median(np.abs(velocities))), 1e-9)
    wanted = max(tuning.block_cycles * cycle, tuning.min_block_samples)
    return int(max(min(wanted, samples / tuning.min_blocks), shortest_affordable(samples, basis, tuning), 1))

"""A fit from observers, whatever each of them sees."""

from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import replace
from typing import Any

import numpy as np

from ..common.progress import stage
from .arrays import Floats
from .checks import InputError
from .experiment import DRIVE_TURNS, Experiment
from .fit import Fit
from .flags import Flag
from .likelihoods.observed import ObservedLikelihood
from .model.basis import Basis, Link
from .model.families import build_basis, from_waves, orders
from .model.turns import window_for_turns
from .observers.base import Observer, Track
from .observers.rounds import MIN_MIXING, Observed, first_tracks, observe
from .observers.traces import observed_trace
from .selection.search import MAX_PROBED, Choice
from .settings import PAPER_WINDOW, Settings, default_window
from .solver import kernels
from .solver.window import MAX_COLLINEARITY
from .trackers import adapts_window, start_tracker
from .windows.result import Doubt

TURNS = 3
"""That the slowest term makes in a default window."""
CELL_CYCLES = 4
"""Of the median oscillator in a cell, which is the unit that windows and blocks are made of."""
MAX_CELL_VALUES = 2e7
MAX_FEEDBACK = 0.12
"""Of the shares that two signals have of each other, multiplied. Above it neither can be cleared of the other."""
UNEXPLAINED = 0.1
"""The share of the coupling that mixing mimics which may be left after it has been taken out."""
FULL_ORDER_SIZE = 3
"""In a larger network, only the pairwise terms of order 1 are there without evidence."""


@stage("Inferring")
def fit_observed(
    named: Mapping[str, Observer], fs: float, duration: float, options: dict[str, Any], experiment: Experiment
) -> Fit:
    """``options`` are the arguments of `infer`. The windows are counted in samples at ``fs`` Hz."""
    names, observers = tuple(named), [copy(observer) for observer in named.values()]  # A fit tunes its observers.
    options, trials = experiment.settled(options, names), experiment.trials
    given: dict[str, Any] = options | {"window": duration if options["window"] is None else options["window"]}
    settings = Settings(fs, **given)
    times = np.arange(round(duration * fs)) / fs
    settings.check_record((len(times), len(names)))
    tracks = first_tracks(observers)
    phases = np.column_stack([observer.rough_phase(times) for observer in observers])
    if not np.isfinite(phases).all(axis=1).any():
        raise InputError("there is no time at which every oscillator is observed")
    followed = [observer.phase_at(track, times) for observer, track in zip(observers, tracks, strict=True)]
    basis, note = _choose_basis(settings, names, np.column_stack(followed))
    del followed
    if options["window"] is None:
        shortest = default_window(phases, fs)
        if not adapts_window(settings.propagation):
            shortest = max(shortest, min(PAPER_WINDOW, duration))
        waves = settings.tested_waves(basis, names)
        needed = 1.5 * DRIVE_TURNS if settings.drivers else TURNS
        settings = replace(settings, window=window_for_turns(phases, fs, waves, shortest, needed))
    start_tracker(settings, names, basis)  # Settings that cannot work are refused before the long part.
    trace = observed_trace(
        observers, tracks, phases, fs, {names.index(k) for k, own in experiment.drives.items() if own}
    )

    blurred, cell = _collinear(phases, basis), _cell(settings, basis, tracks, len(times))
    edges = trials.cells(settings) if trials else np.arange(np.ceil(len(times) / cell - 1e-9) + 1) * cell / fs
    equations, tracks = observe(observers, tracks, basis, blurred, edges)
    doubts = _doubts(equations, tracks, basis)
    if trials:
        equations = [replace(own, sums=own.sums.folded(len(trials))) for own in equations]
        phases = trials.folded(phases, settings)
        cell = len(phases) / trials.windows(settings)
    likelihood = ObservedLikelihood(equations, phases, fs, names, cell, doubts, blurred)
    rows = experiment.rows(likelihood, phases, settings, names, basis)
    fit = experiment.fit(names, Choice(basis, note), settings, rows, trace)
    if fit._is_empty:
        raise InputError(
            "no window holds two cycles in which every oscillator can be used; check the signals and their bands"
        )
    return fit


def _cell(settings: Settings, basis: Basis, tracks: Sequence[Track], samples: int) -> float:
    """Its length in samples, which divides a window."""
    cycle = 2 * np.pi * settings.fs / float(np.median([track.velocity for track in tracks]))
    affordable = samples * sum((len(own) + 8 * basis.size) ** 2 for own in basis.equations) / MAX_CELL_VALUES
    wanted = max(min(CELL_CYCLES * cycle, samples / 16, settings.stride), affordable)
    return settings.length / max(1, round(settings.length / wanted))


def _collinear(phases: Floats, basis: Basis) -> list[np.ndarray]:
    """For each equation, the terms that even the whole record cannot tell apart, as when the phases are locked."""
    known = phases[np.isfinite(phases).all(axis=1)]
    angles = known[np.random.default_rng(0).integers(len(known), size=min(2 * len(known), 20_000))].T.copy()
    found = []
    for i, equation in enumerate(basis.equations):
        own = Basis((equation,), (i,))
        design = kernels.design(*kernels.on_circle(angles), own.waves, 0, angles.shape[1])[own.column]
        found.append(
            np.linalg.inv(2 * design @ design.T / design.shape[1] + 1e-9 * np.eye(len(design))).diagonal()
            > MAX_COLLINEARITY
        )
    return found


def _choose_basis(settings: Settings, names: tuple[str, ...], phases: Floats) -> tuple[Basis, str]:
    """A filter hides fast terms from the automatic choice, so a small network gets its pairwise terms regardless."""
    basis, note, _ = settings.choose_basis(names, phases)
    if not (isinstance(settings.basis, str) and settings.basis == "auto" and 2 < len(names) <= MAX_PROBED):
        return basis, note
    order = orders(settings.order, 1)[0] if len(names) <= FULL_ORDER_SIZE else 1
    pairwise = build_basis("pairwise", names, order, settings.absent_links(names))
    waves = [{term.wave for term in (*a[1:], *b[1:])} for a, b in zip(basis.equations, pairwise.equations, strict=True)]
    note = f"The pairwise basis of order {order}, and any other terms that the evidence supports."
    return settings.undriven(from_waves(waves)), note


def _doubts(equations: Sequence[Observed], tracks: Sequence[Track], basis: Basis) -> dict[Link, Doubt]:
    found: dict[Link, Doubt] = {}
    for sources, target in basis.links:
        doubt = {Flag.PER_CYCLE: np.inf} if sources in equations[target].design.merged else {}
        own, design = equations[target], equations[target].design
        for source in sources:
            beat = abs(tracks[source].velocity - tracks[target].velocity)
            pull = own.value(design.difference(source, "sin"))
            if len(sources) == 1 and 0.5 * pull < beat * own.value(design.place("forced", source)) < 2 * pull:
                doubt[Flag.ONE_SIDEBAND] = np.inf
            least, share = sorted((own.mixing.get(source, 0), equations[source].mixing.get(target, 0)))
            if least * share > MAX_FEEDBACK:
                doubt[Flag.CROSSTALK] = np.inf
            elif share >= MIN_MIXING:
                # A share m of the source swings the phase by m radians, at the beat or as fast as the two drift apart.
                noise = sum(equations[i].sums.kicks.sum() / equations[i].sums.seconds.sum() for i in (source, target))
                doubt[Flag.CROSSTALK] = max(doubt.get(Flag.CROSSTALK, 0), share * (UNEXPLAINED * beat + noise))
        if doubt:
            found[sources, target] = doubt
    return found

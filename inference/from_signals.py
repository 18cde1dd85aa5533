"""A record of signals, states or events, taken through the chain."""

from collections.abc import Collection, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import cache, partial

import numpy as np
from numpy.typing import ArrayLike

from ..common.arrays import Floats
from ..common.checks import InputError
from ..common.progress import stage
from ..common.threads import threads_for
from .conclude.estimates import Estimates, concluded
from .model.basis import Basis
from .model.families import build_basis, from_waves, orders
from .model.settings import PAPER_WINDOW, Options, Settings, default_window
from .model.turns import window_for_turns
from .observe.experiment import DRIVE_TURNS, Experiment
from .observe.observers import Seen, observers_of
from .observe.recorded import recorded_signals
from .observe.selection import ChosenBasis, choose_basis, is_searched
from .observe.selection.harmonics import with_harmonics
from .observe.selection.search import MAX_PROBED
from .observe.signals.base import FilterPass, Observer
from .observe.signals.doubts import collinear_terms, link_doubts
from .observe.signals.likelihood import ObservedLikelihood
from .observe.signals.rigidity import lacks_a_variable
from .observe.signals.rounds import first_tracks, observe
from .observe.signals.traces import observed_trace
from .observe.signals.transfer import unfiltered
from .observe.states.equation import state_equations
from .track.trackers import adapts_window, start_tracker, tracked_rows

TURNS, SLOW_PAIRS = 3, 0.1
"""That the slowest term makes in a default window, but for this share of a network's pairs. Among many, some always
have nearly one rate."""
CELL_CYCLES = 4
"""Of the median oscillator in a cell, which is the unit that windows and blocks are made of."""
MAX_CELL_VALUES = 2e7
MAX_TERMS = 1000
"""Of an equation, which is order 15 for a pair. The work grows steeply with it."""
FULL_ORDER_SIZE = 3
"""In a larger network, only the pairwise terms of order 1 are there without evidence."""


@dataclass(frozen=True)
class SignalRecord:
    """``duration`` is in seconds. Windows are counted in samples at ``fs`` Hz, whatever the observers' rates."""

    observers: Mapping[str, Observer]
    fs: float
    duration: float
    experiment: Experiment
    with_states: Collection[str]

    @stage("Inferring")
    def fit(self, options: Options) -> Estimates:
        options = self.experiment.settled(options)
        with threads_for(len(self.observers)):
            estimates = self._estimates(options)
        if estimates.is_empty:
            raise InputError(
                "no window holds two cycles in which every oscillator can be used; check the signals and their bands"
            )
        return estimates

    def _estimates(self, options: Options) -> Estimates:
        names, fs, experiment, trials = tuple(self.observers), self.fs, self.experiment, self.experiment.trials
        observers = [copy(observer) for observer in self.observers.values()]  # A fit tunes its observers.
        window = self.duration if options.window is None else options.window
        settings = options.settled(fs, window, experiment.drivers(names))
        times = np.arange(round(self.duration * fs)) / fs
        settings.check_record((len(times), len(names)))
        tracks = first_tracks(observers)
        phases = np.column_stack([observer.rough_phase(times) for observer in observers])
        if not np.isfinite(phases).all(axis=1).any():
            raise InputError("there is no time at which every oscillator is observed")
        followed = (observer.phase_at(track, times) for observer, track in zip(observers, tracks, strict=True))
        chosen = _choose_basis(settings, names, np.column_stack(list(followed)))
        chosen = chosen._replace(left_out=chosen.left_out and unfiltered(chosen.left_out, observers, tracks))
        basis = chosen.basis
        if (terms := max(map(len, basis.equations))) > MAX_TERMS:
            raise InputError(
                f"this basis has {terms:,} terms an equation, and the limit for signals and events is {MAX_TERMS:,}; "
                "lower the order, or take basis 'auto' or 'difference'"
            )
        if options.window is None:
            settings = replace(settings, window=self._default_window(settings, basis, phases))
        start_tracker(settings, names, basis)  # Settings that cannot work are refused before the long part.
        exact = {names.index(name) for name, drive in experiment.drives.items() if drive}
        trace = observed_trace(observers, tracks, phases, fs, exact)

        cell = _cell(settings, basis, tracks, len(times))
        edges = trials.cells(settings) if trials else np.arange(np.ceil(len(times) / cell - 1e-9) + 1) * cell / fs
        collinear = cache(partial(collinear_terms, phases))
        of_states, tracks = state_equations(observers, tracks, basis, collinear(basis), edges, settings.tuning)
        isochrons = {i: i in of_states and not lacks_a_variable(tracks[i]) for i in map(names.index, self.with_states)}
        forms = {
            ((source,), target): form if settings.chooses_order else form.as_tracked
            for target, equation in of_states.items()
            for source, form in equation.forms.items()
        }
        record = trials.folded(phases, settings) if trials else phases
        cell = len(record) / trials.windows(settings) if trials else cell

        def fitted(chosen: ChosenBasis, tracks: list[FilterPass]) -> tuple[Estimates, list[FilterPass]]:
            blurred = collinear(chosen.basis)
            equations, tracks = observe(observers, tracks, chosen.basis, blurred, edges, settings.tuning, of_states)
            doubts = link_doubts(observers, equations, tracks, chosen.basis, isochrons)
            recorded = recorded_signals(
                dict(zip(names, observers, strict=True)), tracks, equations, phases, fs, experiment
            )
            if trials:
                equations = [replace(equation, sums=equation.sums.folded(len(trials))) for equation in equations]
            likelihood = ObservedLikelihood(equations, record, fs, names, cell, doubts, blurred, settings.tuning)
            rows = tracked_rows(likelihood, record, settings, names, chosen.basis, trials)
            return concluded(names, settings, chosen, rows, experiment, record, trace, recorded, forms), tracks

        estimates, tracks = fitted(chosen, tracks)
        waveforms = [i for i, observer in enumerate(observers) if len(observer.shape) and i not in of_states]
        steps = partial(_filter_steps, observers, tracks)
        wider = with_harmonics(basis, waveforms * settings.chooses_order, steps, estimates.is_plain, own_terms=False)
        if wider == basis:
            return estimates
        afresh = [track if i in of_states else first_tracks([observers[i]])[0] for i, track in enumerate(tracks)]
        return fitted(chosen.with_harmonics(wider), afresh)[0]

    def _default_window(self, settings: Settings, basis: Basis, phases: Floats) -> float:
        shortest = default_window(phases, self.fs)
        if not adapts_window(settings.propagation):
            shortest = max(shortest, min(PAPER_WINDOW, self.duration))
        waves = settings.tested_waves(basis, tuple(self.observers))
        needs = (1.5 * DRIVE_TURNS, 0.0) if settings.drivers else (TURNS, SLOW_PAIRS)
        return window_for_turns(phases, self.fs, waves, shortest, *needs)


def signal_record(
    seen: Mapping[str, Seen],
    keep: Collection[str],
    order: int,
    duration: float,
    experiment: Experiment,
    joins: ArrayLike = (),
) -> SignalRecord:
    """From each oscillator's signal or states with its rhythm, its events or its drive. ``joins`` are not of trials."""
    joins = experiment.trials.edges[1:-1] if experiment.trials else joins
    with_states = {name for name, data in seen.items() if isinstance(data, tuple) and data[0].ndim == 2}
    with threads_for(len(seen)):
        return SignalRecord(*observers_of(seen, keep, order, joins), duration, experiment, with_states)


def _filter_steps(
    observers: Sequence[Observer], tracks: Sequence[FilterPass], target: int, source: int
) -> tuple[Floats, Floats, Floats]:
    """What the terms leave unexplained is in the corrections of the target's filter."""
    track = tracks[target]
    steps = np.where(np.isfinite(track.steps["error"]), track.steps["kick"] + track.pushed, np.nan)
    others = observers[source].phase_at(tracks[source], track.times - track.spans / 2, track.times - track.spans)
    return steps, track.steps["predicted"] - track.steps["velocity"] * track.spans / 2, others


def _cell(settings: Settings, basis: Basis, tracks: Sequence[FilterPass], samples: int) -> float:
    """Its length in samples, which divides a window."""
    cycle = 2 * np.pi * settings.fs / float(np.median([track.velocity for track in tracks]))
    involved = (np.any([term.wave for term in equation], axis=0).sum() for equation in basis.equations)
    columns = np.add(list(map(len, basis.equations)), 8 * np.fromiter(involved, int))
    affordable = samples * float(columns @ columns) / MAX_CELL_VALUES
    wanted = max(min(CELL_CYCLES * cycle, samples / 16, settings.stride), affordable)
    return settings.length / max(1, round(settings.length / wanted))


def _choose_basis(settings: Settings, names: tuple[str, ...], phases: Floats) -> ChosenBasis:
    """A filter hides fast terms from the automatic choice, so a small network gets its pairwise terms regardless."""
    basis, note, left_out = choose_basis(settings, names, phases)
    if not (is_searched(settings, names) and len(names) <= MAX_PROBED):
        return ChosenBasis(basis, note, left_out)
    order = orders(settings.least_order, 1)[0] if len(names) <= FULL_ORDER_SIZE else 1
    pairwise = build_basis("pairwise", names, order, settings.absent_links(names))
    waves = [{term.wave for term in (*a[1:], *b[1:])} for a, b in zip(basis.equations, pairwise.equations, strict=True)]
    note = f"The pairwise basis of order {order}, and any other terms that the evidence supports."
    return ChosenBasis(settings.undriven(from_waves(waves)), note)

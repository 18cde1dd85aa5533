"""The phase equation of an oscillator whose variables are seen.

Its terms push the phase, as for a signal. But a force that the whole record shows also pushes the state off the cycle,
and has higher harmonics. All that rides on the terms, in proportion to their size along the force's own form.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from ....common.arrays import Floats
from ....common.progress import counted
from ...model.basis import Basis
from ...model.tuning import Tuning
from ..forms import Form
from ..signals.base import FilterPass, Observer
from ..signals.choice import BEYOND_DOUBT, on_offer
from ..signals.design import Design, Nuisance
from ..signals.rounds import NUISANCE_SD, ObservedEquation
from ..signals.sums import CellSums, Regressors, cell_sums, chunks
from .cycle import PHASES
from .forces import Forces, forces_on
from .form import form_of
from .kalman import responses
from .learning import Learned, clear_forces, followed, learned
from .observer import StateObserver

MOST_LEARNED, PIECES = 60_000, 12
"""The forces are learned from so many samples, in so many pieces spread over the record."""


class StateDesign(Design):
    """The nuisances are the share of each source's variables in each of the target's."""

    def _nuisances(self) -> list[Nuisance]:
        size = len(_variables(self._observers[self.target]).T)
        counts = {source: len(_variables(self._observers[source]).T) for source in self.sources}
        return [
            Nuisance("mixed", source, 1 + v * count + k)
            for v in range(size)
            for source, count in counts.items()
            for k in range(count)
        ]


def state_equations(
    observers: Sequence[Observer],
    tracks: Sequence[FilterPass],
    basis: Basis,
    collinear: Sequence[np.ndarray],
    edges: Floats,
    tuning: Tuning,
) -> tuple[dict[int, ObservedEquation], list[FilterPass]]:
    """Of the oscillators whose states are seen, and the tracks of all. The arguments are those of `observe`."""
    velocities, equations, followed_anew = np.array([track.velocity for track in tracks]), {}, list(tracks)
    targets = {i: observer for i, observer in enumerate(observers) if isinstance(observer, StateObserver)}
    for i, observer in counted(targets.items(), "Learning the isochrons"):
        design = StateDesign(i, basis.equations[i], observers, velocities)
        equations[i], followed_anew[i] = _equation(observer, design, observers, tracks, collinear[i], edges, tuning)
    return equations, followed_anew


def _equation(
    observer: StateObserver,
    design: StateDesign,
    observers: Sequence[Observer],
    tracks: Sequence[FilterPass],
    collinear: np.ndarray,
    edges: Floats,
    tuning: Tuning,
) -> tuple[ObservedEquation, FilterPass]:
    """In the cells between ``edges``, with the target's new track. ``collinear`` marks the terms of locked pairs."""
    model, track, h = observer.model, tracks[design.target], float(tracks[design.target].spans[0])
    design.followers = set(design.sources)
    sources = {j: (_variables(observers[j]), tracks[j].velocity) for j in design.sources}
    every = forces_on(model.cycle.states, sources, h)
    starts, spans, first, advance = track.foreseen(slice(0, len(track.times)), False)
    middles = {j: observers[j].phase_at(tracks[j], starts + spans / 2, starts) for j in design.sources}

    def at(forces: Forces, rows: np.ndarray | slice) -> Floats:
        return forces.at((first + advance / 2)[rows], {j: phases[rows] for j, phases in middles.items()})

    # A locked source's force is part of the cycle.
    offered = on_offer(design, collinear)
    free = [j for j in design.sources if offered[design.terms_of(j)].all() and design.own_terms_of(j)]
    (rows, guide), forces = observer.pieces(MOST_LEARNED, PIECES), every.only(np.isin(every.sources, free))
    data = observer.stretches(rows, guide, forces, at(forces, rows))
    clear, sizes = clear_forces(model, observer.levels, data)
    forces, fit, forms = forces.only(clear), Learned(observer.levels, sizes[clear], np.empty(0)), {}
    if clear.any():
        fit = learned(model, replace(data, columns=data.columns[:, clear].copy(), forces=forces), *fit[:2])
        observer.levels = fit.parameters
        for j in np.unique(forces.sources).tolist():
            terms = [design.terms[k - 1] for k in design.own_terms_of(j)]
            forms |= {j: form} if (form := form_of(model, fit, forces, h, j, design.target, terms)) else {}

    # From here on, a source's forces are one column for each way in which they act.
    leaks, ways = every.only(every.ways > model.size), np.arange(model.size + 1)
    weights = [fit.sizes * (forces.sources == j) * (forces.ways == way) for way in ways for j in forms]
    parts = list(chunks(design, tracks))
    by_way = np.vstack([at(forces, part) @ np.reshape(weights, (len(weights), len(fit.sizes))).T for part in parts])
    values, riding = _riding(design, forms, len(ways))
    values[design.drives :][np.isin(leaks.sources, forces.sources)] = fit.sizes[forces.ways > model.size]
    into = values[design.drives :, None] * (leaks.ways[:, None] == ways[1:] + model.size)
    pushes = by_way.reshape(len(by_way), len(ways), len(forms)).sum(axis=2)
    effects = np.hstack([pushes, np.vstack([at(leaks, part) @ into for part in parts])])
    whole = observer.stretches(slice(None), None, forces, np.empty((len(by_way), 0)))
    passage, models, moving = followed(model, observer.levels[None], whole, effects)
    track = observer.track(passage, moving, np.zeros(len(by_way)))
    column_ways = np.concatenate([np.zeros(design.drives), np.repeat(ways, len(forms)), leaks.ways])
    ends, forced = np.searchsorted(column_ways, np.arange(2 * len(ways))), np.ascontiguousarray(models.forced[..., 0])

    def regressors() -> Iterator[Regressors]:
        state = np.zeros((len(ways), len(column_ways)))
        for part in parts:
            drives, known = design.drive_columns(tracks, part)
            track.pushed[part] = drives @ values[: design.drives]
            columns = np.hstack([drives, by_way[part], at(leaks, part)])
            seen = responses(passage, part.start, forced, columns, ends, h, state, True)
            seen = (seen.reshape(-1, len(riding)) @ riding).reshape(len(seen), model.size, -1)
            yield Regressors(part, drives[:, 1:], seen, known)

    errors = list(zip(passage.errors[..., 0].T, passage.variances[..., 0].T, strict=True))
    sums = cell_sums(design, track, errors, regressors(), edges, tuning)
    widths = np.where(np.arange(design.size) < design.drives, track.velocity, NUISANCE_SD)
    kept, mixing = offered | (np.arange(design.size) < design.drives), _mixing(design, sums, values, widths)
    return ObservedEquation(design, sums.only(kept), values[kept], kept, widths[kept], mixing, {}, forms), track


def _variables(observer: Observer) -> Floats:
    """On its cycle, shape (POINTS, variables). Events have none."""
    if isinstance(observer, StateObserver):
        return observer.model.cycle.states
    lines = observer.shape @ [1, -1j] * np.exp(1j * np.outer(PHASES, np.arange(1, len(observer.shape) + 1)))
    return np.sqrt(2) * lines.real.sum(axis=1, keepdims=True)[:, : len(observer.shape)]


def _riding(design: Design, forms: Mapping[int, Form], ways: int) -> tuple[Floats, Floats]:
    """The values of the design's columns that the ``forms`` stand for, and the matrix that makes those columns.

    It takes the plain drives, then each form's force in each of the ``ways``, then the leaks.
    """
    values = np.zeros(design.size)
    matrix = np.insert(np.eye(design.size), [design.drives] * (ways * len(forms)), 0, axis=0)
    for k, (source, form) in enumerate(forms.items()):
        columns = np.array(design.own_terms_of(source))
        values[columns] = form.mean[: form.tracked]
        matrix[np.ix_(columns, columns)] -= np.outer(values[columns], form.reading)
        matrix[np.ix_(design.drives + k + len(forms) * np.arange(ways), columns)] = form.reading
    return values, matrix


def _mixing(design: Design, sums: CellSums, values: Floats, widths: Floats) -> dict[int, float]:
    """The largest share of each source's variables in the target's, among those that are beyond doubt."""
    shares, covariance = sums.steady(values, widths)
    shares = np.abs(shares) * (shares**2 > BEYOND_DOUBT * covariance.diagonal())
    sources = np.array([nuisance.source for nuisance in design.nuisances])
    return {j: float(shares[design.drives :][sources == j].max(initial=0)) for j in design.sources}

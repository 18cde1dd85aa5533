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
from .learning import clear_forces, learned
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
        target = _Target(observer, design, observers, tracks, on_offer(design, collinear[i]))
        equations[i], followed_anew[i] = target.equation(*target.learned_forces(), edges, tuning)
    return equations, followed_anew


class _Target:
    """One oscillator under the forces of its sources. The columns that are not ``offered`` are of locked pairs."""

    def __init__(
        self,
        observer: StateObserver,
        design: StateDesign,
        observers: Sequence[Observer],
        tracks: Sequence[FilterPass],
        offered: np.ndarray,
    ) -> None:
        self._observer, self._design, self._tracks, self._offered = observer, design, tracks, offered
        design.followers, track = set(design.sources), tracks[design.target]
        starts, spans, first, advance = track.foreseen(slice(0, len(track.times)), False)
        self._h, self._phase = float(spans[0]), first + advance / 2
        self._others = {j: observers[j].phase_at(tracks[j], starts + spans / 2, starts) for j in design.sources}
        steps = {j: tracks[j].velocity * self._h / (2 * np.pi) for j in (design.target, *design.sources)}
        sources = {j: (_variables(observers[j]), steps[j]) for j in design.sources}
        self._forces = forces_on(observer.model.cycle.states, sources, steps[design.target])

    def learned_forces(self) -> tuple[Forces, Floats, dict[int, Form]]:
        """Those of the sources that are beyond doubt, with their sizes and forms. The observer gets new parameters."""
        observer, design, model = self._observer, self._design, self._observer.model
        # A locked source's force is part of the cycle.
        free = [j for j in design.sources if self._offered[design.terms_of(j)].all() and design.own_terms_of(j)]
        forces, (rows, guide) = (
            self._forces.only(np.isin(self._forces.sources, free)),
            observer.pieces(MOST_LEARNED, PIECES),
        )
        data = observer.stretches(rows, guide, forces, self._columns(forces, rows))
        clear, sizes = clear_forces(model, observer.levels, data)
        if not len((forces := forces.only(clear)).ways):
            return forces, sizes[clear], {}
        data = replace(data, columns=data.columns[:, clear].copy(), forces=forces)
        fit = learned(model, data, observer.levels, sizes[clear])
        observer.levels, forms = fit.parameters, {}
        for j in np.unique(forces.sources).tolist():
            terms = [design.terms[k - 1] for k in design.own_terms_of(j)]
            forms |= {j: form} if (form := form_of(model, fit, forces, self._h, j, design.target, terms)) else {}
        return forces, fit.sizes, forms

    def equation(
        self, forces: Forces, sizes: Floats, forms: dict[int, Form], edges: Floats, tuning: Tuning
    ) -> tuple[ObservedEquation, FilterPass]:
        """In the cells between ``edges``, with the track of the filter under those forces."""
        observer, design, size = self._observer, self._design, self._observer.model.size
        leaks, ways = self._forces.only(self._forces.ways > size), np.arange(size + 1)
        values, riding = _riding(design, forms, len(ways))
        values[design.drives :][np.isin(leaks.sources, forces.sources)] = sizes[forces.ways > size]
        # From here on, a source's forces are one column for each way in which they act.
        weights = [sizes * (forces.sources == j) * (forces.ways == way) for way in ways for j in forms]
        by_way = self._sums_of(forces, np.reshape(weights, (len(weights), len(sizes))).T)
        leaked = self._sums_of(leaks, values[design.drives :, None] * (leaks.ways[:, None] == ways[1:] + size))
        effects = np.hstack([by_way.reshape(len(by_way), len(ways), len(forms)).sum(axis=2), leaked])
        passage, models, moving = observer.passage(effects)
        track = observer.track(passage, moving)
        column_ways = np.concatenate([np.zeros(design.drives), np.repeat(ways, len(forms)), leaks.ways])
        ends, forced = np.searchsorted(column_ways, np.arange(2 * len(ways))), models.forced[..., 0].copy()

        def regressors() -> Iterator[Regressors]:
            state = np.zeros((len(ways), len(column_ways)))
            for rows in chunks(design, self._tracks):
                drives, known = design.drive_columns(self._tracks, rows)
                track.pushed[rows] = drives @ values[: design.drives]
                columns = np.hstack([drives, by_way[rows], self._columns(leaks, rows)])
                seen = responses(passage, rows.start, forced, columns, ends, self._h, state, True)
                seen = (seen.reshape(-1, len(riding)) @ riding).reshape(len(seen), size, -1)
                yield Regressors(rows, drives[:, 1:], seen, known)

        errors = list(zip(passage.errors[..., 0].T, passage.variances[..., 0].T, strict=True))
        sums, is_drive = (
            cell_sums(design, track, errors, regressors(), edges, tuning),
            np.arange(design.size) < design.drives,
        )
        widths, kept = np.where(is_drive, track.velocity, NUISANCE_SD), self._offered | is_drive
        mixing = _mixing(design, sums, values, widths)
        about = sums.only(kept), values[kept], kept, widths[kept]
        return ObservedEquation(design, *about, mixing, {}, values * kept, forms), track

    def _columns(self, forces: Forces, rows: np.ndarray | slice) -> Floats:
        return forces.at(self._phase[rows], {j: phases[rows] for j, phases in self._others.items()})

    def _sums_of(self, forces: Forces, weights: Floats) -> Floats:
        """Of the columns with each set of ``weights``, over the whole record."""
        return np.vstack([self._columns(forces, rows) @ weights for rows in chunks(self._design, self._tracks)])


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

"""The sums through which an oscillator's observations enter the inference, in short cells of time."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, fields
from itertools import compress
from typing import NamedTuple

import numpy as np

from ....common.arrays import Floats
from ...model.tuning import Tuning
from . import kalman
from .base import FilterPass
from .bouts import bout_weights, without_tails
from .design import LEAK, MODULATION, Design
from .kalman import OUTLIER
from .whitening import dispersion, uneven_variance, whitened, whitening_filter

MIN_VARIANCE = 1e-3
"""Of the whitened errors, which have about 1. Those of a metronome are nothing but rounding, and show no coupling."""
_VALUES_AT_A_TIME = 2**18


@dataclass(frozen=True)
class CellSums:
    """Each field has the cells along its first axis.

    With X the responses to the columns and e the prediction errors, both whitened, G = XᵀX, B = Xᵀe and V = eᵀe over
    ``count`` observations. Those span ``seconds``, in which the drives add up to ``drives``, the phase moves by
    ``uncoupled`` beside its couplings, and its corrections have the squares ``kicks``.
    """

    count: Floats
    G: Floats
    B: Floats
    V: Floats
    seconds: Floats
    drives: Floats
    uncoupled: Floats
    kicks: Floats

    def added(self, cells: int | None = None) -> "CellSums":
        """Over so many cells at a time, or over all."""
        count, parts = len(self.count), (getattr(self, part.name) for part in fields(self))
        whole = count - count % (cells := min(cells or count, count))

        def of(part: Floats) -> Floats:
            full = part[:whole].reshape(-1, cells, *part.shape[1:]).sum(axis=1)
            return np.concatenate([full, part[whole:].sum(axis=0, keepdims=True)]) if whole < count else full

        return CellSums(*map(of, parts))

    def between(self, start: int, stop: int) -> "CellSums":
        return CellSums(*(getattr(self, part.name)[start:stop] for part in fields(self)))

    def folded(self, trials: int) -> "CellSums":
        """Added over trials of equally many cells, less the last cell of each."""
        parts = (getattr(self, part.name) for part in fields(self))
        return CellSums(*(part.reshape(trials, -1, *part.shape[1:])[:, :-1].sum(axis=0) for part in parts))

    def steady(self, values: Floats, widths: Floats) -> tuple[Floats, Floats]:
        """The mean and the covariance of columns that never change, from sums about ``values`` and weak priors."""
        G, variance = self.G.sum(axis=0), max(self.V.sum() / max(self.count.sum(), 1), 1e-12)
        covariance = np.linalg.inv(G / variance + np.diag(widths**-2.0))
        return covariance @ (self.B.sum(axis=0) + G @ values) / variance, covariance

    def only(self, columns: np.ndarray) -> "CellSums":
        # With a slice for the cells, each cell's values would lie apart in memory.
        G = self.G[np.ix_(np.arange(len(self.G)), columns, columns)]
        parts = self.count, G, self.B.compress(columns, 1), self.V
        return CellSums(*parts, self.seconds, self.drives, self.uncoupled, self.kicks)


def forcing(design: Design, tracks: Sequence[FilterPass], values: Floats) -> Floats:
    """The three columns that a filter is given, for these values of the design's coefficients."""
    weights = np.zeros((design.size, 3))
    for column, places in enumerate((np.arange(1, design.drives), design.places(MODULATION), design.places(LEAK))):
        weights[places, column] = values[places]
    given, used = np.zeros((len(tracks[design.target].times), 3)), np.asarray(weights[design.drives :].any(axis=1))
    for rows in chunks(design, tracks) if weights.any() else ():
        drives, known = design.drive_columns(tracks, rows)
        others = design.nuisance_columns(tracks, rows, list(compress(design.nuisances, used)))
        given[rows] = (drives @ weights[: design.drives] + others @ weights[design.drives :][used]) * known[:, None]
    return given


class Regressors(NamedTuple):
    """For some ``rows`` of the observations: what each term adds to the phase, shape (rows, terms), the ``responses``
    of the errors to each column, shape (rows, variables, columns), and the rows for which every phase is ``known``."""

    rows: slice
    terms: Floats
    responses: Floats
    known: np.ndarray


def regressors(design: Design, tracks: Sequence[FilterPass], track: FilterPass) -> Iterator[Regressors]:
    """Of a ``track`` that was forced at the phases of ``tracks``."""
    state, modulations = np.zeros((4, design.size)), design.places(MODULATION)
    for rows in chunks(design, tracks):
        columns, known = design.columns(tracks, rows)
        terms = columns[:, 1 : design.drives].copy()
        columns[:, modulations] *= np.nan_to_num(track.steps["clean"][rows, None])
        kalman.responses(track.steps[rows], track.spans[rows], track.decay, columns, design.drives, state)
        yield Regressors(rows, terms, columns[:, None], known)


def cell_sums(
    design: Design,
    track: FilterPass,
    errors: Sequence[tuple[Floats, Floats]],
    parts: Iterable[Regressors],
    edges: Floats,
    tuning: Tuning,
) -> CellSums:
    """Of each variable's prediction ``errors`` with their variances. The cells lie between ``edges``, in seconds."""
    series = [_Whitened(*of_variable, track, design, tuning) for of_variable in errors]
    cell = np.clip(np.searchsorted(edges, track.times - np.nan_to_num(track.spans) / 2) - 1, 0, len(edges) - 2)
    products = np.zeros((len(edges) - 1, design.size + 1, design.size + 1))
    plain = np.zeros((len(edges) - 1, design.drives + 3))
    for rows, terms, responses, known in parts:
        count = known * sum(variable.observed[rows] for variable in series)
        kick, uncoupled = track.steps["kick"][rows], np.nan_to_num(track.moved[rows]) - track.pushed[rows]
        each = np.where(count[:, None] > 0, np.column_stack([track.spans[rows], terms, uncoupled, kick**2, count]), 0)
        starts = np.flatnonzero(np.diff(cell[rows], prepend=-1))
        plain[cell[rows][starts]] += np.add.reduceat(each, starts)
        for v, variable in enumerate(series):
            white = variable.beside(responses[:, v], rows)
            white[~(known & variable.observed[rows])] = 0
            for place, part in zip(cell[rows][starts], np.split(white, starts[1:]), strict=True):
                products[place] += part.T @ part
    G, B, V = products[:, :-1, :-1], products[:, :-1, -1], products[:, -1, -1]
    V = np.maximum(V, MIN_VARIANCE * plain[:, -1])
    terms = slice(1, design.drives)
    variances = np.einsum("cii->ci", G)[:, terms] * V.sum() / max(plain[:, -1].sum(), 1)
    excess = dispersion(B[:, terms], variances) if tuning.allows_dispersion else 1.0
    products[:, :-1] /= excess
    return CellSums(plain[:, -1], G, B, V, plain[:, 0], plain[:, :-3], plain[:, -3], plain[:, -2])


class _Whitened:
    """One variable's prediction errors, made white and even."""

    def __init__(self, errors: Floats, variances: Floats, track: FilterPass, design: Design, tuning: Tuning) -> None:
        self._weights = np.nan_to_num(variances**-0.5)
        if tuning.weighs_by_phase and not design.by_events:
            self._weights /= np.sqrt(uneven_variance(errors * self._weights, track.steps["predicted"]))
        errors = np.clip(errors * self._weights, -OUTLIER, OUTLIER)
        cycle = 2 * np.pi / track.velocity / float(np.nanmedian(track.spans))
        self._taps = taps = whitening_filter(errors, cycle) if tuning.whitens else np.ones(1)
        self.observed = observed = np.isfinite(errors)
        self._errors = whitened(np.pad(np.nan_to_num(errors), (len(taps) - 1, 0))[:, None], taps)[:, 0]
        self._bouts, self._memory = 1.0 * observed, np.zeros((len(taps) - 1, design.size + 1))
        if tuning.follows_bouts:
            self._bouts[observed] = bout_weights(self._errors[observed])
            self._errors[observed] = without_tails((self._errors * self._bouts)[observed])

    def beside(self, responses: Floats, rows: slice) -> Floats:
        """The next ``rows`` of the responses, treated alike, with the errors as a last column."""
        lags = len(self._memory)
        columns = np.zeros((lags + len(responses), responses.shape[1] + 1))
        columns[:lags] = self._memory
        np.multiply(responses, self._weights[rows, None], columns[lags:, :-1])
        columns[lags:][~self.observed[rows]] = 0
        if lags:
            columns, self._memory = whitened(columns, self._taps), columns[-lags:]
        columns *= self._bouts[rows, None]
        columns[:, -1] = self._errors[rows]
        return columns


def chunks(design: Design, tracks: Sequence[FilterPass]) -> Iterator[slice]:
    count = len(tracks[design.target].times)
    length = max(256, _VALUES_AT_A_TIME // design.size // (16 if design.by_events else 1))
    return (slice(start, min(start + length, count)) for start in range(0, count, length))

"""All the observers together: filter, regress, give the filters what was found, and filter again.

The regression is linear about what a filter was given. So each round hands on the terms that the whole record shows
beyond doubt, and the noise levels are fitted anew without them.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ....common.arrays import Floats
from ....common.progress import counted
from ...model.basis import Basis
from ...model.tuning import Tuning
from ..forms import Form
from .base import FilterPass, Observer
from .choice import clear_values, on_offer
from .design import SHAPE, Design
from .levels import misfit
from .sums import CellSums, cell_sums, forcing, regressors

MIN_MIXING = 0.03
"""A smaller share of one signal in another counts as none."""
MAX_BACK_SHARE = 0.15
"""Of a coupling, below which the coupling back may be nothing but its echo."""
MAX_ROUNDS = 6
SETTLED = 10.0
"""The rounds end when the next would lower the sum of squares by less than this."""
WORSE = 0.002
"""A loss of so much log likelihood an observation ends the rounds of that oscillator."""
NUISANCE_SD = 0.5
"""The weak prior of a modulation or a leak, as a share of the amplitude. That of a term is the phase velocity."""


@dataclass(frozen=True)
class ObservedEquation:
    """What one oscillator's observations say. The sums are about the ``values`` that its filter was given.

    ``kept`` are the columns that are left to estimate in each window, ``widths`` the standard deviations of their
    weak priors, and ``mixing`` the share of each source's signal that was found in this one. ``added`` is the
    signed share of the source's waveform alone. ``shown`` has what the whole record shows in each column of the design,
    even if the filter did not take it. The record may also show the ``forms`` of some sources' couplings.
    """

    design: Design
    sums: CellSums
    values: Floats
    kept: np.ndarray
    widths: Floats
    mixing: dict[int, float]
    added: dict[int, float]
    shown: Floats
    forms: Mapping[int, Form] = field(default_factory=dict)

    def pull(self, source: int) -> float:
        return self.value(self.design.terms_of(source))

    def value(self, columns: list[int]) -> float:
        """The size of what the filter was given in some columns of the design."""
        return float(np.linalg.norm(self.values[np.isin(np.flatnonzero(self.kept), columns)]))


def first_tracks(observers: Sequence[Observer]) -> list[FilterPass]:
    """Of each oscillator on its own."""
    tracks = []
    for observer in counted(observers, "Modelling the signals"):
        observer.tune(nothing := np.zeros((len(observer.times), 3)))
        tracks.append(observer.follow(nothing))
    return tracks


def observe(
    observers: Sequence[Observer],
    tracks: list[FilterPass],
    basis: Basis,
    collinear: Sequence[np.ndarray],
    edges: Floats,
    tuning: Tuning,
    settled: Mapping[int, ObservedEquation],
) -> tuple[list[ObservedEquation], list[FilterPass]]:
    """From the `first_tracks`, in the cells between ``edges``. ``collinear`` marks terms that are never handed on.

    The equations of some oscillators may be ``settled`` already.
    """
    velocities = np.array([track.velocity for track in tracks])
    designs = {
        i: Design(i, terms, observers, velocities) for i, terms in enumerate(basis.equations) if i not in settled
    }
    states = {i: _State(observers[i], one, tracks[i], on_offer(one, collinear[i])) for i, one in designs.items()}
    every = {**states, **settled}
    moving = set(states)
    for round_ in range(MAX_ROUNDS):
        for i, state in counted(states.items(), f"Seeking couplings (round {round_ + 1})"):
            if round_ > 1 and moving.isdisjoint([i, *designs[i].sources]):
                continue  # In a network, most oscillators are done long before the last.
            designs[i].followers = {
                j for j in designs[i].sources if round_ and state.pull(j) < MAX_BACK_SHARE * every[j].pull(i)
            }
            leaky = {j for j in designs[i].sources if every[j].mixing.get(i, 0) >= MIN_MIXING}
            if round_:
                state.refilter(tracks)
            state.regress(tracks, edges, tuning, leaky)
        tracks = [states[i].track if i in states else track for i, track in enumerate(tracks)]
        if not (moving := {i for i, state in states.items() if state.gain >= SETTLED}):
            break
    return [settled.get(i) or states[i].equation for i in range(len(observers))], tracks


class _State:
    """One oscillator between rounds."""

    equation: ObservedEquation

    def __init__(self, observer: Observer, design: Design, track: FilterPass, offered: np.ndarray) -> None:
        velocity = track.velocity
        self._observer, self._design, self.track = observer, design, track
        self._offered, self._velocity = offered, velocity
        self._given, self._proposed, self.gain, self._frozen = np.zeros(design.size), np.zeros(design.size), 0.0, False
        self.mixing: dict[int, float] = {}
        self._widths = np.where(np.arange(design.size) < design.drives, velocity, NUISANCE_SD)

    def pull(self, source: int) -> float:
        """The strength of those of the source's terms that are beyond doubt."""
        return float(np.linalg.norm(self._proposed[self._design.terms_of(source)]))

    def refilter(self, tracks: Sequence[FilterPass]) -> None:
        """With the proposed values, unless they predict worse, as those of a linear regression may."""
        observer, design = self._observer, self._design
        if not self._frozen:
            before, values = (observer.levels, observer.shape), self._proposed.copy()
            observer.shape = observer.shape.copy()
            for k in design.places(SHAPE):
                harmonic = design.nuisances[k - design.drives]
                observer.shape[harmonic.multiple - 1, int(harmonic.function == "sin")] += values[k]
                values[k] = 0
            observer.tune(given := forcing(design, tracks, values))
            track, usable = observer.follow(given), np.isfinite(self.track.steps["error"])
            if misfit(track.steps, usable) < misfit(self.track.steps, usable) + WORSE * usable.sum() + SETTLED:
                self.track, self._given = track, values
                return
            (observer.levels, observer.shape), self._frozen = before, True
        self.track = observer.follow(forcing(design, tracks, self._given))

    def regress(self, tracks: Sequence[FilterPass], edges: Floats, tuning: Tuning, leaky: set[int]) -> None:
        design, given, steps = self._design, self._given, self.track.steps
        parts = regressors(design, tracks, self.track)
        sums = cell_sums(design, self.track, [(steps["error"], steps["variance"])], parts, edges, tuning)
        whole = sums.added()
        G, B = (part[0] / max(whole.V[0] / max(whole.count[0], 1), 1e-12) for part in (whole.G, whole.B))
        J, eta = G + np.diag(self._widths**-2.0), B + G @ given
        self._proposed, kept = clear_values(design, J, eta, self._observer.shape, self._velocity, self._offered, leaky)
        self.gain = 0.0 if self._frozen else float((self._proposed - given) @ G @ (self._proposed - given))
        kept[design.places(SHAPE)] = False
        # What is dropped goes back into the errors.
        sums = replace(sums, B=sums.B + sums.G @ np.where(kept, 0, given))
        self.mixing = _mixing(design, self._proposed, tracks)
        added = {j: float(self._proposed[design.place("mixed", j)].sum()) for j in design.sources}
        self.equation = ObservedEquation(
            design, sums.only(kept), given[kept], kept, self._widths[kept], self.mixing, added, self._proposed
        )


def _mixing(design: Design, values: Floats, tracks: Sequence[FilterPass]) -> dict[int, float]:
    """A shared error counts only as far as it explains the errors of this signal."""
    shares: dict[int, float] = {}
    for nuisance, value in zip(design.nuisances, values[design.drives :].tolist(), strict=True):
        if nuisance.name in ("mixed", "shared") and value:
            theirs, ours = (np.nanmedian(tracks[i].steps["variance"]) for i in (nuisance.source, design.target))
            share = abs(value) * (min(1, np.sqrt(theirs / ours)) if nuisance.name == "shared" else 1)
            shares[nuisance.source] = max(shares.get(nuisance.source, 0), share)
    return shares

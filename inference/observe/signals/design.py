"""The regressors of one oscillator's prediction errors: its coupling terms, and all that could pass for them."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from ....common.arrays import Floats, Integers, or_zero
from ....common.terms import Term
from ...model.ratios import are_alike
from ..phases import kernels
from .base import FilterPass, Observer

MODULATION, LEAK, SHAPE = "modulation", "leak", "shape"
SIGNAL_FIELDS = {"mixed": "slope_r", "swell": "clean", "shared": "error"}
"""The nuisances that are made of the source's signal, and the field of its filter's steps that each takes."""
MAX_STEP_ANGLE = 1.5
"""A step between events is cut into parts, in none of which a term turns by more radians than this."""


class Nuisance(NamedTuple):
    """Something other than a coupling that the signal may hold. ``name`` is one of these:

    ``amplitude``   the amplitude follows a harmonic of the source's phase
    ``forced``      it follows the sine of the phase difference, or twice that difference, as in a driven limit cycle
    ``pulled``      it follows the cosine, which with a coupling in that cosine looks exactly like ``mixed``
    ``mixed``       a share of the source's predicted waveform at its usual amplitude is added, with no lag
    ``swell``       a share of what the source's changing amplitude adds to that
    ``shared``      a share of what could not be predicted of the source's signal is added
    ``lagged``      the source's fundamental is added a quarter cycle late, which in a sine looks like ``forced``
                    with a coupling in the sine of the phase difference
    ``ripple``      a harmonic of the source is added, at any lag
    ``harmonic``    a correction to the oscillator's own waveform
    """

    name: str
    source: int
    multiple: int = 1
    function: str = "cos"

    @property
    def acts_as(self) -> str:
        return (
            MODULATION if self.name in ("amplitude", "forced", "pulled") else SHAPE if self.name == "harmonic" else LEAK
        )

    @property
    def group(self) -> tuple[str, int, int]:
        """A sine and its cosine are kept or dropped together."""
        return self.name, self.source, self.multiple


class Design:
    """The columns are a lag of the frequency, then the ``terms`` that the data can show, then the ``nuisances``.

    ``members`` are the places of those terms in the equation. Terms in the own phase alone are part of the waveform.
    Events cannot tell apart terms that differ only in the own phase, and the slowest stands for them all.

    ``followers`` are the sources that the target drives far more than they drive it. Their next event holds some of the
    target's own noise, which would pass for a coupling back, so their phases may not look ahead to it. Nor may those of
    sources at a like rate, whose present cycle would give away a timing that the two share.
    """

    def __init__(
        self, target: int, equation: Sequence[Term], observers: Sequence[Observer], velocities: Floats
    ) -> None:
        self.target, self._observers, self._velocities = target, observers, velocities
        self.by_events = not len(observers[target].shape)
        members = [k for k, term in enumerate(equation) if term.sources(target)]
        self.members: Integers = np.array(self._slowest(members, equation) if self.by_events else members, np.intp)
        self.merged = {equation[k].sources(target) for k in set(members) - set(self.members.tolist())}
        self.terms = [equation[k] for k in self.members]
        self.sources = sorted({source for term in self.terms for source in term.sources(target)})
        self.followers: set[int] = set()
        self._alike = {source for source in self.sources if are_alike(*velocities[[source, target]])}
        if len(self.sources) > 1:  # What a foreseen phase misses of one source would be put down to another.
            self._alike.clear()
        self.nuisances = [] if self.by_events else self._nuisances()
        self.drives, self.size = 1 + len(self.terms), 1 + len(self.terms) + len(self.nuisances)
        waves = list(dict.fromkeys([equation[0].wave, *(term.wave for term in self.terms)]))
        self._waves = np.array(waves, dtype=np.intp)[:, [target, *self.sources]].copy()
        self._columns = [0, *(2 * waves.index(term.wave) - (term.function == "sin") for term in self.terms)]
        self._rates = np.array([0, *(np.dot(term.wave, velocities) for term in self.terms)], dtype=float)

    def _slowest(self, members: list[int], equation: Sequence[Term]) -> list[int]:
        def of_sources(wave: tuple[int, ...]) -> tuple[int, ...]:
            rest = wave[: self.target] + wave[self.target + 1 :]
            return max(rest, tuple(-k for k in rest))

        by_speed = sorted((equation[k].wave for k in members), key=lambda wave: -abs(np.dot(wave, self._velocities)))
        kept = set({of_sources(wave): wave for wave in by_speed}.values())
        return [k for k in members if equation[k].wave in kept]

    def _nuisances(self) -> list[Nuisance]:
        both, of_sources = ("sin", "cos"), []
        for source in self.sources:
            # The sidebands leave room for one modulation at the source's second harmonic. The slower is the likelier.
            of_target, other = self._velocities[[self.target, source]]
            second = "forced" if abs(other - of_target) < other and len(self._observers[source].shape) else "amplitude"
            of_sources += [
                Nuisance(*kind, function)
                for kind in (("amplitude", source, 1), (second, source, 2))
                for function in both
            ]
            of_sources += [Nuisance("ripple", source, 2, function) for function in both]
            if len(self._observers[source].shape):
                of_sources += [Nuisance(name, source, 1, "sin") for name in ("forced", "lagged")]
                of_sources += [Nuisance(name, source) for name in ("pulled", "mixed", "swell", "shared")]
            else:
                of_sources += [Nuisance("ripple", source, 1, function) for function in both]
        harmonics = range(2, len(self._observers[self.target].shape) + 1)
        of_target = [
            Nuisance("harmonic", self.target, multiple, function) for multiple in harmonics for function in both
        ]
        return [*of_sources, Nuisance("harmonic", self.target), *of_target]

    def columns(self, tracks: Sequence[FilterPass], rows: slice) -> tuple[Floats, np.ndarray]:
        """At the phases of ``tracks``, shape (rows, size), and the rows for which every phase is known.

        A modulation is yet to be multiplied by the waveform.
        """
        drives, known = self.drive_columns(tracks, rows)
        regressors = np.empty((len(drives), self.size))
        regressors[:, : self.drives] = drives
        regressors[:, self.drives :] = self.nuisance_columns(tracks, rows, self.nuisances)
        regressors[~known] = 0
        return regressors, known

    def drive_columns(self, tracks: Sequence[FilterPass], rows: slice) -> tuple[Floats, np.ndarray]:
        """As `columns`, without the nuisances."""
        track = tracks[self.target]
        span = float(np.nanmedian(track.spans)) if self.by_events else float(track.spans[0])
        parts = int(np.abs(self._rates).max() * span / MAX_STEP_ANGLE) + 1 if self.by_events else 1
        (starts, spans, first, advance), middles = (
            track.foreseen(rows, self.by_events),
            (np.arange(parts) + 0.5) / parts,
        )
        times, phase = ((a[:, None] + middles * b[:, None]).ravel() for a, b in ((starts, spans), (first, advance)))
        known_at = {j: np.repeat(starts, parts) for j in self.followers | self._alike}
        others = (self._observers[j].phase_at(tracks[j], times, known_at.get(j)) for j in self.sources)
        phases = np.array([phase, *others])
        known = np.asarray(np.isfinite(phases).reshape(len(phases), -1, parts).all(axis=(0, 2)))
        terms = kernels.design(*kernels.on_circle(or_zero(phases)), self._waves, 0, len(times))[self._columns]
        if parts > 1:
            terms = terms.reshape(len(terms), -1, parts).mean(axis=2)
        # The mean of a sinusoid over a part is its value in the middle, times a sinc.
        terms *= np.sinc(self._rates * span / parts / (2 * np.pi))[:, None] * np.where(known, or_zero(spans), 0)
        return terms.T, known

    def nuisance_columns(self, tracks: Sequence[FilterPass], rows: slice, nuisances: Sequence[Nuisance]) -> Floats:
        """Those of some of the nuisances, shape (rows, nuisances)."""
        track = tracks[self.target]
        times, regressors = track.times[rows], np.empty((len(nuisances), len(track.times[rows])))

        @cache
        def turn_of(i: int, multiple: int) -> np.ndarray:
            if multiple > 1:
                return turn_of(i, multiple - 1) * turn_of(i, 1)
            phase = track.steps["predicted"][rows]
            if i != self.target:
                phase = self._observers[i].phase_at(tracks[i], times - 1e-5 * track.spans[0])
            (cos,), (sin,) = kernels.on_circle(or_zero(phase)[None])
            return cos + 1j * sin

        @cache
        def signal_of(i: int, field: str) -> Floats:
            source = tracks[i]
            if np.array_equal(source.times[rows], times):
                return or_zero(source.steps[field][rows])
            return _resampled(source.times, source.steps[field], times)

        for k, (name, source, multiple, function) in enumerate(nuisances):
            if name in SIGNAL_FIELDS:
                regressors[k] = signal_of(source, SIGNAL_FIELDS[name])
                regressors[k] -= signal_of(source, "slope_r") if name == "swell" else 0
            else:
                turn = turn_of(source, multiple)
                turn = turn * turn_of(self.target, multiple).conj() if name in ("forced", "pulled") else turn
                regressors[k] = np.imag(turn) if function == "sin" else np.real(turn)
        turn_of.cache_clear()  # It refers to itself, and would keep its arrays until the next collection.
        return regressors.T

    def terms_of(self, source: int) -> list[int]:
        """The columns of the terms that hold the source's phase."""
        return [1 + k for k, term in enumerate(self.terms) if source in term.sources(self.target)]

    def own_terms_of(self, source: int) -> list[int]:
        """Those that hold no other source's."""
        return [1 + k for k, term in enumerate(self.terms) if term.sources(self.target) == (source,)]

    def difference(self, source: int, function: str) -> list[int]:
        """The column of the sine or the cosine of φ_source − φ_target, if there is one."""
        return [
            1 + k
            for k, term in enumerate(self.terms)
            if term.function == function and term.sources(self.target) == (source,) and is_difference(term)
        ]

    def place(self, name: str, source: int) -> list[int]:
        """The columns of a nuisance at the source's fundamental."""
        return [self.drives + k for k, nuisance in enumerate(self.nuisances) if nuisance.group == (name, source, 1)]

    def places(self, acts_as: str) -> Integers:
        return self.drives + np.flatnonzero([nuisance.acts_as == acts_as for nuisance in self.nuisances])


def is_difference(term: Term) -> bool:
    return sorted(filter(None, term.wave)) == [-1, 1]


def _resampled(times: Floats, values: Floats, wanted: Floats) -> Floats:
    """From evenly spaced samples, by the cubic through the four nearest. Missing ones count as zero."""
    place = (wanted - times[0]) / (times[1] - times[0])
    at = np.clip(place.astype(np.intp), 1, len(times) - 3)
    u, (a, b, c, d) = np.clip(place - at, -1, 2), or_zero(values[at + np.arange(-1, 3)[:, None]])
    return ((u + 1) * u * ((u - 1) * d - 3 * (u - 2) * c) + (u - 1) * (u - 2) * (3 * (u + 1) * b - u * a)) / 6

"""All that was inferred from one record, as arrays. `Fit` shows it as tables."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce
from operator import or_

import numpy as np
import pandas as pd

from ...common.arrays import Floats
from ..model.basis import Link
from ..model.flags import Flag
from ..model.ratios import Resonance, resonances
from ..model.settings import Settings
from ..observe.experiment import Experiment
from ..observe.forms import Form
from ..observe.recorded import Recorded
from ..observe.selection import ChosenBasis
from ..observe.trace import Trace
from ..track.rows import Rows
from ..track.trackers import is_tracker
from .calibration import LEVEL, Calibration, calibrated, calibrations
from .completion import completed
from .controls import Controls, controls_of
from .gains.tables import Gains
from .links import Links
from .locking.tables import LockingEvidence
from .uneven_noise import under_uneven_noise


@dataclass(frozen=True)
class Estimates:
    """A stream keeps no ``trace`` of its phases, has no experiment, and does not know all that is ``recorded``.

    The ``rows`` may hold more terms than those on which the links are ``tested``.
    """

    names: tuple[str, ...]
    settings: Settings
    chosen: ChosenBasis
    rows: Rows
    experiment: Experiment = field(default_factory=Experiment)
    controls: Controls = field(default_factory=Controls)
    trace: Trace | None = None
    recorded: Recorded | None = None
    calibrations: Mapping[Link, Calibration] = field(default_factory=dict)
    tested: Rows | None = None

    @property
    def window(self) -> float:
        """In seconds, rounded to whole samples."""
        return self.settings.length / self.settings.fs

    @property
    def is_empty(self) -> bool:
        """Whether no window gave an estimate. A drive has its rate in any case."""
        return bool(np.isnan(self.rows.mean[:, ~np.isin(self.rows.basis.equation, self.settings.drivers)]).all())

    @cached_property
    def links(self) -> Links:
        return Links(self.tested or self.rows, self.rows, self.controls, self.calibrations, self.settings.tuning)

    @cached_property
    def flags(self) -> list[Flag]:
        """Of each row, from all its equations and links."""
        rows = zip(self.rows.results, self.links.flags.tolist(), strict=True)
        return [reduce(or_, {*result.flags, *map(Flag, set(of_links))}) for result, of_links in rows]

    @cached_property
    def gains(self) -> Gains | None:
        """Trials have one gain, which stands in every row."""
        if (trace := self.trace) is None:
            return None
        settings, times, window = self.settings, self.rows.times, self.window
        unseen = {link for (a,), b in self.experiment.unseen_links(self.names) for link in (((a,), b), ((b,), a))}
        if self.experiment.trials:
            window = len(trace.phases) / trace.fs
            times = np.full(len(times), window / 2)
        pooled = is_tracker(settings.propagation) and not self.experiment.trials
        slowest = max(float(np.nan_to_num(pd.DataFrame(np.abs(self.rows.velocities)).median().min())), 1e-9)
        ratios, absent = resonances(settings.ratios or (), self.names), settings.absent_links(self.names) | unseen
        return Gains(trace, times, window, slowest, ratios, absent, pooled)

    def is_plain(self, link: Link) -> bool:
        """Whether the whole record shows it at a level of 1%."""
        links, _, p_values = self.links.of_record(None)
        return bool(p_values[links.index(link)] <= 0.01)

    def shuffled(self, source: int, target: int) -> Floats:
        """The p-value of a link against shuffled trials in each row, and 0 if there are no trials."""
        if not isinstance(self.controls.shuffled, np.ndarray):
            return np.zeros(len(self.rows.times))
        place = self.rows.link_places.get(((source,), target))
        return np.ones(len(self.rows.times)) if place is None else self.controls.shuffled[:, place]

    def flags_of(self, source: int, target: int) -> np.ndarray:
        """Of a link in each row, as bits."""
        if (place := self.rows.link_places.get(((source,), target))) is None:
            return np.zeros(len(self.rows.times), int)
        return self.links.flags[:, place]

    def locking_evidence(self, row: int, at: Resonance) -> LockingEvidence:
        """What speaks for or against the locking of a pair in one row, beside its terms."""
        restoring = self.gains.restoring(row, at) if self.gains else (np.nan, False, Flag(0))
        shuffled = min(self.shuffled(at.a, at.b)[row], self.shuffled(at.b, at.a)[row])
        if {((at.a,), at.b), ((at.b,), at.a)} & self.experiment.unseen_links(self.names):
            restoring = np.nan, False, Flag.ONE_CHANNEL
        ways = [self.calibrations[way] for way in (((at.a,), at.b), ((at.b,), at.a)) if way in self.calibrations]
        doubts = Flag(int(self.flags_of(at.a, at.b)[row] | self.flags_of(at.b, at.a)[row])) & Flag.COMMON_INPUT
        # A way whose source is too regular to be moved may hold the pair, whatever the other way shows.
        is_chance = all(way.moved > LEVEL and not way.is_too_regular for way in ways) and any(
            way.least_p_value(way.record.changes) > LEVEL for way in ways
        )
        return LockingEvidence(*restoring, shuffled, bool({at.a, at.b} & set(self.settings.drivers)), doubts, is_chance)


def concluded(
    names: tuple[str, ...],
    settings: Settings,
    chosen: ChosenBasis,
    rows: Rows,
    experiment: Experiment,
    phases: Floats,
    trace: Trace,
    recorded: Recorded,
    forms: Mapping[Link, Form],
) -> Estimates:
    """The estimates of a whole record, with the controls that its experiment allows."""
    by_link = {} if experiment.trials else calibrations(rows, phases, settings)
    rows = calibrated(rows, by_link)
    controls = controls_of(experiment, names, settings, rows, trace)
    if experiment.trials:  # No step of a gain or a response may lead from one trial into the next.
        joins = np.minimum(np.ceil(experiment.trials.edges[1:-1] * trace.fs).astype(np.intp), len(trace.phases) - 1)
        trace = replace(trace, phases=trace.phases.copy(), latest=trace.latest.copy())  # Other fits may share it.
        trace.phases[joins] = trace.latest[joins] = np.nan
    whole = completed(rows, forms)
    if not trace.reach.any():  # The phases are the data, and no filter has allowed for uneven noise.
        rows, by_link = under_uneven_noise(rows, by_link, phases)
    return Estimates(
        names, settings, chosen.with_harmonics(whole.basis), whole, experiment, controls, trace, recorded, by_link, rows
    )

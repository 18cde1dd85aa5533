"""How the data were taken, as far as the inference must know: with known drives, in trials, or from one channel."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

import numpy as np

from .arrays import Floats
from .drivers import Drive
from .fit import Fit
from .fit_rows import Kept
from .likelihoods.base import Likelihood
from .likelihoods.driven import with_drivers
from .measures.common_input import flag_common_inputs
from .measures.posteriors import Rows
from .model.basis import Basis
from .model.turns import turns, unwrapped
from .selection.search import Choice
from .settings import Settings
from .surrogates.pairings import shuffled_p_values
from .trace import Trace
from .trackers import start_tracker
from .trials import Trials

DRIVE_TURNS = 6
"""That each term of a drive must make in a window, for the link to be tested. Any drift of a rate fits a slower one."""


@dataclass(frozen=True)
class Experiment:
    """A drive is None if it is seen as a signal. ``unseen`` are the (source, target) that one channel cannot show."""

    drives: Mapping[str, Drive | None] = field(default_factory=dict)
    trials: Trials | None = None
    unseen: Collection[tuple[str, str]] = ()

    def settled(self, options: dict[str, Any], names: tuple[str, ...]) -> dict[str, Any]:
        """The arguments of `infer` as `Settings` takes them."""
        own = options | {"drivers": tuple(i for i, name in enumerate(names) if name in self.drives)}
        return self.trials.settled(own) if self.trials else own

    def rows(self, data: Likelihood, phases: Floats, settings: Settings, names: tuple[str, ...], basis: Basis) -> Rows:
        """``data`` and ``phases`` are those of the folded record, if there are trials."""
        data = with_drivers(data, settings.drivers, phases, settings.fs)
        if self.trials:
            return self.trials.rows(data, settings, names, basis)
        return flag_common_inputs(start_tracker(settings, names, basis).advance(data, 0), phases, settings.fs)

    def fit(self, names: tuple[str, ...], choice: Choice, settings: Settings, rows: Rows, trace: Trace) -> Fit:
        pulses = {names.index(name): own.times for name, own in self.drives.items() if own and own.is_pulsed}
        unseen = {((names.index(source),), names.index(target)) for source, target in self.unseen}
        kept = Kept(trace, pulses, unseen)
        if settings.drivers and not self.trials:
            kept = replace(kept, too_slow=_too_slow(trace, rows, settings))
        if self.trials:
            edges = np.rint(np.append(rows.starts, 2 * rows.times[-1] - rows.starts[-1]) * trace.fs).astype(np.intp)
            trials = self.trials.cut(trace.latest, trace.fs, edges[-1] + 1)
            shuffled = [
                shuffled_p_values(trials[:, start : stop + 1], choice.basis, settings.drivers)
                for start, stop in pairwise(edges)
            ]
            joins = np.minimum(np.ceil(self.trials.edges[1:-1] * trace.fs).astype(np.intp), len(trace.phases) - 1)
            trace.phases[joins] = trace.latest[joins] = np.nan
            kept = replace(kept, shuffled=np.array(shuffled))
        return Fit(names, choice.note, settings, rows, choice.left_out, kept)


def _too_slow(trace: Trace, rows: Rows, settings: Settings) -> np.ndarray:
    """For each window and link, whether it is a drive's, and has a term that hardly turns."""
    basis, phases = rows.posteriors.basis, unwrapped(trace.phases)
    found, length = np.zeros((len(rows.times), len(basis.links)), bool), round(settings.window * trace.fs)
    for k, ((sources, _), members) in enumerate(basis.links.items()):
        if set(sources) & set(settings.drivers):
            waves = np.array([basis.terms[i].wave for i in members])
            for row, start in enumerate((rows.starts * trace.fs).astype(int).tolist()):
                own = phases[start : start + length][:, waves.any(axis=0)]
                own = own[np.isfinite(own).all(axis=1)]
                found[row, k] = len(own) and turns(own, waves[:, waves.any(axis=0)], len(own)).min() < DRIVE_TURNS
    return found

"""How the coefficients change in time. A tracker turns a likelihood of any kind into the rows of a fit.

Each module here is one model of change, and its name is its value of ``propagation``. It defines
``start(settings, names, basis)``, which returns a `Tracker`. One that sets ``ADAPTS_WINDOW = True`` gets a default
window that suits the data, and one that sets ``LIVE_FORM`` names the tracker that stands in for it in a stream.
The first paragraph of its docstring describes it in the benchmark.

The published rules share one tracker, `WindowSequence`, and differ in a line each.
"""

from dataclasses import replace
from typing import Any, Protocol

import numpy as np

from ....common.arrays import Floats
from ....common.discovery import TRACKERS, module, module_names
from ...model.basis import Basis
from ...model.settings import Settings
from ...observe.driven import with_drivers
from ...observe.likelihood import Likelihood
from ...observe.trials import Folded, Trials
from ..rows import Rows
from ..sequence import WindowSequence


class Tracker(Protocol):
    def advance(self, data: Likelihood, first: int) -> Rows:
        """The rows that are new, given the record from its sample ``first`` on. An error changes nothing."""
        ...

    @property
    def needed_from(self) -> int:
        """The first sample that the next call needs."""
        ...


def start_tracker(settings: Settings, names: tuple[str, ...], basis: Basis, live: bool = False) -> Tracker:
    """A ``live`` one gets the record piece by piece. With a diffusion of the user's own there is nothing to learn."""
    name = settings.propagation
    if not is_tracker(name):
        return WindowSequence(settings, names, basis)
    if settings.has_user_diffusion:
        return WindowSequence(replace(settings, propagation="paper"), names, basis)
    return module(TRACKERS, _trait(name, "LIVE_FORM", name) if live else name).start(settings, names, basis)


def tracked_rows(
    data: Likelihood, phases: Floats, settings: Settings, names: tuple[str, ...], basis: Basis, trials: Trials | None
) -> Rows:
    """Of a whole record. With ``trials``, the data and the phases are folded, and times count from a trial's start."""
    data = with_drivers(data, settings.drivers, phases, settings.fs)
    if not trials:
        return start_tracker(settings, names, basis).advance(data, 0)
    count, window = trials.windows(settings), settings.length / settings.fs
    tracker = start_tracker(replace(settings, window=len(data) / count / settings.fs), names, basis)
    starts = np.arange(count) * window
    return replace(tracker.advance(Folded(data), 0), times=starts + window / 2, starts=starts, courses=())


def is_tracker(propagation: str) -> bool:
    """Whether it learns from the record how things change, as the published rules do not."""
    return propagation in module_names(TRACKERS)


def adapts_window(propagation: str) -> bool:
    return _trait(propagation, "ADAPTS_WINDOW", False)


def _trait(name: str, trait: str, default: Any) -> Any:
    return getattr(module(TRACKERS, name), trait, default) if is_tracker(name) else default

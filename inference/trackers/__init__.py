"""How the coefficients change in time. A tracker turns a likelihood of any kind into the rows of a fit.

Each module here is one model of change, and its name is its value of ``propagation``. It defines
``start(settings, names, basis)``, which returns a `Tracker`. One that sets ``ADAPTS_WINDOW = True`` gets a default
window that suits the data, and one that sets ``LIVE_FORM`` names the tracker that stands in for it in a stream.
The first paragraph of its docstring describes it in the benchmark.

The published rules share one tracker, `WindowSequence`, and differ in a line each.
"""

from dataclasses import replace
from typing import Any, Protocol

from ..arrays import Floats
from ..discovery import TRACKERS, module_of, names_in
from ..likelihoods.base import Likelihood
from ..measures.posteriors import Rows
from ..model.basis import Basis
from ..propagation.sequence import WindowSequence
from ..settings import PAPER_WINDOW, Settings, default_window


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
    if settings.own_diffusion:
        return WindowSequence(replace(settings, propagation="paper"), names, basis)
    return module_of(TRACKERS, _trait(name, "LIVE_FORM", name) if live else name).start(settings, names, basis)


def settled_window(window: float | None, propagation: str, phases: Floats, fs: float) -> float:
    """The window that was given, or else the default of this tracker or rule."""
    if window is not None:
        return window
    return default_window(phases, fs) if adapts_window(propagation) else PAPER_WINDOW


def is_tracker(propagation: str) -> bool:
    """Whether it learns from the record how things change, as the published rules do not."""
    return propagation in names_in(TRACKERS)


def adapts_window(propagation: str) -> bool:
    return _trait(propagation, "ADAPTS_WINDOW", False)


def _trait(name: str, trait: str, default: Any) -> Any:
    return getattr(module_of(TRACKERS, name), trait, default) if is_tracker(name) else default

"""Methods under test. They get data and settings, never the truth.

Each module here whose name starts with a letter is a kind of method, and the first paragraph of its docstring describes
it in the report. It defines:

``run(phases, fs, settings, tables)``
    Returns those of the named tables that it can, and raises InputError for data or settings that it cannot work with.
``OPTIONS``, optionally
    A dict of its own settings with their defaults. A profile changes them under ``options``.
``check(settings, fs, size)``, optionally
    Raises InputError before the run, for settings that cannot work on ``size`` oscillators.
``run_signals(signals, fs, settings, tables)``, optionally
    For scenarios seen as signals. It may also return the table ``phases``, indexed by time. A kind without it is run
    on the wavelet phases of the signals.
``run_states(states, fs, settings, tables)``, optionally
    For those seen as states, of shape (samples, oscillators, variables). A kind without it, or a method that names a
    ``phase``, is run on their plain angles.
``run_events(events, settings, tables)``, optionally
    For those seen as events: a column of times for each oscillator, with NaN after its last. A kind without it, or a
    method that names a ``phase``, is run on phases that go straight from event to event.
"""

from collections.abc import Callable
from inspect import signature
from types import ModuleType
from typing import Any

from ...common.discovery import module
from ...common.errors import UsageError, unknown
from ..configuration.method import KINDS, Method


class TimedOut(ValueError):
    """A user's method hung."""


def implementation(method: Method) -> ModuleType:
    return module("evaluation.users" if method.is_users else KINDS, method.module)


def own_settings(method: Method) -> dict[str, Any]:
    """What a method gets beside the settings of the scenario."""
    if method.is_users:
        return method.outside()
    defaults = getattr(implementation(method), "OPTIONS", {})
    for name in (method.options or {}).keys() - defaults.keys():
        raise UsageError(
            unknown("option", name, defaults) if defaults else "options go with a file or a command of your own"
        )
    return defaults | (method.options or {})


def arguments_for(function: Callable[..., Any], settings: dict[str, Any]) -> dict[str, Any]:
    """Those settings that the function takes."""
    return {name: value for name, value in settings.items() if name in signature(function).parameters}

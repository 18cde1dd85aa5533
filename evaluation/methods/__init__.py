"""Methods under test. They get phases and settings, never the truth.

A method's ``kind`` names a module here. ``run(phases, fs, settings, tables)`` returns those of the named tables
that it can, and raises InputError for data or settings that it cannot work with. ``check(settings, fs, size)``,
if there is one, raises it before the run for settings that cannot work on ``size`` oscillators.
"""

from collections.abc import Callable
from importlib import import_module
from inspect import signature
from types import ModuleType
from typing import Any


class TimedOut(ValueError):
    """A user's method hung."""


def implementation(kind: str) -> ModuleType:
    return import_module(f".{kind}", __name__)


def arguments_for(function: Callable[..., Any], settings: dict[str, Any]) -> dict[str, Any]:
    """Those settings that the function takes."""
    return {name: value for name, value in settings.items() if name in signature(function).parameters}

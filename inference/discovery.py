"""Trackers and propagation rules are found by their files, so that no list of them is kept."""

from functools import cache
from importlib import import_module
from pathlib import Path
from types import ModuleType

TRACKERS, RULES = "trackers", "propagation.rules"


@cache
def names_in(package: str) -> tuple[str, ...]:
    return tuple(sorted(path.stem for path in Path(__file__).parent.joinpath(*package.split(".")).glob("[a-z]*.py")))


def module_of(package: str, name: str) -> ModuleType:
    return import_module(f".{package}.{name}", __package__)

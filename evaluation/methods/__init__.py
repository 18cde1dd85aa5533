"""Methods under test. They get phases and settings, never the truth.

A method's ``kind`` names a module here with two functions:

``check(settings, fs, shape)`` raises ValueError for settings that cannot work on phases of that shape.
``run(phases, fs, settings, tables)`` returns those of the named tables that it can.
"""

from importlib import import_module
from types import ModuleType


def implementation(kind: str) -> ModuleType:
    return import_module(f".{kind}", __name__)

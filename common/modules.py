"""A user's Python file as a module."""

import sys
import traceback
from functools import cache
from pathlib import Path
from types import ModuleType

from .errors import UsageError


def explain(error: BaseException, file: str) -> str:
    """An exception in one line, with the last place in the user's file that it passed through."""
    lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == file]
    place = f"{Path(file).name}, line {lines[-1]}" if lines else Path(file).name
    return f"{place}: {type(error).__name__}: {(str(error).splitlines() or [''])[0][:300]}"


def load_module(file: str) -> ModuleType:
    """It has no cached bytecode, is read afresh after an edit, and gets a name that hides no other module."""
    return _loaded(file, Path(file).read_bytes())


@cache
def _loaded(file: str, source: bytes) -> ModuleType:
    module = ModuleType(f"phasebench_user_{len(sys.modules)}")
    module.__file__ = file
    sys.modules[module.__name__] = module
    sys.path.append(str(Path(file).parent))
    try:
        exec(compile(source, file, "exec"), module.__dict__)
    except Exception as error:
        raise UsageError(explain(error, file)) from None
    return module


def forget_modules() -> None:
    _loaded.cache_clear()

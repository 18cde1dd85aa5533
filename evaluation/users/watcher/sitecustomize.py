"""Log what a Python process reads, so that its result can be dropped when any of that changes.

It stands alone and has this name so that any Python which a user's command starts will load it from PYTHONPATH.
Each line of the log is a JSON list: a kind, a path and, for what was read, its stamp.
"""

from __future__ import annotations

import json
import os
import sys
from importlib.machinery import PathFinder
from importlib.util import module_from_spec, source_from_cache
from typing import Any

LOG_VARIABLE = "PHASEBENCH_WATCH_LOG"
_STARTS_A_PROGRAM = ("subprocess.Popen", "os.system", "os.exec", "os.posix_spawn")


def stamp(path: str) -> list[int] | None:
    """What changes when a file does. None if there is no such file."""
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return None
    return [status.st_size, status.st_mtime_ns, status.st_ctime_ns]


class Watcher:
    def __init__(self, log: str) -> None:
        self._log, self._seen = os.open(log, os.O_WRONLY | os.O_APPEND | os.O_CREAT), set()
        self._note("process", str(os.getpid()))
        for path in [
            sys.executable,
            *(getattr(module, "__dict__", {}).get("__file__") for module in [*sys.modules.values()]),
        ]:
            if isinstance(path, str):
                self._note("read", os.path.abspath(path))
        sys.meta_path.insert(0, self)
        sys.addaudithook(self._audit)

    def find_spec(self, fullname: str, path: Any = None, target: Any = None) -> None:
        """Find nothing, but note where the module is not, since installing it there would change the import."""
        for folder in sys.path if path is None else ():
            for place in (os.path.abspath(os.path.join(folder, fullname + end)) for end in ("", ".py")):
                if stamp(place) is None:
                    self._note("read", place)

    def _audit(self, event: str, arguments: tuple[Any, ...]) -> None:
        if event == "open" and isinstance(opened := arguments[0], (str, bytes, os.PathLike)):
            path = os.path.abspath(os.fsdecode(opened))
            if arguments[2] & (os.O_WRONLY | os.O_RDWR):
                self._note("wrote", path)
            elif path.endswith(".pyc") and "__pycache__" in path:
                self._note("read", _source_of(path))
            else:
                self._note("read", path)
        elif event in ("import", "ctypes.dlopen"):  # Compiled code is loaded without being opened.
            if isinstance(path := arguments[event == "import"], str) and os.path.isabs(path):
                self._note("read", path)
        elif event in _STARTS_A_PROGRAM and _called_by_the_user():
            self._note("started", os.fsdecode(arguments[0]))

    def _note(self, kind: str, path: str) -> None:
        if (kind, path) not in self._seen:
            self._seen.add((kind, path))
            os.write(self._log, json.dumps([kind, path, stamp(path) if kind == "read" else None]).encode() + b"\n")


def _source_of(path: str) -> str:
    try:
        return source_from_cache(path)
    except ValueError:
        return path


def _called_by_the_user() -> bool:
    """Installed libraries start small programs to ask about the machine, which do not count."""
    frame, standard = sys._getframe(2), (os.path.dirname(os.__file__), "<frozen")
    while frame and "-packages" not in (file := frame.f_code.co_filename):
        if not file.startswith(standard):
            return True
        frame = frame.f_back
    return False


if __name__ == "sitecustomize" and LOG_VARIABLE in os.environ:
    Watcher(os.environ[LOG_VARIABLE])
    _others = [folder for folder in sys.path if os.path.abspath(folder) != os.path.dirname(os.path.abspath(__file__))]
    if (_hidden := PathFinder.find_spec(__name__, _others)) and _hidden.loader:  # The user's own still has to run.
        _hidden.loader.exec_module(module_from_spec(_hidden))

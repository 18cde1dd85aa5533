"""A word to the user when numba starts to compile, since the wait would pass for a hang."""

from functools import cache
from typing import Any

from numba.core import event

from .progress import say

MESSAGE = "phasebench is compiling its numerical code. This can take a minute, and the result is kept for later runs."


class _Listener(event.Listener):
    has_spoken = False

    def on_start(self, event: Any) -> None:
        function = event.data["dispatcher"]
        if not self.has_spoken and function.py_func.__module__.startswith("phasebench.") and function.stats.cache_path:
            self.has_spoken = True
            say(MESSAGE)

    def on_end(self, event: Any) -> None: ...


@cache
def announce_compiling() -> None:
    event.register("numba:compile", _Listener())

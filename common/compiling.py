"""What happens when numba starts to compile: a word to the user, since the wait would pass for a hang, and help."""

import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from typing import Any

from joblib import cpu_count
from numba.core import event

from .parallel import in_background
from .progress import say

MESSAGE = "phasebench is compiling its numerical code. This can take a minute, and the result is kept for later runs."


class _FirstCompilation(event.Listener):
    """It acts once, at the first of our functions whose code will be kept."""

    has_acted = False

    def act(self) -> None:
        say(MESSAGE)

    def on_start(self, event: Any) -> None:
        function = event.data["dispatcher"]
        if not self.has_acted and function.py_func.__module__.startswith("phasebench.") and function.stats.cache_path:
            self.has_acted = True
            self.act()

    def on_end(self, event: Any) -> None: ...


@cache
def announce_compiling() -> None:
    event.register("numba:compile", _FirstCompilation())


@contextmanager
def helped_by(examples: Callable[[], None]) -> Iterator[None]:
    """If this process has to compile within it, another runs those examples meanwhile. They share the cache."""
    parent = os.getpid()
    with ExitStack() as helpers:

        class Helped(_FirstCompilation):
            def act(self) -> None:
                if os.getpid() == parent and cpu_count() > 1:
                    helpers.enter_context(in_background(examples))

        with event.install_listener("numba:compile", Helped()):
            yield

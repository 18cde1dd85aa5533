"""One thread for linear algebra. On small matrices more gain nothing, and on a busy machine they hold each other up."""

import os
import sys
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
from functools import lru_cache

from threadpoolctl import ThreadpoolController

MOST_ON_ONE_THREAD = 50
"""Oscillators. A second thread begins to pay at about a hundred."""
_lock = threading.Lock()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_lock.acquire, after_in_parent=_lock.release, after_in_child=_lock.release)


@contextmanager
def one_thread() -> Iterator[None]:
    """The caller has its own number of threads again afterwards. It also serves as a decorator."""
    with ExitStack() as limit:
        # A limit may hold for the whole process. A call that took another call's 1 for the user's setting would
        # restore it for good, so a library that has one thread already is left alone.
        with _lock:
            libraries = _libraries(len(sys.modules))
            if several := [library["filepath"] for library in libraries.info() if library["num_threads"] != 1]:
                limit.enter_context(libraries.select(filepath=several).limit(limits=1))
        yield


def threads_for(oscillators: int) -> AbstractContextManager[None]:
    return one_thread() if oscillators <= MOST_ON_ONE_THREAD else nullcontext()


@lru_cache(maxsize=1)
def _libraries(_modules: int) -> ThreadpoolController:
    """The search takes milliseconds, so it is repeated only after an import, which may have loaded another."""
    return ThreadpoolController().select(user_api="blas")

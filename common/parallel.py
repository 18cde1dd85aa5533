"""Independent pieces of work on several cores."""

import multiprocessing
import os
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import Any, TypeVar

from joblib import Parallel, cpu_count, delayed

from .progress import SWITCH, stage
from .threads import one_thread

T = TypeVar("T")
MOST_PROCESSES, MAX_WORKERS = 4, 1024
"""Those that the command takes unasked, and those that a user may ask for."""
FORKS = sys.platform == "linux"
"""A forked process has the libraries and the data already, and so starts at once. Only on Linux is that safe."""
_processes = ContextVar("processes", default=1)
_inherited: ContextVar[Sequence[Callable[[], Any]]] = ContextVar("works")


@contextmanager
def on_spare_cores() -> Iterator[None]:
    """Only the command says so. A user's program may have threads, and a workflow has its cores busy already."""
    token = _processes.set(min(cpu_count(), MOST_PROCESSES) if FORKS else 1)
    try:
        yield
    finally:
        _processes.reset(token)


def side_by_side(works: Sequence[Callable[[], T]], name: str, processes: int | None = None) -> list[T]:
    """The result of each, on one thread. They may run in other processes, so they must change nothing."""
    count = min(processes or _processes.get(), len(works))
    with one_thread(), stage(name):
        if count <= 1 or multiprocessing.current_process().daemon:  # A daemon may have no children.
            return [work() for work in works]
        if not FORKS:
            spawned: Any = Parallel(count, "loky", max_nbytes=None)
            return spawned(map(delayed(_quietly), works))
        token = _inherited.set(works)
        try:  # The pool of joblib takes a tenth of a second to close.
            with ProcessPoolExecutor(count, multiprocessing.get_context("fork"), _end_with_parent) as pool:
                return list(pool.map(_quietly, range(len(works))))
        except BrokenProcessPool:
            raise ChildProcessError("a process that shared the work was killed, perhaps for want of memory") from None
        finally:
            _inherited.reset(token)


@contextmanager
def in_background(work: Callable[[], None]) -> Iterator[None]:
    """Work that is of use but not needed. Nothing is heard of it, and it is stopped at the end."""
    context: Any = multiprocessing.get_context("fork" if FORKS else "spawn")
    (process := context.Process(target=_unheard, args=[work], daemon=True)).start()
    try:
        yield
    finally:
        process.terminate()
        process.join()


def _unheard(work: Callable[[], None]) -> None:
    _end_with_parent()
    with suppress(Exception), warnings.catch_warnings(action="ignore"):
        _quietly(work)


def _end_with_parent() -> None:
    """Silently at an interrupt, and also if the parent is killed."""
    parent: Any = multiprocessing.parent_process()
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    threading.Thread(target=lambda: (parent.join(), os._exit(1)), daemon=True).start()


def _quietly(work: int | Callable[[], Any]) -> Any:
    os.environ[SWITCH] = "0"
    with one_thread():
        return (_inherited.get()[work] if isinstance(work, int) else work)()

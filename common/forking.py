"""Independent pieces of work on all cores, in a process that is ours to fork."""

import multiprocessing
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

from .progress import SWITCH, counted
from .threads import one_thread

T = TypeVar("T")
MOST_PROCESSES = 4
_is_allowed = ContextVar("is_allowed", default=False)
_works: list[Callable[[], Any]] = []


def available_cores() -> int:
    return (len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()) or 1


@contextmanager
def may_fork() -> Iterator[None]:
    """Only the command says so. A user's program may have threads, and a workflow has its cores busy already."""
    token = _is_allowed.set(sys.platform == "linux")
    try:
        yield
    finally:
        _is_allowed.reset(token)


def side_by_side(works: Sequence[Callable[[], T]], name: str) -> list[T]:
    """The result of each, on one thread. They may run in other processes, so they must change nothing."""
    processes = min(available_cores(), len(works), MOST_PROCESSES)
    with one_thread():
        if not _is_allowed.get() or processes < 2:
            return [work() for work in counted(works, name)]
        _works[:] = works
        try:
            with ProcessPoolExecutor(processes, multiprocessing.get_context("fork")) as pool:
                results = pool.map(_run, range(len(works)))
                return [next(results) for _ in counted(works, name)]
        finally:
            _works.clear()


def _run(place: int) -> Any:
    os.environ[SWITCH] = "0"
    _is_allowed.set(False)
    return _works[place]()

"""Timing two ways of doing the same work."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..workflow.cost import measured


@dataclass(frozen=True)
class SpeedRow:
    """``agree(ours, theirs)`` checks the two answers. ``target`` is for their time over ours."""

    work: str
    ours: Callable[[], Any]
    beside: str
    theirs: Callable[[], Any]
    agree: Callable[[Any, Any], bool]
    target: str = ""
    threads: int = 1
    least_runs: int = 2
    """Of ours. One is enough for long work, if theirs has warmed it up."""


def within(tolerance: float) -> Callable[[Any, Any], bool]:
    return lambda ours, theirs: np.shape(ours) == np.shape(theirs) and np.allclose(ours, theirs, rtol=0, atol=tolerance)


def best_time(work: Callable[[], Any], least_runs: int = 2) -> tuple[float, float, Any]:
    """The least of up to 20 timings in about a second, so that the first warms up; the peak in MB; and the result."""
    timings: list[float] = []
    result = None
    with measured() as cost:
        while len(timings) < 20 and (len(timings) < least_runs or sum(timings[least_runs - 1 :]) < 1):
            start = time.perf_counter()
            result = work()
            timings.append(time.perf_counter() - start)
    return min(timings), cost["peak_mb"], result

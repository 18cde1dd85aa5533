"""Work shared among processes, from any script or notebook."""

import multiprocessing
import os
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from types import ModuleType
from typing import Any

from ...common.progress import SWITCH
from ...common.threads import one_thread

START_METHOD = "fork" if sys.platform == "linux" else "spawn"


def in_processes(work: Callable[[Any], Any], shares: Sequence[Any]) -> list[Any]:
    """``work`` on each share, in a process each. It must be a function of this package, or a partial of one."""
    with ProcessPoolExecutor(len(shares), multiprocessing.get_context(START_METHOD)) as pool:
        # A spawned process would first run the caller's script, which starts processes again unless it has a
        # __main__ guard. The work needs nothing from that script, so it is hidden while the processes start.
        script, sys.modules["__main__"] = sys.modules["__main__"], ModuleType("__main__")
        try:
            results = pool.map(partial(_on_one_thread, work), shares)
        finally:
            sys.modules["__main__"] = script
        return list(results)


def _on_one_thread(work: Callable[[Any], Any], share: Any) -> Any:
    os.environ[SWITCH] = "0"
    with one_thread():
        return work(share)

"""The time and memory of a piece of work."""

import re
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def measured() -> Iterator[dict[str, float]]:
    """Yield a dict that gets ``seconds`` and ``peak_mb``: the whole process's peak, where Linux can reset it."""
    cost = {"seconds": float("nan"), "peak_mb": float("nan")}
    try:
        Path("/proc/self/clear_refs").write_text("5")
        status = Path("/proc/self/status")
    except OSError:
        status = None
    start = time.perf_counter()
    yield cost
    cost["seconds"] = time.perf_counter() - start
    if status and (peak := re.search(r"VmHWM:\s*(\d+) kB", status.read_text())):
        cost["peak_mb"] = int(peak[1]) / 1000

"""What the compiled kernels share."""

import hashlib
import math
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from numba import njit

F = TypeVar("F", bound=Callable[..., Any])

_VERSION = hashlib.sha256(Path(__file__).read_bytes()).hexdigest()[:8]
_SINE = tuple((-1) ** k / math.factorial(2 * k + 1) for k in range(9, -1, -1))
_COSINE = tuple((-1) ** k / math.factorial(2 * k) for k in range(10, -1, -1))


def kernel(function: F) -> F:
    """Compile and cache a function, letting sums be reordered so that its loops vectorise.

    numba's cache notices an edit to the function's own file only. So a kernel may call kernels of its own
    file and of this one, whose hash goes into the cache's name, and no others.
    """
    function.__qualname__ += f"_{_VERSION}"
    compiled: Any = njit(cache=True, nogil=True, fastmath={"reassoc", "contract"}, error_model="numpy")(function)
    return compiled


@njit(fastmath={"contract"}, forceinline=True, error_model="numpy")
def sincos(angle: float) -> tuple[float, float]:
    """Sine and cosine, as exact as the angle itself. It has no branch or call, so loops over it vectorise."""
    turns = angle * (1 / (2 * np.pi))
    half = np.pi * (turns - np.rint(turns))
    square, s, c = half * half, 0.0, 0.0
    for coefficient in _SINE:
        s = s * square + coefficient
    for coefficient in _COSINE:
        c = c * square + coefficient
    s *= half
    return 2 * s * c, (c - s) * (c + s)

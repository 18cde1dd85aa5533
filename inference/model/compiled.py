"""What the compiled kernels share."""

import hashlib
import math
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from numba import njit
from numba.extending import register_jitable

from ...common.compiling import announce_compiling

F = TypeVar("F", bound=Callable[..., Any])

_VERSION = hashlib.sha256(Path(__file__).read_bytes()).hexdigest()[:8]
_SINE = tuple((-1) ** k / math.factorial(2 * k + 1) for k in range(9, -1, -1))
_COSINE = tuple((-1) ** k / math.factorial(2 * k) for k in range(10, -1, -1))
_TANGENT = math.tan(math.pi / 8)
_ARCTANGENT = tuple(
    np.polynomial.Chebyshev.interpolate(lambda square: np.arctan(square**0.5) / square**0.5, 10, [0, _TANGENT**2])
    .convert(kind=np.polynomial.Polynomial)
    .coef[::-1]
    .tolist()
)
_OPTIONS: Any = {"fastmath": {"reassoc", "contract"}, "error_model": "numpy", "no_cfunc_wrapper": True}
_INLINED: Any = {"fastmath": {"contract"}, "forceinline": True, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: F) -> F:
    """Compile and cache a function, letting sums be reordered so that its loops vectorise.

    numba's cache notices an edit to the function's own file only. So a kernel may call `inner` functions of its
    own file and those of this one, whose hash goes into the cache's name, and no others.

    A kernel is plain loops, because an expression on whole arrays can take seconds to compile. A whole number that is
    written out in a call to an inner function compiles that one anew, unless it is wrapped in ``np.intp``.
    """
    announce_compiling()
    function.__qualname__ += f"_{_VERSION}"
    options = _OPTIONS | {"nogil": True}
    try:
        compiled: Any = njit(cache=True, **options)(function)
    except RuntimeError:  # Neither the install nor the user's cache folder can be written to.
        compiled = njit(**options)(function)
    else:
        _save_one_at_a_time(getattr(compiled, "_cache", None))
    return compiled


def inner(function: F) -> F:
    """A part of a kernel. It needs no entry from Python and no cache of its own, which take time to compile."""
    return register_jitable(**_OPTIONS)(function)


def _save_one_at_a_time(cache: Any) -> None:
    """Two processes that save different signatures at once would give both the same file in numba's cache."""
    if sys.platform == "win32" or not hasattr(cache, "save_overload"):
        return
    import fcntl

    save = cache.save_overload

    def locked(*arguments: Any) -> None:
        with open(__file__, "rb") as lock:
            with suppress(OSError):  # Some network file systems have no such locks.
                fcntl.flock(lock, fcntl.LOCK_EX)
            save(*arguments)

    cache.save_overload = locked


@njit(**_INLINED)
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


@njit(**_INLINED)
def arctan2(y: float, x: float) -> float:
    """NumPy's function in a form that vectorises. The angle is taken from the nearest axis or diagonal."""
    low, high = min(abs(x), abs(y)), max(abs(x), abs(y))
    is_diagonal = low > _TANGENT * high
    tangent = (low - high if is_diagonal else low) / (low + high if is_diagonal else high + 1e-300)
    square, angle = tangent * tangent, 0.0
    for coefficient in _ARCTANGENT:
        angle = angle * square + coefficient
    angle = angle * tangent + (np.pi / 4 if is_diagonal else 0.0)
    angle = np.pi / 2 - angle if abs(y) > abs(x) else angle
    return math.copysign(np.pi - angle if x < 0 else angle, y)

"""Work that many settings of one method would each repeat on the same record."""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

import numpy as np

T = TypeVar("T")
_kept: ContextVar[dict[Hashable, Any] | None] = ContextVar("kept", default=None)


@contextmanager
def sharing() -> Iterator[None]:
    """Within it, `shared` keeps what it makes. Nobody may change those results, or the data."""
    token = _kept.set({})
    try:
        yield
    finally:
        _kept.reset(token)


def shared(make: Callable[[], T], data: np.ndarray, *rest: Hashable) -> T:
    """What ``make`` gives, which must follow from the ``data`` and the ``rest`` alone.

    The data are known by their place in memory. They are kept too, so that no others can take that place.
    """
    if (kept := _kept.get()) is None:
        return make()
    key = data.ctypes.data, data.shape, data.strides, *rest
    if key not in kept:
        kept[key] = make(), data
    return kept[key][0]

"""Work that many settings of one method would each repeat on the same record."""

import hashlib
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

import numpy as np

T = TypeVar("T")
_kept: ContextVar[dict[Hashable, Any] | None] = ContextVar("kept", default=None)


@contextmanager
def sharing() -> Iterator[None]:
    """Within it, `shared` keeps what it makes. Nobody may change those results."""
    token = _kept.set({})
    try:
        yield
    finally:
        _kept.reset(token)


def shared(make: Callable[[], T], data: np.ndarray, *rest: Hashable) -> T:
    """What ``make`` gives, which must follow from the ``data`` and the ``rest`` alone."""
    if (kept := _kept.get()) is None:
        return make()
    key = hashlib.sha256(np.ascontiguousarray(data).data).digest(), data.shape, *rest
    if key not in kept:
        kept[key] = make()
    return kept[key]

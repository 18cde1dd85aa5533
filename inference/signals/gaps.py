"""Missing samples in a signal."""

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats


def runs(mask: NDArray[np.bool_]) -> list[tuple[int, int]]:
    """The (start, stop) of each run of True."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def bridge(signal: Floats) -> Floats:
    """Fill missing samples with a straight line between their neighbours."""
    known = np.isfinite(signal)
    if known.all():
        return signal
    return np.interp(np.arange(len(signal)), np.flatnonzero(known), signal[known])

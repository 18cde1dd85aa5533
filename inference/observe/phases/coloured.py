"""What a record of phases says of an equation whose residuals are not white."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ....common.arrays import Floats, Integers
from ..likelihood import FixedEvidence, Observations, window_evidence
from ..windows import WindowResult
from .blocks import BlockSums


@dataclass(frozen=True)
class ColouredEvidence(FixedEvidence):
    """Its blocks are whole windows, since only those show the spectrum of the noise.

    ``means`` has the estimate of each window, or NaN, and ``sums`` gives the plain sums in short cells.
    """

    means: Floats
    sums: Callable[[], BlockSums]

    def cells(self) -> list[FixedEvidence]:
        """The short cells of a window add up to its own estimate.

        They are not weighted by its precision, which is highest where a chance timing has let the fit absorb the noise.
        """
        sums, count = self.sums(), len(self.means)
        holder = np.minimum((np.arange(len(sums.count)) + 0.5) * sums.length // self.length, count - 1).astype(np.intp)
        known = np.isfinite(self.means.sum(axis=1))
        fitted = np.einsum("bij,bj->bi", sums.G, np.where(known[:, None], self.means, 0)[holder])

        def in_window(values: Floats) -> Floats:
            """Their mean for one sample, in the window of each cell."""
            totals = np.zeros((count, *values.shape[1:]))
            np.add.at(totals, holder, values)
            return (totals.T / np.maximum(np.bincount(holder, sums.count, count), 1)).T[holder]

        weight = known[holder] / (np.maximum(in_window(sums.V) - in_window(sums.B[:, 0]) ** 2, 0) + 1e-20)
        scores = weight[:, None] * (sums.B - sums.count[:, None] * in_window(sums.B - fitted))
        cells = Observations(weight[:, None, None] * sums.G, scores)
        return [self, FixedEvidence(sums.length, self.offset, self.size, False, cells)]


def coloured_evidence(
    windows: Sequence[WindowResult], length: int, members: Integers, offset: float, sums: Callable[[], BlockSums]
) -> ColouredEvidence:
    whole = window_evidence(windows, length, members, offset, is_white=False)
    means = np.array([window.dynamics[members] for window in windows]) - offset * (members == members[0])
    means[~whole.fixed.J.any(axis=(1, 2))] = np.nan
    return ColouredEvidence(length, offset, len(members), False, whole.fixed, means, sums)

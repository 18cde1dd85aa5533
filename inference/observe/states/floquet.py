"""The linear motion near a cycle, for many Jacobians side by side."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ....common.arrays import Floats


@dataclass(frozen=True)
class Motion:
    """The cycle is cut into cells of equal length. Arrays have the shape (models, cells, variables, variables).

    A small displacement at the start of a cell becomes ``carried`` times that at its end. A force of 1 that acts
    throughout the cell leaves a displacement of ``forced`` times the cell's duration. ``tangents`` are at the starts.
    """

    carried: Floats
    forced: Floats
    tangents: Floats

    @cached_property
    def _onward(self) -> Floats:
        """``carried`` from each cell to the end of the cycle, with the cells first."""
        onward = [self.carried[:, -1]]
        for cell in range(self.carried.shape[1] - 2, -1, -1):
            onward.append(np.clip(onward[-1] @ self.carried[:, cell], -1e100, 1e100))
        return np.array(onward[::-1])

    @property
    def is_stable(self) -> np.ndarray:
        """For each model, whether every displacement across the cycle dies away."""
        across = np.eye(len(start := self.tangents[0])) - np.outer(start, start) / (start @ start)
        return np.abs(np.linalg.eigvals(across @ self._onward[0])).max(axis=1) < 1

    @property
    def gradients(self) -> Floats:
        """Of the isochrons' phase at the start of each cell, shape (models, cells, variables).

        It is the one reading of a displacement that the motion leaves unchanged, and a step along the cycle reads 1.
        """
        left = self._onward[0] - np.eye(len(start := self.tangents[0]))
        first = np.linalg.pinv(left @ left.swapaxes(1, 2) + np.outer(start, start)) @ start
        return np.einsum("mi,cmij->mcj", first, self._onward)

    @property
    def responses(self) -> Floats:
        """What a force of 1 on each variable adds to the phase velocity in each cell."""
        return np.einsum("mci,mcij->mcj", np.roll(self.gradients, -1, axis=1), self.forced)

    def over(self, cells: int, noise: Floats) -> tuple[Floats, Floats, Floats]:
        """``carried`` and ``forced`` over so many cells from each, and the covariance that ``noise`` leaves there.

        ``noise`` is what each model's would add up to in that time, if nothing moved.
        """
        added = self.forced @ noise[:, None] @ self.forced.swapaxes(-1, -2)
        carried, forced, spread = self.carried, self.forced, added
        for step in range(1, cells):
            onward = np.roll(self.carried, -step, axis=1)
            carried, forced = onward @ carried, onward @ forced + np.roll(self.forced, -step, axis=1)
            spread = onward @ spread @ onward.swapaxes(-1, -2) + np.roll(added, -step, axis=1)
        return carried, forced / cells, spread / cells


def motion(jacobians: Floats, tangents: Floats) -> Motion:
    """From Jacobians per radian in the middle of each cell. Only what they do across the cycle counts."""
    step = jacobians * (2 * np.pi / len(tangents))
    even = np.eye(tangents.shape[1]) + step @ step / 12
    forced = np.linalg.inv(even - step / 2)  # Padé's form of the exponential, which stays stable for a stiff field.
    carried = forced @ (even + step / 2)
    missed = np.roll(tangents, -1, axis=0) - np.einsum("mcij,cj->mci", carried, tangents)
    along = tangents / (tangents**2).sum(axis=1, keepdims=True)
    return Motion(carried + missed[..., None] * along[:, None], forced, tangents)

"""Wiener increments that describe the same path when the step is halved."""

import numpy as np

from ..common.arrays import Floats


class WienerPath:
    """Increments over ``substeps`` equal steps in each sampling interval ``h``.

    Each factor 2 in ``substeps`` is one Brownian-bridge refinement with a generator of its own. So doubling
    ``substeps`` keeps the path, and the path does not depend on how many samples are drawn at a time.
    """

    def __init__(self, seed: np.random.SeedSequence, dimensions: int, h: float, substeps: int) -> None:
        halvings = (substeps & -substeps).bit_length() - 1
        self._coarse = substeps >> halvings
        self._dimensions, self._step = dimensions, h / self._coarse
        self._generators = [np.random.default_rng(child(seed, level)) for level in range(halvings + 1)]

    def draw(self, samples: int) -> Floats:
        """The next increments, shape (samples · substeps, dimensions)."""
        first, *bridges = self._generators
        step = self._step
        increments = first.normal(scale=np.sqrt(step), size=(samples * self._coarse, self._dimensions))
        for generator in bridges:
            bend = generator.standard_normal(increments.shape)
            bend *= np.sqrt(step) / 2
            increments /= 2
            halves = np.empty((len(increments), 2, self._dimensions))
            for column in range(self._dimensions):  # Long loops: numpy is slow over a short last axis.
                np.add(increments[:, column], bend[:, column], out=halves[:, 0, column])
                np.subtract(increments[:, column], bend[:, column], out=halves[:, 1, column])
            increments = halves.reshape(-1, self._dimensions)
            step /= 2
        return increments


def child(seed: np.random.SeedSequence, index: int) -> np.random.SeedSequence:
    """An independent seed. Unlike ``spawn``, asking twice gives the same one."""
    return np.random.SeedSequence(seed.entropy, spawn_key=(*seed.spawn_key, index))

"""The motion of one oscillator near its cycle, as a function of one vector of parameters."""

import numpy as np

from ....common.arrays import Floats
from .cycle import Cycle
from .field import jacobians
from .floquet import Motion, motion
from .kalman import Models

CELLS = 96
"""Into which the cycle is cut, at least."""
MODES = 5
"""For each variable, so many ways in which the Jacobian may differ from its mean are left to the data."""
DAMPING = 0.3
"""Per radian. One more way is an even damping, in units of this."""


class NearCycle:
    """The parameters are, in turn: the logarithms of each variable's measurement noise, of the noise of the phase and
    of the rate, and of the noise that drives each variable; how those last correlate; and the modes of the Jacobian.

    Their prior has this ``centre`` and ``widths``. Arrays of them have one row for each model.
    """

    def __init__(self, cycle: Cycle, scatter: Floats, count: int, diffusion: float, velocity: float, h: float) -> None:
        """``count`` samples, ``h`` seconds apart, have the variances ``scatter`` about the cycle."""
        self.cycle, self.size, self._h = cycle, len(scatter), h
        steps = round(2 * np.pi / velocity / h)
        self._cells_a_step = -(-CELLS // steps)
        cells = self._cells_a_step * steps
        self.middles = (np.arange(cells) + 0.5) * 2 * np.pi / cells
        self._tangents = cycle.at(self.middles - np.pi / cells)[1]
        self._jacobian, self._modes, self._draws = self._principal_modes(1.5 * np.sqrt(2 * scatter.mean() / count))
        self._lower = np.tril_indices(self.size, -1)
        levels = np.log([*scatter, diffusion / 3, 1e-9 * velocity**3, *[diffusion / 3] * self.size])
        rest = [1.5] * len(self._lower[0]) + [1.0] * len(self._modes)
        self.centre = np.append(levels, np.zeros(len(rest)))
        self.widths = np.array([*[4.0] * self.size, 3, 6, *[3] * self.size, *rest])

    def starts(self) -> Floats:
        """Parameters from which a search may set out. The rate of the first one wanders most."""
        dampings, count = [1, 0.5, 2, 4, 12], len(self._modes) - 1
        modes = np.vstack([np.outer(dampings, np.eye(count + 1)[-1]), np.insert(self._draws[:7], count, 1, axis=1)])
        starts = np.tile(self.centre, (3, len(modes), 1))
        starts[:, :, -len(self._modes) :] = modes
        starts[:, :, self.size + 1] += np.log([[1e5], [1e3], [1]])
        return starts.reshape(-1, len(self.centre))

    def motion(self, parameters: Floats) -> Motion:
        jacobian = self._jacobian + np.tensordot(parameters[:, -len(self._modes) :], self._modes, 1)
        return motion(jacobian, self._tangents)

    def models(self, parameters: Floats, moving: Motion) -> Models:
        size, h = self.size, self._h
        mixing = np.tile(np.eye(size), (len(parameters), 1, 1))
        mixing[:, *self._lower] = parameters[:, 2 * size + 2 : -len(self._modes)]
        noise = (mixing * np.exp(parameters[:, None, size + 2 : 2 * size + 2])) @ mixing.swapaxes(1, 2)
        variances = np.exp(parameters[:, : size + 2]) * [*[1] * size, h, h]
        tables = *moving.over(self._cells_a_step, noise * h), variances
        return Models(*(np.ascontiguousarray(np.moveaxis(table, 0, -1)) for table in tables))

    def _principal_modes(self, error: float) -> tuple[Floats, Floats, Floats]:
        """The mean of the Jacobians that the cycle allows, their chief modes, and each one's share of those."""
        draws, along = jacobians(self.cycle, self.middles, error), self.cycle.at(self.middles)[1]
        mean, along = draws.mean(axis=0), along / np.linalg.norm(along, axis=1, keepdims=True)
        across = (draws - mean) @ (np.eye(self.size) - along[:, :, None] * along[:, None])
        # Where the motion is stiff, a change of the Jacobian matters little.
        weighed = (across / (1 + np.linalg.norm(mean, axis=(1, 2), keepdims=True))).reshape(len(draws), -1)
        shares = np.linalg.eigh(weighed @ weighed.T)[1][:, ::-1][:, : MODES * self.size] * np.sqrt(len(draws))
        damping = np.broadcast_to(-DAMPING * np.eye(self.size), (1, *mean.shape))
        return mean, np.vstack([np.tensordot(shares.T, across, 1) / len(draws), damping]), shares

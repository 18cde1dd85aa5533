"""The evolution-map index of direction (Rosenblum and Pikovsky).

Each phase's increment over a lag τ is fitted with the Fourier terms up to order 3 in either phase alone, and
φ_a ± φ_b. The influence on one phase is the RMS derivative c of its fit by the other phase, and the index is
(c_on_b − c_on_a) / (c_on_b + c_on_a). It is positive when a drives b.
"""

import numpy as np

from ...common.arrays import Floats
from ...common.threads import one_thread
from ..observe.phases import kernels

_WAVES = np.array([[0, 0], [1, 0], [2, 0], [3, 0], [0, 1], [0, 2], [0, 3], [1, 1], [1, -1]], dtype=np.intp)
_MULTIPLIERS = np.repeat(_WAVES, 2, axis=0)[1:]


@one_thread()
def evolution_index(a: Floats, b: Floats, lag: int) -> float:
    phases = np.stack([a, b])
    design = kernels.design(*kernels.on_circle(phases[:, :-lag].copy()), _WAVES, 0, len(a))
    increments = phases[:, lag:] - phases[:, :-lag]
    fit = np.linalg.lstsq(design @ design.T, design @ increments.T, rcond=1e-12)[0]
    on_a, on_b = np.linalg.norm(fit * _MULTIPLIERS[:, ::-1], axis=0)
    return float((on_b - on_a) / (on_b + on_a)) if on_a + on_b else np.nan

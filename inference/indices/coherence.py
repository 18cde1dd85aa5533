"""Mean phase coherence (Mormann et al.): R = |⟨exp(iψ)⟩|. It is 1 for a constant ψ and tends to 0 for a uniform one."""

import numpy as np

from ...common.arrays import Floats
from ..model.compiled import kernel, sincos


@kernel
def coherence(a: Floats, b: Floats, n: int, m: int) -> float:
    x = y = 0.0
    for t in range(len(a)):
        sin, cos = sincos(n * a[t] - m * b[t])
        x += cos
        y += sin
    return np.sqrt(x * x + y * y) / len(a)

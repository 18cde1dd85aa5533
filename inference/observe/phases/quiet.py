"""The mean rate of a block, taken chiefly from its quiet moments.

The phase of a limit cycle is noisier whenever its amplitude is low. Weighting each step by the noise just before it
gives a better mean rate. The terms' variation within a block keeps even weights, since a coupling too acts more on a
low amplitude, and would come out weaker than its average.
"""

import numpy as np

from ....common.arrays import Floats
from ...model.compiled import kernel

MEMORY = 12
"""The steps over which the noise is judged."""
FLOOR = 0.2
"""This share of the typical variance is added, so that no step counts for much by luck."""
TESTED = 50_000


def is_uneven(velocity: Floats, least: float) -> bool:
    """Whether the sizes of nearby steps correlate by at ``least`` so much, and beyond chance."""
    sizes = np.abs(np.diff(velocity[:TESTED]))
    sizes = sizes[np.isfinite(sizes)]
    if len(sizes) < 20 * MEMORY:
        return False
    sizes -= sizes.mean()
    return bool(sizes[3:] @ sizes[:-3] > max(least, 5 / np.sqrt(len(sizes))) * (sizes @ sizes))


def with_quiet_mean(design: Floats, v: Floats, G: Floats, B: Floats, V: Floats) -> tuple[Floats, Floats, Floats]:
    """A block's sums with its plain mean replaced by the weighted one, which counts for as much as it is more exact.

    ``design`` has shape (blocks, columns, steps), and is 0 at a missing step, as is the velocity ``v``.
    """
    known, flat = design[:, 0], v.ravel()
    # Differences leave the drift out. That of a step and the next is independent of the step's weight.
    ahead = (np.diff(flat, append=0) ** 2 * np.append(known.ravel()[1:], 0)).reshape(v.shape) * known
    typical = np.median(ahead[ahead > 0]) if ahead.any() else 1.0
    weights = _weights(ahead.ravel(), 2 * typical).reshape(v.shape) * known
    count, total = G[:, 0, 0], weights.sum(axis=1) + 1e-300
    weights /= total[:, None]
    exact = (ahead.sum(axis=1) + typical) / ((weights**2 * ahead).sum(axis=1) * count**2 + typical)
    plain = np.column_stack([G[:, 0], B[:, 0]]) / np.sqrt(np.maximum(count, 1))[:, None]
    quiet = np.column_stack([(design @ weights[:, :, None])[:, :, 0], (weights * v).sum(axis=1)])
    quiet *= np.sqrt(count * exact)[:, None]
    change = quiet[:, :, None] * quiet[:, None] - plain[:, :, None] * plain[:, None]
    return G + change[:, :-1, :-1], B + change[:, :-1, -1], V + change[:, -1, -1]


@kernel
def _weights(ahead: Floats, typical: float) -> Floats:
    weights, level = np.empty(len(ahead)), typical
    for t in range(len(ahead)):
        if t > 1 and ahead[t - 2] > 0:
            level += (ahead[t - 2] - level) / MEMORY
        weights[t] = typical / (level + FLOOR * typical)
    return weights

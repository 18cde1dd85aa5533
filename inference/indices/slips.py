"""Phase slips: whole turns of ψ."""

import numpy as np

from ...common.arrays import Floats, Integers
from ..model.compiled import kernel


def slips(psi: Floats) -> tuple[Integers, Integers]:
    """The sample at which each slip is complete, and its sign.

    The plateaus are the circular mean of ψ plus whole turns. A slip counts when ψ reaches the next plateau, so
    jitter about the barrier between two counts for nothing.
    """
    turns = (psi - np.angle(np.exp(1j * psi).mean())) / (2 * np.pi)
    changes = _plateau_changes(turns)
    where = np.flatnonzero(changes)
    return where, changes[where]


@kernel
def _plateau_changes(turns: Floats) -> Integers:
    changes, plateau = np.zeros(len(turns), np.intp), np.rint(turns[0])
    for t in range(len(turns)):
        changes[t] = int(turns[t] - plateau)
        plateau += changes[t]
    return changes

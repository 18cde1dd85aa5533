"""s(c): whether a return map has a stable fixed point (the paper's Appendix A).

The appendix moves along ψ by 0.8 of the Newton step for F = M(ψ) − ψ, with F′ by finite difference.
Where F is flat that step can jump
two close roots, so it is bounded here. The search starts at an observed state, where the posterior is best
known, and moves the way the flow does. All flows are searched together.
"""

import numpy as np

from ....common.arrays import Floats
from .torus import Flow

NEWTON_SHARE = 0.8
MIN_STEP, MAX_STEP = 0.004, 0.4


def verdicts(flow: Flow) -> Floats:
    """For each flow 1 if it locks, 0 if not, and NaN if dζ/dt ≤ 0 on the way, so that there is no map."""
    is_locked = np.zeros(flow.rates.shape[2])
    # A detuning beyond all other terms together never lets ψ rest. Most of a scan over ratios ends here.
    sizes = [np.hypot(flow.rates[1:, part], flow.rates[1:, part + 1]).sum(axis=0) for part in (0, 2)]
    active = np.flatnonzero(~((np.abs(flow.rates[0, 0]) > sizes[0]) & (flow.rates[0, 2] > sizes[1])))
    flow, psi = flow.only(active), np.zeros(len(active))
    F, reach = flow.advance(psi)
    # Copies of a locked orbit lie 2π apart in ψ, so one of them crosses between the first trajectory and
    # its own copy. Searching that far is as good as searching the map's whole period of 4π·n·m.
    way, limit = np.where(F < 0, -1.0, 1.0), 2 * np.pi + np.minimum(reach, 4 * np.pi)
    slope = (flow.advance(psi + MIN_STEP)[0] - F) / MIN_STEP
    while len(active):
        step = np.where(slope < 0, NEWTON_SHARE * np.abs(F) / np.maximum(-slope, 1e-300), MAX_STEP)
        # M keeps the order of points, so there is no root between ψ and M(ψ) however far apart they are.
        step = way * np.maximum(np.clip(step, MIN_STEP, MAX_STEP), np.abs(F))
        psi, before = psi + step, F
        F = flow.advance(psi)[0]
        crossed = way * F < 0
        slope = (F - before) / step
        stable = np.abs(1 + slope) < 1
        broken = np.isnan(F + before)
        is_locked[active] = np.where(broken, np.nan, crossed & stable)
        going = ~crossed & ~broken & (np.abs(psi) < limit)
        if not going.all():
            flow = flow.only(going)
            active, psi, F, slope = active[going], psi[going], F[going], slope[going]
            way, limit = way[going], limit[going]
    return is_locked

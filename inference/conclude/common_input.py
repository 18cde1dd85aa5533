"""The trace of a rhythm that drives two oscillators and was not recorded.

A driver θ adds about sin(θ − φ_a) to one rate and sin(θ − φ_b) to the other. The model explains the mean of each as a
link, and leaves the rest. The product of the two rests then holds cos(φ_a − φ_b), whichever of them is taken a step
later. A real link leaves nothing of the kind, or with a delay leaves it in one order only.
"""

import itertools

import numpy as np

from ...common.arrays import Floats
from ..model.basis import Link
from ..model.flags import Flag
from ..observe.windows import typical_velocity, with_uncertainty
from ..track.rows import Rows

MAX_SIZE = 12
MAX_RATIO = 1.5
"""Of two rates. A driver fakes a link only if it pulls on both, and so only if they are close."""
STEPS_A_CYCLE, FITTED_STEPS, SUMMED_STEPS, FEWEST_SUMS = 2, 400, 20, 10
LEAST_CORRELATION, LEAST_ERRORS = 0.05, 3.5
"""In both orders, the trace must be this large, and this many standard errors."""


def links_with_common_input(rows: Rows, phases: Floats, fs: float) -> list[Link]:
    """Both links of each pair that shows the trace over the whole record."""
    if rows.basis.size > MAX_SIZE or not with_uncertainty(rows.results):
        return []
    pairs = common_inputs(phases, np.abs(typical_velocity(rows.results)) / fs)
    # Mixing between two sensors leaves the same trace, and has a flag of its own.
    mixed = {link for result in rows.results for link, doubt in result.doubts.items() if Flag.CROSSTALK in doubt}
    return [link for a, b in pairs for link in (((a,), b), ((b,), a)) if link not in mixed]


def common_inputs(phases: Floats, rates: Floats) -> list[tuple[int, int]]:
    """``rates`` are in radians a sample."""
    pairs, close = [], (rates < MAX_RATIO * rates[:, None]) & (rates[:, None] < MAX_RATIO * rates)
    for a, b in itertools.combinations(range(len(rates)), 2):
        every = max(round(2 * np.pi / STEPS_A_CYCLE / max(rates[a], rates[b], 1e-9)), 1)
        if close[a, b] and len(phases) // every > SUMMED_STEPS * FEWEST_SUMS:
            others = [i for i in np.flatnonzero(close[a] | close[b]).tolist() if i not in (a, b)]
            kept = phases[::every][:, [a, b, *others]]
            kept = np.where(np.isfinite(kept), kept, np.nan)
            left = _unexplained(kept, every * rates[[a, b]])
            turn = np.exp(1j * (kept[1:-1, 0] - kept[1:-1, 1]))
            if all(_follows(first[:-1] * second[1:], turn) for first, second in (left, left[::-1])):
                pairs.append((a, b))
    return pairs


def _unexplained(kept: Floats, typical: Floats) -> Floats:
    """The steps of the first two phases, less what their links and a slow drift explain. Each has variance 1."""
    steps = np.angle(np.exp(1j * (np.diff(kept[:, :2], axis=0) - typical)))
    pair, psi = kept[:-1, :2], kept[:-1, [0]] - kept[:-1, [1]]
    angles = np.hstack([pair, psi, 2 * psi, *(kept[:-1, 2:] - pair[:, [i]] for i in (0, 1))])
    known, left = np.flatnonzero(np.isfinite(angles).all(axis=1) & np.isfinite(steps).all(axis=1)), steps * np.nan
    for rows in np.array_split(known, max(len(known) // FITTED_STEPS, 1)) if len(known) > FITTED_STEPS / 2 else ():
        drift = np.vander(np.linspace(-1, 1, len(rows)), 4)
        design = np.hstack([drift, np.sin(angles[rows]), np.cos(angles[rows])])
        pair = steps[rows] - design @ np.linalg.lstsq(design.T @ design, design.T @ steps[rows], rcond=1e-10)[0]
        left[rows] = pair / (pair.std(axis=0) + 1e-9)
    return left.T


def _follows(product: Floats, turn: np.ndarray) -> bool:
    """Whether the product varies with the phase difference. Sums of neighbouring steps give the error."""
    known = np.flatnonzero(np.isfinite(product))
    known = known[: len(known) // SUMMED_STEPS * SUMMED_STEPS]
    if len(known) < SUMMED_STEPS * FEWEST_SUMS:
        return False
    product, turn = product[known] - product[known].mean(), turn[known] - turn[known].mean()
    sums = (product * turn).reshape(-1, SUMMED_STEPS).mean(axis=1)
    trace = sums.mean()
    error = (sums * np.exp(-1j * np.angle(trace))).real.std(ddof=1) / np.sqrt(len(sums))
    return bool(abs(trace) > max(LEAST_CORRELATION, LEAST_ERRORS * error))

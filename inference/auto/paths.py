"""The path model of one coefficient, chosen by evidence with the other coefficients held at their estimates.

Block b gives it a score t_b and a precision p_b. Each model's evidence is its marginal likelihood, relative to a
coefficient that is always zero.
"""

from dataclasses import dataclass, field

import numpy as np

from ..arrays import Floats
from ..compiled import kernel
from .steps import step_evidence
from .tuning import Tuning


@dataclass(frozen=True)
class Path:
    """A constant of prior ``variance``, plus a deviation x with Σ_j weights[j]·x[b + j] ~ N(0, changes[b]).

    A ``variance`` of 0 means no constant. ``start`` is the precision of the first values of a stationary deviation.
    """

    kind: str
    variance: float
    weights: tuple[float, ...] = ()
    changes: Floats = field(default_factory=lambda: np.empty(0))
    start: Floats | None = None


def constant_path(score: float, precision: float, tuning: Tuning) -> Path:
    """A spike at zero and a Gaussian slab, as the Gaussian prior that shrinks the estimate by as much."""
    z2 = score**2 / precision
    slab = max(tuning.slab_variance, z2)
    kept = 1 / (1 + np.sqrt(1 + slab) / tuning.slab_odds * np.exp(-z2 / 2 * slab / (1 + slab))) * slab / (1 + slab)
    kept = float(np.clip(kept, tuning.min_kept, 1 - 1e-9))
    return Path("constant", kept / (1 - kept) / precision)


def varying_paths(t: Floats, p: Floats, log_odds: float, sparse: bool, tuning: Tuning) -> list[tuple[float, Path]]:
    """Each kind of changing path at its best, with its log odds against a constant. A ``sparse`` one may be zero."""
    count, typical = len(t), p.mean()
    if count < 4 or not typical > 0:
        return []
    # Measured from the mean, so that the models differ in the shape of the path alone.
    mean, total = t.sum() / p.sum(), p.sum()
    t, starts = t - p * mean, np.unique(np.arange(tuning.spread_stretches) * count // tuning.spread_stretches)
    spread = (
        np.sum(np.add.reduceat(t, starts) ** 2 / np.maximum(np.add.reduceat(p, starts), 1e-300)) + tuning.slab_variance
    ) / total
    level = -np.log1p(spread * total) / 2
    constant = np.logaddexp(level, -(mean**2) * total / 2 - np.log(tuning.slab_odds)) if sparse else level

    # A path with a memory of L blocks averages over about that many.
    memory = np.geomspace(tuning.memory_range[0], min(count / 2, tuning.memory_range[1]), tuning.memories)
    found, one = [], np.ones_like(memory)
    for kind, weights, a1, a2 in (("walk", (-1, 1), 1, 0), ("trend", (1, -2, 1), 2, -1)):
        q = 1 / (typical * memory ** (2 * len(weights) - 2))
        evidence, share = _average(
            _evidence(t, p, a1 * one, a2 * one, q, spread * one, spread * one, spread + q * memory)
        )
        found.append((evidence, Path(kind, 0, weights, np.full(count - len(weights) + 1, np.exp(share @ np.log(q))))))
    if max(evidence for evidence, _ in found) + log_odds > constant - tuning.hopeless:
        found.append(_swing(t, p, spread, memory, tuning))
        gain, changes = step_evidence(t, p, spread, tuning.jump_cost, tuning.jump_slack, tuning.max_jumps)
        if changes.any():
            found.append((gain + level, Path("steps", 0, (-1, 1), changes + 1e-4 / total / count)))
    odds = {
        "walk": tuning.walk_odds,
        "trend": tuning.trend_odds,
        "swing": tuning.swing_odds,
        "steps": tuning.steps_odds,
    }
    return [(evidence + np.log(odds[path.kind]) + log_odds - constant, path) for evidence, path in found]


def _swing(t: Floats, p: Floats, spread: float, memory: Floats, tuning: Tuning) -> tuple[float, Path]:
    """A damped oscillator driven by noise, about a constant: smooth like a trend, but it comes back."""
    periods = np.geomspace(tuning.fastest_swing, max(memory[-1], 2), tuning.swing_periods)
    L, damping, size = (
        axis.ravel() for axis in np.meshgrid(periods, tuning.swing_dampings, np.geomspace(*tuning.swing_sizes))
    )

    def model(L: Floats, damping: Floats, size: Floats) -> tuple[Floats, ...]:
        a1, a2 = 2 * np.exp(-damping / L) * np.cos(np.sqrt(1 - damping**2) / L), -np.exp(-2 * damping / L)
        variance, correlation = size / (p.mean() * L), a1 / (1 - a2)
        return a1, a2, variance * (1 - a2**2) * (1 - correlation**2), variance, variance * correlation, variance

    a1, a2, q, variance, *_ = grid = model(L, damping, size)
    # The constant is taken at its mean, and charged for as far as the deviation leaves it known.
    unsure = 1 / p.sum() + np.minimum(variance, q / (1 - a1 - a2) ** 2 / len(t))
    evidence, share = _average(_evidence(t, p, *grid) - np.log1p(spread / unsure) / 2)
    chosen = model(*(np.exp(share @ np.log(axis)) for axis in (L, np.minimum(damping, 0.999), size)))
    a1, a2, q, variance, shared, _ = map(float, chosen)
    start = np.linalg.inv([[variance, shared], [shared, variance]])
    return evidence, Path("swing", np.inf, (-a2, -a1, 1), np.full(len(t) - 2, q), start)


def _average(evidence: Floats) -> tuple[float, Floats]:
    """The log of the mean evidence over a grid, and each point's share of it."""
    weights = np.exp(evidence - evidence.max())
    return float(evidence.max() + np.log(weights.mean())), weights / weights.sum()


@kernel
def _evidence(t: Floats, p: Floats, a1: Floats, a2: Floats, q: Floats, aa: Floats, ab: Floats, bb: Floats) -> Floats:
    """Kalman filters of x_b = a1·x_{b−1} + a2·x_{b−2} + N(0, q), one for each entry of those arrays.

    ``aa``, ``ab`` and ``bb`` are the prior covariance of the first value and the one before it.
    """
    total, product = np.zeros(len(q)), np.ones(len(q))
    now, last, aa, ab, bb = np.zeros(len(q)), np.zeros(len(q)), aa.copy(), ab.copy(), bb.copy()
    for block in range(len(t)):
        score, precision = t[block], p[block]
        for m in range(len(q)):
            surprise, shrink = score - precision * now[m], 1 / (1 + precision * aa[m])
            total[m] += now[m] * (score - precision * now[m] / 2) + surprise**2 * aa[m] * shrink / 2
            product[m] *= shrink
            a, b, c = aa[m] * shrink, ab[m] * shrink, bb[m] - ab[m] ** 2 * precision * shrink
            x, y = now[m] + a * surprise, last[m] + b * surprise
            now[m], last[m] = a1[m] * x + a2[m] * y, x
            aa[m], ab[m], bb[m] = (
                a1[m] ** 2 * a + 2 * a1[m] * a2[m] * b + a2[m] ** 2 * c + q[m],
                a1[m] * a + a2[m] * b,
                a,
            )
        if block % 16 == 15 or block == len(t) - 1:
            for m in range(len(q)):
                total[m], product[m] = total[m] + np.log(product[m]) / 2, 1.0
    return total

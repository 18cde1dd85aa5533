"""A coefficient whose course falls into pieces, averaged exactly over every way of cutting the record.

A piece lies at the resting level, at a level of its own, on a straight line, or on an arch that leaves the resting
level and returns to it. Three models mix these: steps, ramps and bursts. The sum over all cuts is the forward–backward
recursion of a product partition model.
"""

import numpy as np

from ....common.arrays import Floats
from ...model.compiled import inner, kernel
from .course import Course, Scores

SHARES = np.array([[0.4, 0.6, 0, 0], [0, 0.2, 0.8, 0], [0.45, 0.05, 0, 0.5]])
"""For steps, ramps and bursts: the prior shares of pieces at rest, level, on a line and on an arch."""
CUTS = np.array([0.5, 2.0, 6.0, 15.0, 40.0])
"""The expected numbers of cuts in the record, over which each model is averaged."""
NEGLIGIBLE = 1e-6


def pieces(scores: Scores, guide: Course, variance: float) -> list[Course]:
    """``guide`` is the course under a more general model, and ``variance`` that of it about its mean."""
    count, tuning = len(scores.t), scores.tuning
    cell = np.arange(count) // -(-count // tuning.piece_cells)
    t, p = (np.bincount(cell, values).astype(float) for values in (scores.centred, scores.p))
    priors, rest = variance * np.array(tuning.piece_variances), _resting_level(scores, guide)
    rates = CUTS[len(t) / 4 > CUTS] / len(t)
    if not len(rates):
        return []
    best, relative = _all_pieces(t, p, rest, priors)
    courses = []
    for shares, odds in zip(SHARES, tuning.piece_odds, strict=True):
        evidence, chances = _chances(best, relative, shares, rates)
        # The resting level was taken from the data, and is paid for as one more level.
        evidence += np.log(odds) + scores.level * bool(shares[0]) - scores.against_change
        if evidence > guide.odds - tuning.hopeless:
            mean, spread = _moments(t, p, rest, priors, relative, shares, chances, 2 / scores.total)
            centres = np.bincount(cell, np.arange(count)) / np.bincount(cell)
            mean, spread = (np.interp(np.arange(count), centres, values) for values in (mean, spread))
            courses.append(Course(evidence, scores.mean + mean, spread))
    return courses


def _resting_level(scores: Scores, guide: Course) -> float:
    """Where the course spends most time, from its mean: the level of the blocks in which the guide is near its mode."""
    width = 2 * np.sqrt(np.median(guide.variance)) + 1e-300
    levels = np.quantile(guide.mean, np.linspace(0.02, 0.98, 25))
    near = np.exp(-(((guide.mean - levels[:, None]) / width) ** 2) / 2)
    weights = near[(near @ scores.p).argmax()] > 0.4
    level = scores.t @ weights / (scores.p @ weights + 1e-300)
    absent = scores.sparse and level**2 * (scores.p @ weights) < scores.tuning.resting_evidence**2
    return float((0 if absent else level) - scores.mean)


@inner
def _piece(sums: Floats, length: int, rest: float, priors: Floats, out: Floats) -> None:
    """From Σp·u⁰ to Σp·u⁴ and Σt·u⁰ to Σt·u², where u counts cells from the piece's start.

    A row of ``out`` is a kind of piece. It holds twice the exponent of the evidence, the determinant that divides its
    square, and then the posterior a, b, var a, cov, var b of a + b·g. For a line g goes from −½ to ½, and for an arch
    from 0 to 1 and back.
    """
    n, P, T = 1 / length, sums[0], sums[5]
    P1, T1, P2 = sums[1] * n, sums[6] * n, sums[2] * n * n
    at_rest, precision = rest * (2 * T - rest * P), P + 1 / priors[0]
    out[0, 0], out[0, 1], out[0, 2] = at_rest, 1.0, rest
    out[1, 0], out[1, 1], out[1, 2], out[1, 4] = T * T / precision, precision * priors[0], T / precision, 1 / precision
    mixed, slope, tilt = P1 - P / 2, P2 - P1 + P / 4 + 1 / priors[1], T1 - T / 2
    inverse = 1 / (precision * slope - mixed * mixed)
    a, b = (slope * T - mixed * tilt) * inverse, (precision * tilt - mixed * T) * inverse
    out[2, 0], out[2, 1], out[2, 2], out[2, 3] = a * T + b * tilt, priors[0] * priors[1] / inverse, a, b
    out[2, 4], out[2, 5], out[2, 6] = slope * inverse, -mixed * inverse, precision * inverse
    arch = 16 * max(P2 - (2 * sums[3] - sums[4] * n) * n * n * n, 0.0) + 1 / priors[2]
    lift = 4 * (T1 - sums[7] * n * n - rest * (P1 - P2))
    out[3, 0], out[3, 1] = at_rest + lift * lift / arch, arch * priors[2]
    out[3, 2], out[3, 3], out[3, 6] = rest, lift / arch, 1 / arch


@inner
def _add(sums: Floats, t: float, p: float, u: float) -> None:
    for power in range(5):
        sums[power] += p
        if power < 3:
            sums[5 + power] += t
        t, p = t * u, p * u


@kernel
def _all_pieces(t: Floats, p: Floats, rest: float, priors: Floats) -> tuple[Floats, Floats]:
    """The evidence of the piece from cell i to cell j of each kind is exp(best[i, j]) · relative[i, j, kind]."""
    count = len(t)
    best, relative, out = np.zeros((count, count)), np.zeros((count, count, 4)), np.zeros((4, 7))
    for i in range(count):
        sums = np.zeros(8)
        for j in range(i, count):
            _add(sums, t[j], p[j], j - i + 0.5)
            _piece(sums, j - i + 1, rest, priors, out)
            best[i, j] = top = max(out[0, 0], out[1, 0], out[2, 0], out[3, 0]) / 2
            for kind in range(4):
                below = out[kind, 0] / 2 - top
                relative[i, j, kind] = np.exp(below) / np.sqrt(out[kind, 1]) if below > -600 else 0.0
    return best, relative


def _chances(best: Floats, relative: Floats, shares: Floats, rates: Floats) -> tuple[float, Floats]:
    """The log evidence of one model, and the chance of each piece over its mixed evidence relative to the best."""
    odds = rates / (1 - rates)
    scale, chances, ahead, behind = _forward_backward(best, relative, shares, odds)
    priors = (1 - rates) ** (len(best) - 1) / odds / len(rates)
    total = ahead[-1] @ priors
    chances *= (ahead[:-1] * (priors * odds / total)) @ behind[1:].T
    return scale + np.log(total), chances


@kernel
def _forward_backward(
    best: Floats, relative: Floats, shares: Floats, odds: Floats
) -> tuple[float, Floats, Floats, Floats]:
    """The sums over all cuts before and after each cell, for each of the ``odds`` of a cut.

    They are kept relative to a running scale, and so stay within the range of floating point. The last scale comes
    first, and then each piece's best evidence on that scale.
    """
    count, rates = len(best), len(odds)
    scale, links, chances = np.zeros(count + 1), np.zeros((count, count)), np.zeros((count, count))
    ahead, behind = np.zeros((count + 1, rates)), np.zeros((count + 1, rates))
    for r in range(rates):
        ahead[0, r] = behind[count, r] = 1.0
    for j in range(count):
        top = -np.inf
        for i in range(j + 1):
            top = max(top, scale[i] + best[i, j])
        for i in range(j + 1):
            if scale[i] + best[i, j] > top - 600:
                chances[i, j], mixed = np.exp(scale[i] + best[i, j] - top), 0.0
                for kind in range(4):
                    mixed += shares[kind] * relative[i, j, kind]
                links[i, j] = chances[i, j] * mixed
                for r in range(rates):
                    ahead[j + 1, r] += ahead[i, r] * links[i, j] * odds[r]
        size = ahead[j + 1, rates // 2]
        scale[j + 1] = top + np.log(size)
        for r in range(rates):
            ahead[j + 1, r] /= size
        for i in range(j + 1):
            links[i, j] /= size
            chances[i, j] /= size
    for i in range(count - 1, -1, -1):
        for j in range(i, count):
            for r in range(rates):
                behind[i, r] += behind[j + 1, r] * links[i, j] * odds[r]
    return scale[count], chances, ahead, behind


@kernel
def _moments(
    t: Floats, p: Floats, rest: float, priors: Floats, relative: Floats, shares: Floats, chances: Floats, unsure: float
) -> tuple[Floats, Floats]:
    """The posterior mean and variance in each cell. ``unsure`` is the variance of the resting level.

    Each piece adds polynomials in u to the two moments, so those with one start can be summed before they are read.
    """
    count, out, ending = len(t), np.zeros((4, 7)), np.zeros((len(t) + 1, 9))
    held, first, second = np.zeros(count), np.zeros(count), np.zeros(count)
    out[0, 4] = out[3, 4] = unsure
    for i in range(count):
        sums, last = np.zeros(8), i - 1
        for j in range(i, count):
            _add(sums, t[j], p[j], j - i + 0.5)
            moments, mixed = ending[j], 0.0
            for kind in range(4):
                mixed += shares[kind] * relative[i, j, kind]
            if chances[i, j] * mixed > NEGLIGIBLE:
                _piece(sums, j - i + 1, rest, priors, out)
                n, last = 1 / (j - i + 1), j
                for kind in range(4):
                    w, a, b = chances[i, j] * shares[kind] * relative[i, j, kind], out[kind, 2], out[kind, 3]
                    g0, g1, g2 = (0.0, 4 * n, -4 * n * n) if kind == 3 else (-0.5, n, 0.0)
                    aa, ab, bb = w * (a * a + out[kind, 4]), 2 * w * (a * b + out[kind, 5]), w * (b * b + out[kind, 6])
                    moments[0] += w
                    moments[1] += w * (a + b * g0)
                    moments[2] += w * b * g1
                    moments[3] += w * b * g2
                    moments[4] += aa + g0 * (ab + bb * g0)
                    moments[5] += g1 * (ab + 2 * bb * g0)
                    moments[6] += ab * g2 + bb * g1 * g1
                    moments[7] += 2 * bb * g1 * g2
                    moments[8] += bb * g2 * g2
        c = np.zeros(9)
        for cell in range(last, i - 1, -1):
            for power in range(9):
                c[power] += ending[cell, power]
                ending[cell, power] = 0.0
            u = cell - i + 0.5
            held[cell] += c[0]
            first[cell] += c[1] + u * (c[2] + u * c[3])
            second[cell] += c[4] + u * (c[5] + u * (c[6] + u * (c[7] + u * c[8])))
    for cell in range(count):
        first[cell] /= held[cell] + 1e-300
        second[cell] = max(second[cell] / (held[cell] + 1e-300) - first[cell] * first[cell], 0.0)
    return first, second

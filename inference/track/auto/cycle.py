"""A coefficient that repeats itself: a sine of unknown period, a slightly bent one, or a wave of any shape."""

import numpy as np

from ....common.arrays import Floats
from .course import Course, Scores, mixture

POINTS = 13
"""Frequencies about the highest peak of the spectrum, over which the sine is averaged."""
HARMONICS = 20
FEWEST_CYCLES, SHORTEST_PERIOD = 0.7, 5


def cycle(scores: Scores, variance: float) -> list[Course]:
    """``variance`` is that of the path about its mean, as a more general model finds it."""
    count, t, p = len(scores.t), scores.centred, scores.p
    frequencies = np.fft.rfftfreq(8 * count)
    allowed = (frequencies >= FEWEST_CYCLES / count) & (frequencies <= 1 / SHORTEST_PERIOD)
    if allowed.sum() < 2:
        return []
    power = np.where(allowed, np.abs(np.fft.rfft(t, 8 * count)) ** 2, 0)
    peak, reach = frequencies[power.argmax()], 0.3 / count
    # The period is known to 0.55/z cycles in the record, where z is the sine's size in standard errors.
    known = 0.55 / np.sqrt(2 * power.max() / scores.total + 1e-300) / count
    shapes = [1.0], [1.0, scores.tuning.second_harmonic], 0.7 / np.arange(1, HARMONICS + 1) ** 2
    priors = [np.append(scores.spread, variance * np.repeat(shape, 2)) for shape in shapes]
    while True:
        tried = np.maximum(peak + np.linspace(-reach, reach, POINTS), 0.3 / count)
        turns = np.cumprod(np.repeat(np.exp(2j * np.pi * tried[:, None, None] * np.arange(count)), HARMONICS, 1), 1)
        design = np.ones((POINTS, 2 * HARMONICS + 1, count))
        design[:, 1::2], design[:, 2::2] = turns.real, turns.imag
        G, B = (design * p) @ design.swapaxes(1, 2), design @ t
        fits = [_posterior(G[:, : len(prior), : len(prior)], B[:, : len(prior)], prior) for prior in priors]
        if reach <= 6 * known or reach < 1e-4 / count:
            break
        peak, reach = tried[np.max([fit[0] for fit in fits], axis=0).argmax()], reach / 3
    # The prior is even in the logarithm of the period.
    prior = np.log(2 * reach / (POINTS - 1) / tried / np.log(frequencies[allowed][-1] / frequencies[allowed][0]))
    courses = []
    for evidence, means, covariances in fits:
        terms, odds = design[:, : means.shape[1]], evidence + prior - scores.against_change
        values, variances = np.einsum("fi,fib->fb", means, terms), ((covariances @ terms) * terms).sum(axis=1)
        mean, spread = mixture([*map(Course, odds, values, variances)], np.exp(odds - odds.max()))
        courses.append(Course(np.logaddexp.reduce(odds) + np.log(scores.tuning.cycle_odds), scores.mean + mean, spread))
    return courses


def _posterior(G: Floats, B: Floats, priors: Floats) -> tuple[Floats, Floats, Floats]:
    """The log evidence, mean and covariance of linear models whose coefficients have these prior variances."""
    precision = G + np.diag(1 / priors)
    covariance = np.linalg.inv(precision)
    mean = np.einsum("fij,fj->fi", covariance, B)
    return ((mean * B).sum(axis=1) - np.linalg.slogdet(precision * priors)[1]) / 2, mean, covariance

"""The last step for one coefficient: from its best Gaussian path to the average over all models of its course."""

import numpy as np

from ....common.arrays import Floats
from .course import Course, Scores, mixture
from .cycle import cycle
from .paths import Path
from .pieces import pieces
from .smoother import smooth_alone


def averaged(scores: Scores, options: list[tuple[float, Path]], widest: float) -> tuple[Floats, Floats]:
    """What the average adds to the mean and to the variance under the best of ``options``, which is the first."""
    tuning, (odds, best), count = scores.tuning, options[0], len(scores.t)
    floor = np.full(count, _given_back(scores, best))
    least = odds + np.log(tuning.min_rival_weight) / tuning.rival_power
    courses = [option for option in options if option[0] >= least]
    if len(courses) == 1 and not best.weights:
        return np.zeros(count), floor
    posteriors = [course_under(scores, *option, widest) for option in courses]
    guide = next((course for course, (_, path) in zip(posteriors, courses, strict=True) if path.weights), None)
    if guide and guide.odds > tuning.shaped_odds:
        variance = float(np.var(guide.mean) + guide.variance.mean())
        posteriors += [*cycle(scores, variance), *pieces(scores, guide, variance)]
    odds = np.array([course.odds for course in posteriors])
    mean = mixture(posteriors, np.exp(odds - odds.max()))[0]
    centre, spread = mixture(posteriors, np.exp(tuning.rival_power * (odds - odds.max())))
    spread += (centre - mean) ** 2
    shift = mean - posteriors[0].mean
    return shift, spread - posteriors[0].variance if best.weights else np.maximum(
        floor, spread - posteriors[0].variance
    )


def course_under(scores: Scores, odds: float, path: Path, widest: float) -> Course:
    return Course(odds, *smooth_alone(scores.t, scores.p, path, widest))


def _given_back(scores: Scores, path: Path) -> float:
    """Shrinking a term lowers the error, but its interval must still reach what the data alone say of it.

    So it gets back the variance that shrinking took, and the square of the distance by which it was moved.
    """
    if not scores.sparse or not scores.total > 0 or path.weights:
        return 0.0
    taken = 1 / (1 + scores.total * path.variance)
    return taken / scores.total + scores.tuning.shrunk_reach * (taken * scores.mean) ** 2

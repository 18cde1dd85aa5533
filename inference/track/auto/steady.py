"""What the whole record says of each wave of an equation that does not change, without that wave's own shrinking."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ....common.arrays import Floats
from ....common.terms import Term
from ...observe.phases.window import MAX_COLLINEARITY
from ...observe.waves import SteadyWave, steady
from .equation import Tracked
from .smoother import Smoothed, smooth


def steady_waves(tracked: Tracked, terms: Sequence[Term], target: int, widest: float) -> list[SteadyWave]:
    """Of the links whose every term is constant.

    The other terms keep their priors, so that those which are absent cost no precision. That would pick one of several
    terms that the data cannot tell apart, and so such a wave is taken with all the others free.
    """
    data, paths, rotation = tracked.data, tracked.paths, tracked.rotation
    changing = {term.sources(target) for term, kind in zip(terms, tracked.kinds, strict=True) if kind != "constant"}
    free = [path if path.weights else replace(path, variance=np.inf) for path in paths]
    (dense_mean, dense), (mean, covariance) = _constants(smooth(data, free, widest)), _constants(tracked.smoothed)
    waves, totals = [], data.total
    for k in range(1, len(terms) - 1):
        sources, turn = terms[k].sources(target), rotation[k : k + 2]
        if terms[k].wave != terms[k + 1].wave or not sources or sources in changing:
            continue
        axes = np.flatnonzero(turn.any(axis=0))
        block, turn = np.ix_(axes, axes), turn[:, axes]
        lingers = bool(np.linalg.eigvalsh(turn @ dense[block] @ turn.T)[-1] * totals[0, 0] / 2 > MAX_COLLINEARITY)
        centre, spread = dense_mean[axes], dense[block]
        if not lingers:
            precision = np.linalg.inv(covariance[block])
            spread = np.linalg.inv(precision - np.diag([1 / min(paths[i].variance, widest) for i in axes.tolist()]))
            centre = spread @ precision @ mean[axes]
        waves.append(steady(terms[k].wave, target, turn @ centre, np.linalg.inv(turn @ spread @ turn.T), lingers))
    return waves


def _constants(fit: Smoothed) -> tuple[Floats, Floats]:
    covariance = np.zeros((fit.mean.shape[1],) * 2)
    covariance[np.ix_(fit.fixed, fit.fixed)] = fit.of_fixed
    return fit.mean[0], covariance

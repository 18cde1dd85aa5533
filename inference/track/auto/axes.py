"""The axes along which an equation's coefficients are tracked, chosen so that few of them have to change."""

from collections.abc import Sequence

import numpy as np

from ....common.arrays import Floats
from ...model.tuning import Tuning
from ...observe.likelihood import Observations


def principal_axes(
    data: Observations,
    mean: Floats,
    variances: Floats,
    waves: Sequence[object],
    links: Sequence[object],
    tuning: Tuning,
) -> Floats:
    """A rotation of the coefficients, each of which has a label for its wave and one for its link.

    ``mean`` and ``variances`` are from a fit in which each term is free and constant.

    A coupling mostly changes in size and not in timing. So each wave's sine and cosine are turned until the first holds
    most of it, and the other can stay at zero wherever the phases happen to have their origin. The waves of one link
    are turned together unless they clearly change in different ways.
    """
    starts = np.unique(np.arange(tuning.axis_stretches) * len(mean) // tuning.axis_stretches)
    precision = np.add.reduceat(data.J, starts)
    left = np.add.reduceat(data.eta - np.einsum("bij,bj->bi", data.J, mean), starts)
    rotation, present = np.eye(len(waves)), {}

    def scores(own: list[int]) -> Floats:
        return left[:, own] + np.add.reduceat(np.einsum("bij,bj->bi", data.J[:, own][:, :, own], mean[:, own]), starts)

    for own in ([k, k + 1] for k in range(1, len(waves) - 1) if waves[k] == waves[k + 1]):
        rotation[np.ix_(own, own)] = _axes(scores(own))
        if links and (mean[0, own] ** 2 / variances[own]).sum() > tuning.together_evidence:
            present.setdefault(links[own[0]], []).extend(own)
    for own in (members for members in present.values() if len(members) > 2):
        found, block = scores(own), np.ix_(own, own)
        if _steady(found @ _axes(found)[:, 1:], precision[:, own, own].mean(axis=1), tuning):
            rotation[block] = _axes(found)
    return rotation


def _axes(scores: Floats) -> Floats:
    whole = scores.sum(axis=0)
    return np.linalg.eigh(scores.T @ scores + np.outer(whole, whole) / 2)[1][:, ::-1]


def _steady(scores: Floats, precision: Floats, tuning: Tuning) -> bool:
    """Whether the estimates along these axes differ between stretches by no more than noise explains."""
    weights, freedom = precision[:, None] + 1e-300, scores.size - scores.shape[1]
    squares = ((scores - weights * scores.sum(axis=0) / weights.sum()) ** 2 / weights).sum()
    return bool(squares <= tuning.together_scatter * freedom + 2 * np.sqrt(2 * freedom))

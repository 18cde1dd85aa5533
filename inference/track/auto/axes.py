"""The axes along which an equation's coefficients are tracked, chosen so that few of them have to change."""

from collections.abc import Sequence

import numpy as np

from ....common.arrays import Floats
from ...model.tuning import Tuning
from ...observe.likelihood import Observations
from .course import stretch_starts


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
    starts = stretch_starts(len(mean), tuning.axis_stretches)
    precision = np.add.reduceat(data.J, starts)
    left = np.add.reduceat(data.eta - np.einsum("bij,bj->bi", data.J, mean), starts)
    rotation, present = np.eye(len(waves)), {}

    def scores(terms: list[int]) -> Floats:
        return left[:, terms] + np.add.reduceat(
            np.einsum("bij,bj->bi", data.J[:, terms][:, :, terms], mean[:, terms]), starts
        )

    for places in ([k, k + 1] for k in range(1, len(waves) - 1) if waves[k] == waves[k + 1]):
        rotation[np.ix_(places, places)] = _axes(scores(places))
        if links and (mean[0, places] ** 2 / variances[places]).sum() > tuning.together_evidence:
            present.setdefault(links[places[0]], []).extend(places)
    for places in (members for members in present.values() if len(members) > 2):
        by_stretch, block = scores(places), np.ix_(places, places)
        if _steady(by_stretch @ _axes(by_stretch)[:, 1:], precision[:, places, places].mean(axis=1), tuning):
            rotation[block] = _axes(by_stretch)
    return rotation


def along_forms(rotation: Floats, forms: Sequence[tuple[list[int], Floats]]) -> Floats:
    """With one axis along each of the `Evidence.forms`, and the others as near as they can stay to what they were."""
    turned = rotation.copy()
    for places, form in forms:
        axes = rotation[block := np.ix_(places, places)]
        turned[block] = np.linalg.qr(np.column_stack([form, axes[:, np.argsort(np.abs(form @ axes))[:-1]]]))[0]
    return turned


def _axes(scores: Floats) -> Floats:
    whole = scores.sum(axis=0)
    return np.linalg.eigh(scores.T @ scores + np.outer(whole, whole) / 2)[1][:, ::-1]


def _steady(scores: Floats, precision: Floats, tuning: Tuning) -> bool:
    """Whether the estimates along these axes differ between stretches by no more than noise explains."""
    weights, freedom = precision[:, None] + 1e-300, scores.size - scores.shape[1]
    squares = ((scores - weights * scores.sum(axis=0) / weights.sum()) ** 2 / weights).sum()
    return bool(squares <= tuning.together_scatter * freedom + 2 * np.sqrt(2 * freedom))

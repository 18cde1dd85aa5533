"""How well a score ranks true cases above false ones, whatever the threshold."""

import numpy as np

from ...common.arrays import Floats


def placements(scores: Floats, others: Floats) -> Floats:
    """The share of ``others`` below each score, with ties as a half."""
    others = np.sort(others)
    return (np.searchsorted(others, scores, "left") + np.searchsorted(others, scores, "right")) / (2 * len(others))


def auc_pseudo_values(scores: Floats, truth: np.ndarray) -> Floats:
    """The area under the ROC curve of all replicates together, as one pseudo-value a replicate.

    A replicate may hold one class only, and so have no area of its own. Its pseudo-value is the pooled area plus
    its influence on it. Their mean is that area, and their spread gives DeLong's standard error.
    """
    if truth.all() or not truth.any():
        return np.full(len(scores), np.nan)
    above, below = placements(scores[truth], scores[~truth]), 1 - placements(scores[~truth], scores[truth])
    area, influence = above.mean(), np.zeros(scores.shape)
    influence[truth], influence[~truth] = (above - area) / len(above), (below - area) / len(below)
    return area + len(scores) * influence.reshape(len(scores), -1).sum(axis=1)


def roc_curve(scores: Floats, truth: np.ndarray) -> tuple[Floats, Floats, Floats]:
    """Thresholds from high to low, and the false and the true cases whose score reaches each."""
    thresholds = np.append(np.inf, np.unique(scores)[::-1])
    false, true = (len(part) - np.searchsorted(np.sort(part), thresholds) for part in (scores[~truth], scores[truth]))
    return thresholds, false.astype(float), true.astype(float)


def best_threshold(scores: Floats, truth: np.ndarray) -> float:
    """The threshold with the fewest mistakes, chosen with the truth in hand."""
    thresholds, false, true = roc_curve(scores, truth)
    return float(thresholds[np.argmax(true - false)])

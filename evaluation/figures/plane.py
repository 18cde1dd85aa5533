"""Each method as a classifier of locking, over many random pairs."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from ...common.arrays import Floats
from ...common.canvas import Picture, legend, logarithmic, panels, picture
from ..configuration.scenario import FigureSpec
from ..scoring.families.sync import verdicts
from ..scoring.ranking import best_threshold, roc_curve
from ..scoring.summary import pool
from .material import Material

__all__ = ["classifiers"]


def classifiers(material: Material, spec: FigureSpec) -> Iterator[Picture]:
    for variant in material.variants(spec):
        methods, truths = material.giving(spec, variant, "p_sync"), material.read(variant, None)
        if not methods or not {"locked", "noise"} <= set(truths):
            continue
        figure, ((roc, noisy, reliability),) = panels(1, 3, 3.0)
        noise = truths["noise"].value[:, 0, 0]
        for method in methods:
            estimates = material.read(variant, method)
            scores, truth = (part[:, 0, 0] for part in verdicts(estimates, truths, "p_sync"))
            _, false, true = roc_curve(scores, truth)
            roc.plot(false / max(false[-1], 1), true / max(true[-1], 1), label=method, **material.line(method, False))
            is_bayesian = "supported" in estimates
            right = (scores > 0.5 if is_bayesian else scores >= best_threshold(scores, truth)) == truth
            x, y, _, _ = binned(noise, right, np.geomspace(noise.min(), noise.max() * 1.001, 5))
            noisy.plot(x, y, **material.line(method))
            if is_bayesian:
                x, y, low, high = binned(scores, truth, np.array([0, 0.05, 0.25, 0.5, 0.75, 0.95, 1.001]))
                reliability.errorbar(x, y, np.nan_to_num([y - low, high - y]), capsize=2, **material.line(method))
        for axes in (roc, reliability):
            axes.plot([0, 1], [0, 1], ":", color="#888888")
        roc.set(xlabel="False alarms", ylabel="Detected", title="ROC")
        logarithmic(noisy, "x")
        noisy.set(xlabel="Noise intensity E (rad²/s)", ylabel="Accuracy", title="Accuracy against noise")
        reliability.set(xlabel="p_sync", ylabel="Share truly locked", title="Reliability of p_sync")
        legend(figure)
        caption = (
            "Accuracy is at 0.5 for p_sync, and for each rival at its best threshold, chosen with the truth in hand. "
            "Bars are 95% intervals."
        )
        yield picture(figure, caption, variant)


def binned(x: Floats, hits: np.ndarray, edges: Floats) -> Floats:
    """For each bin that holds any x: their median, and the share of hits with its limits."""
    bins = [(x >= low) & (x < high) for low, high in pairwise(edges)]
    return np.array([(np.median(x[b]), *pool(hits[b].astype(float), "share")) for b in bins if b.any()]).T

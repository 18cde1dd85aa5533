"""How well each method ranks real links above absent ones, whatever the threshold."""

from collections.abc import Iterator

import numpy as np

from ...common.canvas import Picture, legend, panels, picture
from ..configuration.scenario import FigureSpec
from ..scoring.families.topology import link_doubts, link_tests
from ..scoring.ranking import roc_curve
from .material import Material

__all__ = ["link_curves"]

CAPTION = (
    "The ROC and precision–recall curves over the links of all replicates{}. A marker is the method's own threshold, "
    "and the grey line is what guessing gives."
)


def link_curves(material: Material, spec: FigureSpec) -> Iterator[Picture]:
    """One figure for the links of all its variants together."""
    variants = material.variants(spec)
    figure, ((roc, recall),) = panels(1, 2, 3.2)
    share = None
    for method in material.giving(spec, variants[0], "link_found"):
        pairs = [(material.read(variant, method), material.read(variant, None)) for variant in variants]
        tests = [(link_doubts(*pair), *link_tests(*pair)[::2]) for pair in pairs if "link_found" in pair[0]]
        doubts, said, real = (np.concatenate([part.ravel() for part in parts]) for parts in zip(*tests, strict=True))
        if real.all() or not real.any():
            continue
        (_, false, true), share, hits = roc_curve(-doubts, real), real.mean(), (said & real).sum()
        line, marked = material.line(method, False), material.line(method)
        roc.plot(false / false[-1], true / true[-1], **line)
        roc.plot((said.sum() - hits) / false[-1], hits / true[-1], label=method, **marked)
        precision = true[1:] / (true[1:] + false[1:])
        recall.step(true / true[-1], [precision[0], *precision], **line)
        recall.plot(hits / true[-1], hits / said.sum() if said.any() else np.nan, **marked)
    if share is None:
        return
    roc.plot([0, 1], [0, 1], color="#aaaaaa", lw=0.7, zorder=0)
    recall.axhline(share, color="#aaaaaa", lw=0.7, zorder=0)
    limits = {"xlim": (-0.03, 1.03), "ylim": (-0.03, 1.03)}
    roc.set(xlabel="Share of absent links found", ylabel="Share of real links found", **limits)
    recall.set(xlabel="Share of real links found (recall)", ylabel="Share of found links that are real", **limits)
    legend(figure)
    among = f" of {', '.join(map(material.label, variants))}" * (len(variants) > 1)
    yield picture(figure, CAPTION.format(among), variants[0] * (len(variants) == 1))

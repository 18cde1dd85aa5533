"""A small directed graph, with joint links."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from .canvas import TRUTH

JOINT = "#009e73"
Edge = tuple[Sequence[int], int, dict[str, Any]]
"""Sources, target, and how to draw the line."""


def draw_graph(axes: Any, names: Sequence[str], edges: Iterable[Edge]) -> None:
    """The nodes stand on a circle. The sources of a joint link meet at a square, from which one arrow leads."""
    angles = np.pi / 2 + np.pi / len(names) * (1 - len(names) % 2) - 2 * np.pi * np.arange(len(names)) / len(names)
    places, small = np.column_stack([np.cos(angles), np.sin(angles)]), len(names) <= 12
    gap = 11 if small else 3
    for sources, target, line in edges:
        start = places[sources[0]]
        if len(sources) > 1:
            line = line | {"color": JOINT} if line["color"] == TRUTH else line
            start = 0.55 * places[[*sources, target]].mean(axis=0) + 0.2 * places[sources[0]]
            for source in sources:
                axes.plot(*np.column_stack([places[source], start]), **line)
            axes.plot(*start, "s", color=line["color"], ms=5)
        bend, leave = (0, 0) if len(sources) > 1 else (0.16, gap)
        arrow = {"arrowstyle": "-|>", "connectionstyle": f"arc3,rad={bend}", "shrinkA": leave, "shrinkB": gap}
        axes.annotate("", places[target], start, arrowprops=arrow | line)
    for name, place in zip(names, places, strict=True):
        if small:
            box = {"boxstyle": "round,pad=0.4", "fc": "white", "ec": TRUTH}
            axes.text(*place, name, ha="center", va="center", bbox=box, zorder=5)
        else:
            axes.text(*1.12 * place, name, ha="center", va="center", fontsize=6)
    axes.set(xlim=(-1.3, 1.3), ylim=(-1.25, 1.25), aspect="equal")
    axes.axis("off")

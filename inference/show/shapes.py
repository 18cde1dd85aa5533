"""A coupling function and a network, on the axes given."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from ...common.canvas import TRUTH, surface
from ...common.graph import draw_graph
from .reading import real_links

POINTS = 28
"""Along each axis of a coupling function."""


def draw_function(axes: Any, function: pd.DataFrame, names: Sequence[str], link: tuple[str, str], limit: float) -> None:
    """A surface on axes with three dimensions, and otherwise a map of colours."""
    source, target = link
    values, labels = function["value"].to_numpy().reshape(POINTS, POINTS), (f"φ {target}", f"φ {source}")
    values = values if names.index(target) < names.index(source) else values.T
    if axes.name == "3d":
        surface(axes, values, limit, labels)
        return
    grid, closed = np.linspace(0, 2 * np.pi, POINTS + 1), np.pad(values.T, (0, 1), mode="wrap")
    mesh = axes.pcolormesh(grid, grid, closed, shading="gouraud", cmap="RdBu_r", vmin=-limit, vmax=limit)
    axes.figure.colorbar(mesh, ax=axes, label="rad/s")
    for axis, label in zip((axes.xaxis, axes.yaxis), labels, strict=True):
        axis.set_ticks([0, np.pi, 2 * np.pi], ["0", "π", "2π"])
        axis.set_label_text(label)


def draw_network(axes: Any, links: pd.DataFrame, coupling: pd.DataFrame, names: Sequence[str]) -> None:
    """The links of the whole record; the more windows show them, the darker."""
    edges, line = [], {"color": TRUTH, "lw": 1.4 if len(names) <= 12 else 0.5}
    for (source, target), share in real_links(links, coupling).items():
        if sources := [
            names.index(name) for name in ([source] if source in names else source.split("+")) if name in names
        ]:
            edges.append((sources, names.index(target), line | {"alpha": max(share, 0.2)}))
    draw_graph(axes, names, edges)

"""Scores over a grid of variants."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ...common.canvas import Picture, panels, picture
from ..configuration.scenario import FigureSpec
from ..scoring.catalogue import METRICS
from .material import Material

__all__ = ["cells"]

MAX_COLUMNS = 9
WORST = {"false_positives": 0.3, "coverage": 0.5}
"""The distance from the ideal that gets the darkest colour, by the end of a metric's name. For others it is 1."""


def cells(material: Material, spec: FigureSpec) -> Iterator[Picture]:
    """A figure for each metric, with a table of cells for each method. The grid's last axes make the columns."""
    axes_of_grid = list(material.scenario.grid)
    sizes = np.cumprod([len(axis) for axis in reversed(material.scenario.grid.values())])
    split = max(len(axes_of_grid) - max(int((sizes <= MAX_COLUMNS).sum()), 1), 1)
    for name in spec.metrics:
        rows, metric = material.summary[material.summary["metric"] == name], METRICS[name]
        rows = rows[rows["method"].isin(spec.methods)] if rows["method"].isin(spec.methods).any() else rows
        if rows.empty or len(axes_of_grid) < 2:
            continue
        parts, methods = rows["variant"].str.split(","), rows["method"].unique()
        rows = rows.assign(row=parts.str[:split].str.join(", "), column=parts.str[split:].str.join("\n"))
        labels = rows["row"].unique(), rows["column"].unique()
        across = min(len(methods), max(1, 12 // len(labels[1])))
        figure, grid = panels(-(-len(methods) // across), across, 0.6 + 0.2 * len(labels[0]), sharey=True)
        percent = not metric.unit
        worst = WORST.get(next((end for end in WORST if name.endswith(end)), ""), 1 if percent else rows["value"].max())
        for axes, method in zip(grid.flat, methods, strict=False):
            grid_scores = rows[rows["method"] == method].pivot(index="row", columns="column", values="value")
            values = grid_scores.reindex(index=pd.Index(labels[0]), columns=pd.Index(labels[1])).to_numpy(dtype=float)
            off = np.abs(values - np.nan_to_num(metric.ideal)) / worst
            axes.imshow(off, cmap="Oranges", vmin=0, vmax=1, aspect="auto")
            for (y, x), value in np.ndenumerate(values):
                text = "" if np.isnan(value) else f"{round(100 * value)}" if percent else f"{value:.2g}"
                axes.text(x, y, text, ha="center", va="center", size=8, color="white" if off[y, x] > 0.6 else "black")
            axes.set_xticks(range(len(labels[1])), labels[1], fontsize=8)
            axes.set_yticks(range(len(labels[0])), labels[0], fontsize=8)
            axes.set_title(method)
        for axes in grid.flat[len(methods) :]:
            axes.set_visible(False)
        caption = (
            f"{metric.label_with_unit}{' in %' if percent else ''}, by {', '.join(axes_of_grid[:split])} (rows) and "
            f"{', '.join(axes_of_grid[split:])} (columns). The darker a cell, the further it is from the ideal."
        )
        yield picture(figure, caption)

"""Panels of estimates over time."""

from typing import Any

import pandas as pd

from ...common.canvas import panels
from ...inference.show.axes import time_axis
from ...inference.show.courses import shade_unreliable
from ..analysed import Analysed

MAX_PANELS = 12


def over_time(
    analysed: Analysed, table: pd.DataFrame, keys: list[str], height: float
) -> tuple[Any, list[tuple[Any, Any, Any]]]:
    """A figure with a panel for each group, its unreliable windows shaded."""
    groups = list(table.groupby(keys, sort=False))
    if len(groups) > MAX_PANELS and "strength" in table:
        groups.sort(key=lambda group: -group[1]["strength"].fillna(0).mean())
    groups = groups[:MAX_PANELS]
    columns = 1 if len(groups) <= 2 else 2
    figure, grid = panels(-(-len(groups) // columns), columns, height, sharex=True)
    grid[0, 0].set_xlim(0, max(analysed.span, 1.02 * table["time"].max()))
    for axes in grid[-1]:
        time_axis(axes, analysed.span)
        axes.set_xlabel(
            axes.get_xlabel().replace("Time", "Time in the trial" if analysed.experiment.trials else "Time")
        )
    for axes in grid.flat[len(groups) :]:
        axes.set_visible(False)
    for axes, (_, rows) in zip(grid.flat, groups, strict=False):
        shade_unreliable(axes, rows)
    return figure, [(axes, key, rows) for axes, (key, rows) in zip(grid.flat, groups, strict=False)]

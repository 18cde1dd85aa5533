"""Panels of estimates over time."""

from typing import Any

import numpy as np
import pandas as pd

from ...common.canvas import FLAGGED, colour, panels
from ..analysed import Analysed, usable
from .axes import time_axis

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
        half = np.diff(rows["time"]).min() / 2 if len(rows) > 1 else rows["time"].iloc[0]
        for time in rows.loc[~usable(rows), "time"]:
            axes.axvspan(time - half, time + half, color=FLAGGED, lw=0, label="not reliable")
    return figure, [(axes, key, rows) for axes, (key, rows) in zip(grid.flat, groups, strict=False)]


def estimate(axes: Any, rows: pd.DataFrame, parts: list[Any], label: str) -> None:
    value, low, high = (np.asarray(part, dtype=float) for part in parts)
    if len(rows) > 1:
        axes.fill_between(rows["time"], low, high, color=colour(0), alpha=0.25, lw=0, label="95% interval")
    else:
        axes.vlines(rows["time"], low, high, color=colour(0), alpha=0.25, lw=8, label="95% interval")
    axes.plot(rows["time"], value, ".-" if len(rows) < 100 else "-", color=colour(0), lw=1.2, label=label)

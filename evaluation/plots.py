"""What `Run.plot` draws."""

from collections.abc import Callable
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from ..common.axes import as_text, legend_once, own_panels
from ..common.canvas import colour
from ..common.errors import UsageError, unknown
from .figures.scores import draw_bars

MAX_PANELS = 12


def plot_scores(
    summary: pd.DataFrame, headline: Callable[[str], list[str]], metric: str | None, scenario: str | None, ax: Any
) -> Figure:
    rows = summary.assign(variant=summary["variant"].map(as_text))
    for column, wanted in (("scenario", scenario), ("metric", metric)):
        if wanted is not None and wanted not in set(rows[column]):
            raise UsageError(unknown(column, wanted, rows[column].unique()))
        rows = rows if wanted is None else rows[rows[column] == wanted]
    groups: list[Any] = list(rows.groupby("scenario", sort=False))
    panels = {name: rows[rows["metric"] == (metric or headline(name)[0])] for name, rows in groups}
    if not panels:
        raise UsageError("this run has no scores to draw")
    figure, grid = own_panels(ax, len(panels), (7, 2.4)) if len(panels) <= MAX_PANELS else (None, [])
    if figure is None or len(grid) < len(panels):
        raise UsageError(f"that makes {len(panels)} panels; name one scenario among {', '.join(map(str, panels))}")
    methods = list(dict.fromkeys(method for rows in panels.values() for method in rows["method"]))
    for axes, (name, scenario_rows) in zip(grid, panels.items(), strict=True):
        draw_bars(axes, scenario_rows, lambda method: colour(methods.index(method)))
        axes.set_title(name)
    legend_once(grid, above=ax is None)
    return figure

"""One metric by variant and method, as bars with their 95% intervals."""

from collections.abc import Callable, Iterator, Sequence
from textwrap import fill
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd

from ...common.canvas import TRUTH, Picture, legend, panels, picture
from ..configuration.scenario import FigureSpec
from ..scoring.catalogue import METRICS
from .material import Material, plain

__all__ = ["bars"]


def bars(material: Material, spec: FigureSpec) -> Iterator[Picture]:
    """Scores by variant and method. Shares are in percent."""
    tables = [rows for name in spec.metrics if len(rows := material.summary[material.summary["metric"] == name])]
    if not tables:
        return
    figure, grid = panels(1, len(tables), 2.8, width_ratios=[rows["variant"].nunique() + 1 for rows in tables])
    for axes, rows in zip(grid[0], tables, strict=True):
        draw_bars(axes, rows, material.colour, material.label, material.methods)
    legend(figure)
    yield picture(figure, "Over all windows and replicates, with 95% confidence intervals.")


def draw_bars(
    axes: Any,
    rows: pd.DataFrame,
    colour_of: Callable[[str], str],
    label_of: Callable[[str], str] = plain,
    everyone: Sequence[str] = (),
) -> None:
    """``rows`` are of a summary, for one scenario and metric. A colour that ``everyone`` repeats is hatched."""
    variants, methods, name = rows["variant"].unique(), rows["method"].unique(), rows["metric"].iloc[0]
    label, unit = (METRICS[name].label, METRICS[name].unit) if name in METRICS else (name, "")
    is_share = name in METRICS and not unit and METRICS[name].pooling == "share"
    everyone = list(everyone or methods)
    width, scale = 0.8 / len(methods), 100 if is_share else 1
    for k, method in enumerate(methods):
        bars = scale * rows[rows["method"] == method].set_index("variant")[["value", "low", "high"]].reindex(variants)
        errors = np.nan_to_num([bars["value"] - bars["low"], bars["high"] - bars["value"]]).clip(0)
        x = np.arange(len(variants)) - 0.4 + (k + 0.5) * width
        repeats = [colour_of(other) for other in everyone[: everyone.index(method)]].count(colour_of(method))
        look = {"color": colour_of(method), "hatch": "////" * repeats, "edgecolor": "white", "lw": 0}
        axes.bar(x, bars["value"], width, yerr=errors, ecolor="#555555", label=method, **look)
    if name.endswith("false_positives"):
        axes.axhline(5, color=TRUTH, ls="--", lw=1, label="level of the test")
        axes.set_ylim(0, np.clip(150 * rows["value"].max(), 15, 105))
    labels = [fill(label_of(variant), 12, break_long_words=False) for variant in variants]
    room = axes.get_position().width * axes.figure.get_figwidth() * 72 / len(variants)  # In points, for each.
    is_tight = (
        max(len(line) for text in labels for line in text.splitlines() or [""]) * 0.6 * mpl.rcParams["font.size"] > room
    )
    slanted = {"rotation": 35, "ha": "right", "rotation_mode": "anchor"} if is_tight else {}
    axes.set_xticks(range(len(variants)), list(map(label_of, variants)) if is_tight else labels, **slanted)
    axes.set_ylabel(f"{label} ({unit or '%'})" if unit or is_share else label)

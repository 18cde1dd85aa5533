"""The recording among its twins, and the curves of a plan."""

from collections.abc import Sequence
from textwrap import fill
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from scipy.special import ndtri

from ...common.axes import as_text
from ...common.canvas import TRUTH, colour, legend, logarithmic, panels
from ...common.units import time_unit
from ..scoring.summary import limits_of_share
from .checking import Checked
from .measures import BANDS, BINS, LAGS, QUANTILES
from .planning import Planned
from .verdict import MEANINGS

TWIN, RECORDING = "#9db8cc", "#d55e00"
MAX_ROWS = 4
CURVES = {
    "lengths": (ndtri(QUANTILES), "Normal quantile", "Cycle length (s)"),
    "serial": (LAGS, "Lag (cycles)", "Correlation of lengths"),
    "tails": (ndtri(QUANTILES), "Normal quantile", "Residual (sd)"),
    "spectrum": ((BANDS[1:] + BANDS[:-1]) / 2, "Swings a cycle", "Power of residuals"),
    "difference": ((np.arange(BINS) + 0.5) * 2 * np.pi / BINS, "Phase difference (rad)", "Density"),
}


def among_twins(check: Checked) -> Figure:
    """A row for each oscillator, the most unusual first, with the phase difference of a pair at its end."""
    assert check.goodness is not None
    unusual = check.goodness.table["z"].abs().groupby(check.goodness.table["of"]).max()
    labels = {
        kind: sorted(curves, key=lambda label: -unusual.get(label, 0))[:MAX_ROWS]
        for kind, curves in check.curves.items()
    }
    figure, grid = panels(max(map(len, labels.values())), len(CURVES), 2.0)
    for column, (kind, (x, x_label, y_label)) in zip(grid.T, CURVES.items(), strict=True):
        for axes, label in zip(column, labels.get(kind, ()), strict=False):
            for outcome in check.of("fitted")[:100]:
                if twin := outcome.get("curves", {}).get(kind, {}).get(label):
                    axes.plot(x, twin, color=TWIN, lw=0.6, alpha=0.7, label="twins")
            axes.plot(x, check.curves[kind][label], "o-", color=RECORDING, ms=3, lw=1.6, label="recording")
            axes.set(xlabel=x_label, ylabel=y_label, title=as_text(fill(label, 18)))
        for axes in column[len(labels.get(kind, ())) :]:
            axes.set_visible(False)
    legend(figure)
    return figure


def measures(check: Checked) -> Figure:
    goodness = check.goodness
    assert goodness is not None
    rows = goodness.table.sort_values("z", key=np.abs, ascending=False).head(20)
    figure, ((axes,),) = panels(1, 1, 0.5 + 0.2 * len(rows))
    places, reach = np.arange(len(rows)), 1.6 * max(goodness.bar, 3)
    axes.axvspan(-goodness.bar, goodness.bar, color="#f0f0f0", label="where a right model lies")
    twins = goodness.twins[:, rows.index].clip(-reach, reach)
    axes.plot(twins.ravel(), np.tile(places, len(twins)), "|", color=TWIN, ms=7, label="twins")
    axes.plot(rows["z"].clip(-reach, reach), places, "o", color=RECORDING, label="recording")
    for place, z in ((place, z) for place, z in zip(places, rows["z"], strict=True) if abs(z) > reach):
        axes.text(np.sign(z) * reach * 1.03, place, f"{z:.0f}", va="center", ha="left" if z > 0 else "right", size=8)
    names = [
        f"{label}: {MEANINGS[kind][0].removeprefix('the ')}"
        for kind, label in zip(rows["measure"], rows["of"], strict=True)
    ]
    axes.set_yticks(places, list(map(as_text, names)))
    axes.set(
        xlim=(-1.15 * reach, 1.15 * reach),
        ylim=(len(rows) - 0.5, -0.5),
        xlabel="Standard deviations from the other records",
    )
    legend(figure)
    return figure


def plan_curves(planned: Planned, lengths: Sequence[float], subjects: Sequence[int]) -> Figure:
    figure, ((power, width),) = panels(1, 2, 3.2)
    unit, seconds = time_unit(float(np.median(lengths)))
    span = np.geomspace(min(*lengths, planned.tried["length"].min()), max(*lengths, planned.tried["length"].max()), 40)
    for k, count in enumerate(subjects):
        line: Any = {"color": colour(k), "label": "one record" if count == 1 else f"{count} subjects"}
        value, low, high = np.transpose([planned.power(length, count) for length in span])
        power.plot(span / seconds, 100 * value, **line)
        power.fill_between(span / seconds, 100 * low, 100 * high, color=line["color"], alpha=0.15, lw=0)
        width.plot(span / seconds, [planned.width(length, count) for length in span], **line)
    tried = planned.tried.groupby("length")["found"].agg(["mean", "size"])
    low, high = np.transpose([limits_of_share(mean, 0, count) for mean, count in tried.to_numpy()])
    errors = 100 * np.array([tried["mean"] - low, high - tried["mean"]]).clip(0)
    power.errorbar(
        tried.index / seconds, 100 * tried["mean"], errors, fmt="o", color=TRUTH, ms=4, lw=0.8, label="twins"
    )
    power.axhline(100 * planned.question.power, color="#888888", ls=":", lw=1)
    power.set(ylabel="Power (%)", ylim=(-2, 102))
    width.set(ylabel="Width of the 95% interval (rad/s)", ylim=(0, None))
    for axes in (power, width):
        axes.set_xlabel(f"Length of a record ({unit})")
        logarithmic(axes, "x")
    legend(figure)
    return figure

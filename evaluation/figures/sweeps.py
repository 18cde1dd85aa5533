"""Scores and estimates against a swept parameter."""

from collections.abc import Iterator

import numpy as np

from ...common.canvas import TRUTH, Picture, legend, logarithmic, panels, picture
from ..configuration.scenario import FigureSpec
from ..scoring.catalogue import METRICS
from .material import Material, axis_label

__all__ = ["spread", "sweep"]


def sweep(material: Material, spec: FigureSpec) -> Iterator[Picture]:
    swept, variants = material.scenario.sweep, list(material.scenario.cases)
    values = [float(name.rpartition("=")[2]) for name in variants] if swept else []
    metrics = [name for name in spec.metrics if name in set(material.summary["metric"])]
    if not swept or not metrics:
        return
    figure, grid = panels(1, len(metrics), 2.6)
    for axes, name in zip(grid[0], metrics, strict=True):
        metric = METRICS[name]
        for method, rows in material.summary[material.summary["metric"] == name].groupby("method", sort=False):
            rows = rows.set_index("variant").reindex(variants)
            shade = material.colour(str(method))
            axes.fill_between(values, rows["low"], rows["high"], color=shade, alpha=0.25, lw=0)
            axes.plot(values, rows["value"], label=method, **material.line(str(method)))
        if metric.pooling == "rms":
            logarithmic(axes)
        else:
            axes.axhline(metric.ideal, color=TRUTH, lw=1, ls="--", label="ideal")
        if min(values) > 0 and max(values) >= 10 * min(values):
            axes.set_xscale("log")
        axes.set_xticks(values, [f"{value:g}" for value in values])
        axes.set_xticks([], minor=True)
        axes.set(xlabel=swept.label, ylabel=metric.label_with_unit)
    legend(figure)
    yield picture(figure, "Scores over all replicates, with 95% confidence intervals.")


def spread(material: Material, spec: FigureSpec) -> Iterator[Picture]:
    swept, variants = material.scenario.sweep, list(material.scenario.cases)
    if not swept:
        return
    figure, grid = panels(1, len(spec.quantities), 2.8)
    width = 0.7 / len(material.methods)
    for axes, quantity in zip(grid[0], spec.quantities, strict=True):
        for m, method in enumerate(material.methods):
            for x, variant in enumerate(variants):
                pair = material.paired(variant, method, quantity)
                if not pair or not pair[0].keys:
                    continue
                values = pair[0].value[:, :, 0]
                axes.boxplot(
                    values[np.isfinite(values)],
                    positions=[x - 0.35 + (m + 0.5) * width],
                    widths=0.8 * width,
                    whis=(2.5, 97.5),
                    showfliers=False,
                    patch_artist=True,
                    boxprops={
                        "facecolor": material.colour(method) + "70",
                        "edgecolor": material.colour(method),
                    },
                    medianprops={"color": material.colour(method), "lw": 1.5},
                    label=method,
                )
                axes.hlines(pair[1].value[0, :, 0].mean(), x - 0.48, x + 0.48, TRUTH, "--", "truth", zorder=4)
                axes.set_ylabel(axis_label(quantity, pair[0].keys[0]).replace("\n", " "))
        axes.set_xticks(range(len(variants)), [name.rpartition("=")[2] for name in variants])
        axes.set_xlabel(swept.label)
    legend(figure)
    yield picture(figure, "Estimates over all replicates: median, quartiles, and whiskers that hold 95%.")

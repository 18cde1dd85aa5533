"""Scenarios seen through waveforms."""

import re
from collections.abc import Iterator

import numpy as np

from ...common.canvas import TRUTH, Picture, legend, panels, picture
from ..configuration.scenario import FigureSpec
from ..scoring.catalogue import METRICS
from ..scoring.families.waveform import phase_errors
from .material import Material

__all__ = ["bars", "waveforms"]


def waveforms(material: Material, spec: FigureSpec) -> Iterator[Picture]:
    for variant in material.variants(spec):
        case, truth, signals = material.scenario.cases[variant], material.read(variant, None), material.data(variant)
        figure, grid = panels(case.system.size, 3, 1.8)
        for i, (signal, rate, error) in enumerate(grid):
            if case.seen_as == "events":
                signal.vlines(signals[signals[:, i] < 12, i], 0, 1, color=TRUTH, lw=0.6)
            else:
                shown = signals[: round(12 * case.sampling.fs), i]
                signal.plot(np.arange(len(shown)) / case.sampling.fs, shown, color=TRUTH, lw=0.6)
            for method in material.giving(spec, variant, "phase"):
                found, line = material.read(variant, method), {"color": material.colour(method), "label": method}
                if "rate" in found:  # A test of links alone is handed phases too.
                    rate.plot(case.grid, found["rate"].value[0, :, i], ".", ms=4, **line)
                errors = phase_errors(found, truth)[:, :, i]
                error.hist(errors[np.isfinite(errors)], 50, histtype="step", density=True, color=line["color"])
            if "rate" in truth:
                rate.plot(case.grid, truth["rate"].value[0, :, i], color=TRUTH, lw=1, label="truth")
            signal.set_ylabel(f"Signal of {i + 1}")
            rate.set_ylabel("Mean rate (Hz)")
            error.set_ylabel("Density (1/rad)")
        for axes, label in zip(grid[-1], ("Time (s)", "Time (s)", "Phase error (rad)"), strict=True):
            axes.set_xlabel(label)
        legend(figure)
        yield picture(figure, "The signals and the rates of the first replicate, and the phase errors of all.", variant)


def bars(material: Material, spec: FigureSpec) -> Iterator[Picture]:
    """Scores by variant and method. Those with no unit are in percent."""
    tables = [rows for name in spec.metrics if len(rows := material.summary[material.summary["metric"] == name])]
    if not tables:
        return
    figure, grid = panels(1, len(tables), 2.8, width_ratios=[rows["variant"].nunique() + 1 for rows in tables])
    for axes, rows in zip(grid[0], tables, strict=True):
        variants, name = rows["variant"].unique(), rows["metric"].iloc[0]
        methods, unit = rows["method"].unique(), METRICS[name].unit
        width, scale = 0.8 / len(methods), 1 if unit else 100
        for k, method in enumerate(methods):
            own = scale * rows[rows["method"] == method].set_index("variant")[["value", "low", "high"]].reindex(
                variants
            )
            errors = np.nan_to_num([own["value"] - own["low"], own["high"] - own["value"]])
            x = np.arange(len(variants)) - 0.4 + (k + 0.5) * width
            axes.bar(x, own["value"], width, yerr=errors, color=material.colour(method), ecolor="#555555", label=method)
        if name.endswith("false_positives"):
            axes.axhline(5, color=TRUTH, ls="--", lw=1, label="level of the test")
            axes.set_ylim(0, np.clip(150 * rows["value"].max(), 15, 105))
        axes.set_xticks(
            range(len(variants)), [re.sub(r"(?<=\D)_", "\n", variant).replace("_", ":") for variant in variants]
        )
        axes.set_ylabel(f"{METRICS[name].label} ({unit or '%'})")
    legend(figure)
    yield picture(figure, "Over all windows and replicates, with 95% confidence intervals.")

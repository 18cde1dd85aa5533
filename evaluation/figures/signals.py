"""Scenarios seen through waveforms."""

from collections.abc import Iterator

import numpy as np

from ...common.canvas import TRUTH, Picture, legend, panels, picture
from ..configuration.scenario import FigureSpec
from ..scoring.families.waveform import phase_errors
from .material import Material

__all__ = ["waveforms"]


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
                estimates, line = material.read(variant, method), {"color": material.colour(method), "label": method}
                if "rate" in estimates:  # A test of links alone is handed phases too.
                    rate.plot(case.grid, estimates["rate"].value[0, :, i], ".", ms=4, **line)
                errors = phase_errors(estimates, truth)[:, :, i]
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

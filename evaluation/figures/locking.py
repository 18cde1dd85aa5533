"""Locking in single runs: return maps, verdicts over time, and the modulation of a driven frequency."""

from collections.abc import Iterator

import numpy as np

from ...common.arrays import Floats
from ...common.canvas import TRUTH, Picture, frame, legend, panels, picture
from ...common.terms import parse_terms
from ...inference.conclude.locking.torus import pair_flow
from ...inference.indices.slips import slips
from ...inference.model.ratios import Resonance, parse_ratio
from ..configuration.scenario import FigureSpec
from ..quantities.keys import key_parts
from ..quantities.series import Series
from ..scoring.families.modulation import amplitude_spectrum
from .material import Material

__all__ = ["locking", "modulation", "return_maps"]

LOCKED = "#d9d9d9"


def return_maps(material: Material, spec: FigureSpec) -> Iterator[Picture]:
    variants = material.variants(spec)
    figure, grid = panels(len(variants), 2, 1.9, width_ratios=[1, 2])
    psi = np.linspace(0, 4 * np.pi, 200)
    for (left, right), variant in zip(grid, variants, strict=True):
        case = material.scenario.cases[variant]
        at = Resonance(0, 1, *parse_ratio((*case.scoring.ratios, "1:1")[0]))
        left.axhline(0, color="#888888", lw=0.8)
        for who in (None, *material.giving(spec, variant, "coefficient")):
            if coefficients := material.read(variant, who).get("coefficient"):
                line = material.line(who, False) if who else {"color": TRUTH, "lw": 0.7, "zorder": 4}
                left.plot(psi, _shift(coefficients, at, psi), label=who or "truth", **line)
        left.set_xticks(np.arange(5) * np.pi, ["0", "π", "2π", "3π", "4π"])
        left.set(ylabel="M(ψ) − ψ (rad)", title=material.label(variant))

        difference = material.phases(variant)[:, :2] @ [at.n, -at.m]
        times, every = np.arange(len(difference)) / case.sampling.fs, len(difference) // 4000 + 1
        right.plot(times[::every], difference[::every] / (2 * np.pi), color=TRUTH, lw=0.7)
        where, turns = slips(difference)
        if len(where) <= 60:
            right.plot(times[where], difference[where] / (2 * np.pi), "v", color="#d55e00", ms=5, label="slip")
        right.set(ylabel="ψ (turns)", title=f"{len(where)} slips, {turns.sum():+d} net")
    grid[-1, 0].set_xlabel("ψ (rad)")
    grid[-1, 1].set_xlabel("Time (s)")
    legend(figure)
    caption = (
        "The return map of the first replicate, beside its phase difference. The pair is locked if the map's curve "
        "crosses zero, however often the noise makes it slip."
    )
    yield picture(figure, caption)


def _shift(coefficients: Series, at: Resonance, psi: Floats) -> Floats:
    targets, names = zip(*map(key_parts, coefficients.keys), strict=True)
    terms, equations = [parse_terms(name, 2)[0] for name in names], np.array(targets, dtype=np.intp) - 1
    return pair_flow(terms, equations, np.tile(coefficients.value[0, 0], (len(psi), 1)), at, np.zeros(2)).advance(psi)[
        0
    ]


def locking(material: Material, spec: FigureSpec) -> Iterator[Picture]:
    variants = [name for name in material.variants(spec) if "locked" in material.read(name, None)]
    columns = [(name, key) for name in variants for key in material.read(name, None)["locked"].keys]
    methods = material.giving(spec, variants[0], "p_sync") if variants else []
    if not methods:
        return
    figure, grid = panels(len(methods), len(columns), 0.8, sharex="col", sharey=True)
    for axes_column, (variant, key) in zip(grid.T, columns, strict=True):
        case, ratio = material.scenario.cases[variant], key_parts(key)[2]
        truth = material.read(variant, None)["locked"].select([key]).value[0, :, 0] > 0
        x = material.stairs(variant)
        axes_column[0].set_title(ratio if len(material.scenario.cases) == 1 else f"{material.label(variant)}, {ratio}")
        axes_column[-1].set_xlabel("Time (s)")
        for axes, method in zip(axes_column, methods, strict=True):
            axes.fill_between(x, -0.1, 1.35, truth.repeat(2), color=LOCKED, lw=0, label="truly locked")
            if "p_sync" in (estimates := material.read(variant, method)):
                score, said = (estimates[name].select([key]).value[0, :, 0] for name in ("p_sync", "locked"))
                axes.plot(x, score.repeat(2), color=material.colour(method), lw=1.1)
                axes.fill_between(x, 1.15, 1.3, said.repeat(2) > 0, color=TRUTH, lw=0, label="called locked")
            axes.set(xlim=(0, case.sampling.duration), ylim=(-0.1, 1.35), yticks=[0, 1])
    for axes, method in zip(grid[:, 0], methods, strict=True):
        axes.set_ylabel(method, rotation=0, ha="right", va="center")
    legend(figure)
    yield picture(figure, "p_sync, or the value of the index, in the first replicate.")


def modulation(material: Material, spec: FigureSpec) -> Iterator[Picture]:
    variants = [name for name in material.variants(spec) if material.giving(spec, name, "rate")]
    if not variants:
        return
    figure, grid = panels(len(variants), 2, 1.9, width_ratios=[2, 1])
    for (left, right), variant in zip(grid, variants, strict=True):
        case, method = material.scenario.cases[variant], material.giving(spec, variant, "rate")[0]
        (driven,), estimates = case.scoring.oscillators[:1] or ("1",), material.read(variant, method)
        driver = material.read(variant, None)["frequency"].value[0, :, 0]
        rate, natural = (estimates[name].select([driven]).value[:, :, 0] for name in ("rate", "frequency"))
        left.plot(case.grid, driver, color=TRUTH, lw=1, label="natural frequency of the driver")
        left.plot(case.grid, rate[0], ".-", color=material.colour(method), lw=1, ms=3, label="mean rate of the driven")
        frame(left, [driver, rate[0]], [])
        left.set(ylabel="Hz", title=material.label(variant))
        frequencies, amplitudes = amplitude_spectrum(rate, case.scoring.step)
        right.plot(frequencies, amplitudes.mean(axis=0), color=material.colour(method))
        right.set(ylabel="Amplitude (Hz)", title=f"its natural frequency scatters by {np.std(natural):.2g} Hz")
    grid[-1, 0].set_xlabel("Time (s)")
    grid[-1, 1].set_xlabel("Frequency of modulation (Hz)")
    legend(figure)
    yield picture(figure, "The driven oscillator's mean rate in the first replicate, and its spectrum over all.")

"""Networks: true and inferred graphs, coupling functions, and where recovery ends."""

import itertools
from collections.abc import Iterator

import numpy as np

from ...common.canvas import TRUTH, Picture, legend, logarithmic, panels, picture, surface
from ...common.graph import draw_graph
from ..configuration.scenario import FigureSpec
from ..quantities.keys import oscillators_in
from ..scoring.families.topology import link_keys, link_tests
from .material import Material
from .plane import binned
from .surfaces import function_values

__all__ = ["breakdown", "function_grid", "graphs", "scaling"]

LINES = {
    (True, True): ("link", {"color": TRUTH, "lw": 1.4}),
    (True, False): ("false link", {"color": "#d55e00", "lw": 1.4}),
    (False, True): ("missed link", {"color": "#56b4e9", "lw": 1.4, "ls": ":"}),
}


def graphs(material: Material, spec: FigureSpec) -> Iterator[Picture]:
    for variant in material.variants(spec):
        case, truth = material.scenario.cases[variant], material.read(variant, None)
        methods, names = material.giving(spec, variant, "link_found"), [str(i + 1) for i in range(case.system.size)]
        figure, grid = panels(len(spec.times), len(methods) + 1, 1.7)
        for column, method in zip(grid.T, (None, *methods), strict=True):
            estimates = material.read(variant, method) if method else {"link_found": truth["present"]}
            said, _, real = link_tests(estimates, truth)
            links = [[number - 1 for number in oscillators_in(key)] for key in link_keys(estimates, truth)]
            for axes, time in zip(column, spec.times, strict=True):
                moment = np.abs(case.grid - time).argmin()
                states = zip(said[0, moment].tolist(), real[0, moment].tolist(), strict=True)
                draw_graph(
                    axes,
                    names,
                    [(ends[:-1], ends[-1], LINES[s][1]) for ends, s in zip(links, states, strict=True) if any(s)],
                )
                axes.set_title((method or "truth") + (f", {time:g} s" if len(spec.times) > 1 else ""), fontsize=9)
        for label, line in LINES.values():
            grid[0, 0].plot([], [], label=label, **line)
        legend(figure)
        yield picture(
            figure, "The links found in the first replicate. The sources of a joint link meet at a square.", variant
        )


def function_grid(material: Material, spec: FigureSpec) -> Iterator[Picture]:
    """For three oscillators: each one's two pairwise couplings and its joint one."""
    for variant in material.variants(spec):
        methods = material.giving(spec, variant, "coefficient")
        if not methods or material.scenario.cases[variant].system.size != 3:
            continue
        estimates = material.read(variant, methods[0])
        others = [[source for source in "123" if source != target] for target in "123"]
        links = [f"{source}->{t + 1}" for t, pair in enumerate(others) for source in (*pair, "+".join(pair))]
        values = [function_values(estimates["coefficient"], link, 0, 3) for link in links]
        figure, grid = panels(3, 3, 2.4, subplot_kw={"projection": "3d"})
        for axes, link, function in zip(grid.flat, links, values, strict=True):
            *sources, target = oscillators_in(link)
            first, second = sources if len(sources) == 2 else (target, sources[0])
            surface(axes, function, float(np.abs(values).max()), (f"φ{first}", f"φ{second}"))
            p_value, said = (estimates[name].select([link]).value[0, 0, 0] for name in ("link_p", "link_found"))
            verdict = (
                "not in the basis" if np.isnan(p_value) else "p < 0.0001" if p_value < 1e-4 else f"p = {p_value:.2g}"
            )
            axes.set_title(f"{link.replace('->', ' → ')}: {verdict}", y=0.97, weight="bold" if said > 0 else "normal")
        caption = (
            f"The coupling functions that {methods[0]} infers in the first replicate, in rad/s, with a row for each "
            "target. Bold ones are significant. A joint function is shown with its target's phase at 0."
        )
        yield picture(figure, caption, variant)


def scaling(material: Material, spec: FigureSpec) -> Iterator[Picture]:
    variants = material.variants(spec)
    if len(variants) < 2:
        return
    sizes = [material.scenario.cases[variant].system.size for variant in variants]
    figure, ((accuracy, seconds, memory),) = panels(1, 3, 2.6)
    scores = material.summary[material.summary["metric"] == "topology_f1"]
    for method in material.giving(spec, variants[0], "link_found"):
        line = material.line(method)
        rows = scores[scores["method"] == method].set_index("variant").reindex(variants)
        accuracy.plot(sizes, rows["value"], label=method, **line)
        accuracy.fill_between(sizes, rows["low"], rows["high"], color=line["color"], alpha=0.2, lw=0)
        costs = [material.read(variant, method).get("cost") for variant in variants]
        typical = np.array([np.median(cost.value[:, 0], axis=0) if cost else [np.nan] * 2 for cost in costs])
        seconds.plot(sizes, typical[:, 0], **line)
        memory.plot(sizes, typical[:, 1], **line)
    for axes, label in ((accuracy, "F1"), (seconds, "Time (s)"), (memory, "Peak memory of the job (MB)")):
        axes.set(xlabel="Oscillators", ylabel=label, xticks=sizes)
    accuracy.set_ylim(-0.03, 1.03)
    memory.set_ylim(bottom=0)
    if seconds.lines:
        logarithmic(seconds)
    legend(figure)
    yield picture(
        figure, "Accuracy and cost against size. The costs are medians on one core of the machine that ran this."
    )


def breakdown(material: Material, spec: FigureSpec) -> Iterator[Picture]:
    for variant in material.variants(spec):
        truth = material.read(variant, None)
        figure, grid = panels(1, 3, 2.6)
        for method in material.giving(spec, variant, "link_found"):
            estimates = material.read(variant, method)
            keys = link_keys(estimates, truth)
            said, _, real = link_tests(estimates, truth)
            ends = np.array([oscillators_in(key)[-2:] for key in keys]) - 1
            detuning = 2 * np.pi * np.abs(np.diff(truth["frequency"].value[:, :, ends])[..., 0])
            strength = truth["strength"].select(keys, 0.0).value
            for axes, x, among in zip(grid[0], (strength, detuning, detuning), (real, real, ~real), strict=True):
                x = np.broadcast_to(x[: len(said)], said.shape)[among]  # A costly method has fewer replicates.
                centres, share, low, high = binned(x, said[among], np.linspace(x.min(), x.max() * 1.001 + 1e-9, 7))
                axes.plot(centres, share, label=method, **material.line(method))
                axes.fill_between(centres, low, high, color=material.colour(method), alpha=0.2, lw=0)
        labels = itertools.product(["True strength (rad/s)", "Detuning (rad/s)"], ["Share of true links found"])
        for axes, (x, y) in zip(grid[0], [*labels, ("Detuning (rad/s)", "Share of absent links found")], strict=True):
            axes.set(xlabel=x, ylabel=y)
        legend(figure)
        yield picture(
            figure, "Where recovery breaks down, over the links of all replicates, with 95% intervals.", variant
        )

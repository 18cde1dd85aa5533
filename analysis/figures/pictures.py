"""The figures of a user's own recording, for which there is no truth."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from ...common.canvas import TRUTH, Picture, colour, frame, legend, panels, picture, style
from ...common.parallel import side_by_side
from ...common.units import time_text
from ...inference.show.courses import draw_direction, draw_frequency, draw_strength, frame_frequency, frame_strength
from ...inference.show.reading import established, modelled, usable
from ...inference.show.shapes import POINTS, draw_function, draw_network
from ..analysed import Analysed
from .courses import MAX_PANELS, over_time
from .following import gain_pictures, response_pictures
from .locking import locking_pictures
from .signals import ridge_pictures, signal_pictures


def recording_pictures(analysed: Analysed) -> dict[str, list[Picture]]:
    """The pictures under each heading of the report."""
    with style():
        sections = {
            "Signals and phases": signal_pictures(analysed, MAX_PANELS),
            "Time and frequency": ridge_pictures(analysed, MAX_PANELS),
            "Network": _network(analysed),
            "Frequencies": _frequencies(analysed),
            "Coupling strength": _strengths(analysed),
            "Cross-check against surrogates": _surrogates(analysed),
            "Direction": _directions(analysed),
            "Locking": locking_pictures(analysed),
            "Who follows whom": gain_pictures(analysed),
            "Coupling functions": _functions(analysed),
            "Phase response": response_pictures(analysed),
        }
        order = sorted(sections, key=lambda heading: heading != "Coupling functions")  # The slowest must not be last.
        works = [partial(list, sections[heading]) for heading in order]
        drawn = dict(zip(order, side_by_side(works, "Drawing the report"), strict=True))
        return {heading: drawn[heading] for heading in sections if drawn[heading]}


def _network(analysed: Analysed) -> Iterator[Picture]:
    names = analysed.fit.oscillators
    if len(names) > 2:
        figure, grid = panels(1, 1, 3.5 if len(names) <= 12 else 8)
        draw_network(grid[0, 0], analysed.tables["links"], analysed.tables["coupling"], names)
        yield picture(
            figure, "Links that are significant over the whole record; the more windows show them, the darker."
        )


def _frequencies(analysed: Analysed) -> Iterator[Picture]:
    figure, groups = over_time(analysed, analysed.tables["frequency"], ["oscillator"], 1.7)
    for axes, (name,), rows in groups:
        draw_frequency(axes, rows)
        frame_frequency(axes, rows, name)
    legend(figure)
    yield picture(figure, "The natural frequency is the model's constant. The mean rate is what was observed.")


def _strengths(analysed: Analysed) -> Iterator[Picture]:
    table = modelled(analysed.tables["coupling"])
    if table.empty:
        return
    figure, groups = over_time(analysed, table, ["source", "target"], 1.9)
    for axes, (source, target), rows in groups:
        draw_strength(axes, rows)
        frame_strength(axes, table)
        axes.set_title(f"{source} → {target}")
    legend(figure)
    caption = (
        "Noise alone gives a strength near the noise floor. The interval is for the true strength, and allows "
        "for that bias, so the estimate may lie above it."
    )
    yield picture(figure, caption)


def _surrogates(analysed: Analysed) -> Iterator[Picture]:
    if (table := analysed.tables.get("surrogates")) is None or table.empty:
        return
    figure, groups = over_time(analysed, table, ["source", "target"], 1.5)
    for axes, (source, target), rows in groups:
        axes.plot(rows["time"], rows["strength"], "+", color=colour(2), ms=5, label="strength of the window alone")
        axes.plot(rows["time"], rows["threshold"], "_--", color=TRUTH, lw=1, label="its surrogate threshold")
        frame(axes, [np.zeros(1), rows.loc[usable(rows), ["strength", "threshold"]].to_numpy()], [])
        axes.set_ylim(bottom=0)
        axes.set(title=f"{source} → {target}", ylabel="rad/s")
    legend(figure)
    caption = (
        f"The paper's test, on each window of the {'filtered ' if analysed.signals else ''}phases alone. The threshold "
        "belongs to the crosses, not to the strengths of the fit. A weak but steady coupling can stay below it in "
        "every window and still be significant in the fit, which pools the record and weighs each term apart."
    )
    yield picture(figure, caption)


def _directions(analysed: Analysed) -> Iterator[Picture]:
    if analysed.tables["direction"]["index"].isna().all() or len(analysed.fit.oscillators) > 4:
        return
    figure, groups = over_time(analysed, analysed.tables["direction"], ["a", "b"], 1.9)
    for axes, (a, b), rows in groups:
        draw_direction(axes, rows)
        if (rival := analysed.tables.get("evolution_map")) is not None:
            rival = rival[(rival["a"] == a) & (rival["b"] == b)]
            axes.plot(rival["time"], rival["index"], "+--", color=colour(1), lw=1, ms=4, label="evolution map")
    legend(figure)
    caption = "Only a marked window shows a direction: its interval excludes 0, and its stronger link is established."
    if analysed.signals:
        caption += " The evolution map works on filtered phases, and leans towards the link that the filters let pass."
    yield picture(figure, caption)


def _functions(analysed: Analysed) -> Iterator[Picture]:
    table, names = analysed.tables["coupling"], analysed.fit.oscillators
    table = table[usable(table) & table["source"].isin(names) & table["strength"].notna()]
    if table.empty:
        return
    times = table["time"].unique()
    times = times[np.unique(np.linspace(0, len(times) - 1, 4).round().astype(int))]
    strongest = table.groupby(["source", "target"])["strength"].median().nlargest(4)
    links: list[Any] = strongest.index.tolist()
    figure, grid = panels(len(links), len(times), 2.2, subplot_kw={"projection": "3d"})
    for axes_row, (source, target) in zip(grid, links, strict=True):
        functions = [analysed.fit.coupling_function(source, target, time, POINTS) for time in times]
        limit = max(function["value"].abs().max() for function in functions)
        for axes, time, function in zip(axes_row, times, functions, strict=True):
            draw_function(axes, function, names, (source, target), limit)
            row = table[(table["time"] == time) & (table["source"] == source) & (table["target"] == target)]
            verdict = "significant" if established(row).any() else "not established"
            axes.set_title(f"{source} → {target}, {time_text(time)}\n{verdict}", y=0.92, fontsize=9)
    caption = (
        "What the source adds to the target's phase velocity, in rad/s. Each row has its own scale. "
        "A surface that is not established may be nothing but noise."
    )
    yield picture(figure, caption)

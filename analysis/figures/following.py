"""How the oscillators of a recording answer each other: their gains when locked, and their phase response curves."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...common.canvas import TRUTH, Picture, colour, legend, panels, picture
from ...inference.show.courses import draw_gain
from ..analysed import Analysed
from .courses import over_time


def gain_pictures(analysed: Analysed) -> Iterator[Picture]:
    table = analysed.tables["gains"]
    table = table[table["gain"].notna().groupby([table["source"], table["target"]]).transform("any").astype(bool)]
    if table.empty:
        return
    scale = analysed.pace.seconds
    figure, groups = over_time(analysed, table.assign(strength=table["gain"]), ["source", "target"], 1.6)
    for axes, (source, target), rows in groups:
        draw_gain(axes, rows, pace=analysed.pace)
        axes.set_title(f"{target} towards {source}")
        axes.set_ylim(1.1 * scale * min(table["low"].min(), 0), 1.1 * scale * max(table["high"].max(), 0))
    legend(figure)
    caption = (
        "The rate at which one oscillator closes a deviation from its resting phase difference to the other. A "
        "leader's gain is 0. Windows in which it does not change share one estimate, and are not separate evidence."
    )
    yield picture(figure, caption)


def response_pictures(analysed: Analysed) -> Iterator[Picture]:
    if "response" not in analysed.tables:
        return
    curves: list[Any] = list(analysed.tables["response"].groupby(["source", "target"], sort=False))
    figure, grid = panels(len(curves), 1 + int(analysed.tables["response"]["forcing"].notna().any()), 2.0)
    for (left, *right), ((source, target), rows) in zip(grid, curves, strict=True):
        cycles, is_pulsed = rows["phase"] / (2 * np.pi), rows["forcing"].isna().all()
        left.fill_between(cycles, rows["low"], rows["high"], color=colour(0), alpha=0.25, lw=0, label="95% band")
        left.plot(cycles, rows["response"], color=colour(0), label="response")
        left.set(title=f"Response of {target} to {source}", ylabel="Advance (rad a pulse)" if is_pulsed else "rad/s")
        for axes in right:
            axes.plot(cycles, rows["forcing"], color=colour(1), label="forcing")
            axes.set(title=f"Forcing by {source}", visible=not is_pulsed)
        for axes, name in zip((left, *right), (target, source), strict=False):
            axes.axhline(0, color=TRUTH, lw=0.6)
            axes.set(xlim=(0, 1), xlabel=f"Phase of {name} (cycles)")
    legend(figure)
    caption = (
        "A positive response speeds the target up. That to pulses is from the whole record. Any other is from a window "
        "of typical strength, in which the coupling function is the response times the forcing."
    )
    yield picture(figure, caption)

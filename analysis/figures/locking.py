"""Locking in a user's recording."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...common.canvas import TRUTH, Picture, colour, legend, panels, picture
from ...inference.model.ratios import parse_ratio
from ...inference.show.axes import time_axis
from ...inference.show.courses import draw_locking
from ..analysed import Analysed

MAX_PAIRS = 6


def locking_pictures(analysed: Analysed) -> Iterator[Picture]:
    """A figure for each pair, with a column for each ratio."""
    if not {"sync", "synchrogram"} <= analysed.tables.keys():
        return
    pairs: list[Any] = list(analysed.tables["sync"].groupby(["a", "b"], sort=False))
    for (a, b), rows in pairs[:MAX_PAIRS]:
        ratios = rows["ratio"].unique()[:4]
        figure, grid = panels(4, len(ratios), 1.35, sharex=True)
        for column, ratio in zip(grid.T, ratios, strict=True):
            _column(analysed, column, a, b, ratio)
        for axes, label in zip(grid[:, 0], ("Synchrogram\n(slow cycles)", "ψ (turns)", "p_sync", "Index"), strict=True):
            axes.set_ylabel(label)
        legend(figure)
        caption = (
            f"{a} and {b}. Locking shows as level lines in the synchrogram and a level ψ. p_sync is the probability "
            "that the pair would stay locked without its noise. An index above its dashed threshold shows only that "
            "the phases depend on each other."
        )
        yield picture(figure, caption)


def _column(analysed: Analysed, column: Any, a: str, b: str, ratio: str) -> None:
    def rows(name: str) -> Any:
        table = analysed.tables[name]
        return table[(table["a"] == a) & (table["b"] == b) & (table["ratio"] == ratio)]

    strobe, difference, verdict, indices = column
    strobe.set_title(ratio)
    strobe.plot(rows("synchrogram")["time"], rows("synchrogram")["cycles"], ".", color=TRUTH, ms=1.2)

    n, m = parse_ratio(ratio)
    pair = analysed.phases[[a, b]].dropna()
    psi, every = np.unwrap(pair.to_numpy(), axis=0) @ [n, -m], len(pair) // 4000 + 1
    difference.plot(pair.index[::every] / analysed.fs, (psi - psi[0])[::every] / (2 * np.pi), color=TRUTH, lw=0.8)

    draw_locking(verdict, rows("sync"))
    for k, name in enumerate(("coherence", "entropy", "conditional") if "indices" in analysed.tables else ()):
        index_rows = rows("indices").query("name == @name")
        indices.plot(index_rows["time"], index_rows["value"], ".-", color=colour(k + 2), lw=1, ms=3, label=name)
        indices.plot(index_rows["time"], index_rows["threshold"], "--", color=colour(k + 2), lw=0.8)
    indices.set_ylim(-0.08, 1.08)
    time_axis(indices, analysed.duration)

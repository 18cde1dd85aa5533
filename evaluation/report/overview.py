"""The picture that opens a report: a small table for each job, of the methods that compete at it."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from textwrap import wrap
from typing import Any

from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle

from ...common.canvas import Picture, figure_width, picture
from ..scoring.paired import Limited
from .tasks import Standing, spelled

SHADES = {"best, or not told from it": "#9fd3ef", "fails": "#f6c08c", "no verdict, or behind": "#eeeeee"}
MAX_METHODS, MAX_TASKS = 6, 4
TABLE, NAMES, ROW, LINE, MARGIN = 3.4, 1.12, 0.28, 0.115, 0.12
"""In inches: the width of a table and of its names, the height of a row and of a line of text, and the room around."""
CAPTION = (
    "Each cell is a score over its 95% interval. Blue marks the best method and those that a paired interval does not "
    "tell from it, in tasks where some other method is clearly behind. A method fails if its whole interval lies "
    "beyond the bar, which is our own choice. A table shows a few methods, and the leaderboard has all."
)
MARKS = {"†": " † was tuned with the truth in hand.", "*": " * gave no estimate for a part of the task."}


@dataclass(frozen=True)
class _Panel:
    tasks: Sequence[Standing]
    methods: list[str]

    @property
    def column(self) -> float:
        return (TABLE - NAMES - MARGIN) / len(self.tasks)

    @property
    def headings(self) -> list[list[str]]:
        return [wrap(task.title, int(self.column / 0.052), max_lines=4, placeholder="…") for task in self.tasks]

    @property
    def notes(self) -> list[str]:
        """What each kind of column holds, and its bar."""
        kinds = dict.fromkeys((task.metric, task.good) for task in self.tasks)
        bars = (
            metric.label_with_unit
            + ("" if good is None else f"; fails {'above' if good > metric.ideal else 'below'} ")
            + ("" if good is None else spelled(Limited(good, good, good), metric)[0])
            for metric, good in kinds
        )
        return [line for bar in bars for line in wrap(bar, 68)]

    @property
    def head(self) -> float:
        return 0.26 + LINE * max(map(len, self.headings))

    @property
    def height(self) -> float:
        return self.head + ROW * len(self.methods) + LINE * len(self.notes) + 1.5 * MARGIN


def overview(
    standings: Sequence[Standing], own: Mapping[str, Collection[str]], tuned: Collection[str], opening: str = ""
) -> Picture | None:
    """``own`` has the methods of the run, by scenario. Jobs with one method are shown only if none has more."""
    panels = []
    for name, grouped in groupby(standings, lambda task: task.scenario.name):
        tasks = list(grouped)
        chunks = (tasks[start : start + MAX_TASKS] for start in range(0, len(tasks), MAX_TASKS))
        panels += [_Panel(chunk, _competitors(chunk, own.get(name, ()))) for chunk in chunks]
    if not (panels := [panel for panel in panels if panel.methods[1:]] or [panel for panel in panels if panel.methods]):
        return None
    across = int(figure_width() / TABLE)
    shelves = [panels[start : start + across] for start in range(0, len(panels), across)]
    heights, top = [max(panel.height for panel in shelf) for shelf in shelves], 0.3
    figure = Figure(figsize=(figure_width(), top + sum(heights)))
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, figure_width()), ylim=(top + sum(heights), 0))
    axes.set_axis_off()
    for shelf, height in zip(shelves, heights, strict=True):
        for k, panel in enumerate(shelf):
            _draw(axes, panel, k * figure_width() / across + MARGIN / 2, top, own, tuned)
        top += height
    patches = [Patch(color=shade, label=label) for label, shade in SHADES.items()]
    figure.legend(handles=patches, loc="upper left", ncols=3, fontsize=6.5, columnspacing=1, handlelength=1)
    written = "".join(text.get_text() for text in axes.texts)
    return picture(figure, opening + CAPTION + "".join(note for mark, note in MARKS.items() if mark in written))


def ranked(tasks: Sequence[Standing]) -> list[str]:
    """Every method, by the number of bars that it misses and then by its mean place."""

    def rank(name: str) -> tuple[int, int]:
        places = ([*task.scores, name].index(name) for task in tasks if task.is_contest or len(tasks) == 1)
        return sum(task.misses_bar(name) for task in tasks), sum(places)

    return sorted(dict.fromkeys(name for task in tasks for name in task.scores), key=rank)


def _competitors(tasks: Sequence[Standing], own: Collection[str]) -> list[str]:
    """The run's methods, the best of each task, those that the scenario names, and the next best."""
    every = ranked(tasks)
    full = [name for name in every if all(name in task.scores for task in tasks)]
    best = [next(name for name in task.scores if name in full) for task in tasks if task.is_contest and full]
    needed = [
        *(name for name in own if name in every),
        *best,
        *(name for name in tasks[0].scenario.methods if name in full),
    ]
    chosen = list(dict.fromkeys([*needed, *full]))
    return sorted(chosen[: max(MAX_METHODS, len(set(needed)))], key=every.index)


def _draw(
    axes: Any, panel: _Panel, left: float, top: float, own: Mapping[str, Collection[str]], tuned: Collection[str]
) -> None:
    scenario, first = panel.tasks[0].scenario, top + panel.head
    title = wrap(scenario.title, 38 if scenario.held_out else 48, max_lines=1, placeholder="…")[:1]
    axes.text(left, top + 0.16, "".join(title) + ", held out" * scenario.held_out, size=8, weight="bold")
    is_joined = any(name not in own.get(scenario.name, ()) for name in panel.methods)
    for y, name in enumerate(panel.methods):
        label = (name if len(name) < 20 else name[:18] + "…") + "†" * (name in tuned)
        weight = "bold" if is_joined and name in own.get(scenario.name, ()) else "normal"
        axes.text(left + NAMES - 0.05, first + (y + 0.5) * ROW, label, ha="right", va="center", size=7, weight=weight)
    for k, (task, heading) in enumerate(zip(panel.tasks, panel.headings, strict=True)):
        x = left + NAMES + (k + 0.5) * panel.column
        axes.text(x, first - 0.03, "\n".join(heading), ha="center", va="bottom", size=6.5)
        for y, name in ((first + row * ROW, name) for row, name in enumerate(panel.methods)):
            value, interval = task.spelled(name) if name in task.scores else ("–", "")
            shade = list(SHADES.values())[0 if name in task.leaders else 1 if name in task.failing else 2]
            axes.add_patch(Rectangle((x - panel.column / 2, y), panel.column, ROW, facecolor=shade, edgecolor="white"))
            middle, value = y + ROW * (0.35 if interval else 0.5), value + "*" * (name in task.incomplete)
            axes.text(x, middle, value, ha="center", va="center", size=7.5)
            axes.text(x, y + 0.78 * ROW, interval, ha="center", va="center", size=5.5, color="#444444")
    axes.text(
        left, first + ROW * len(panel.methods) + 0.04, "\n".join(panel.notes), va="top", size=6.3, color="#444444"
    )

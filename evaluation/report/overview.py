"""The picture that opens a report."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from textwrap import shorten

from matplotlib.patches import Rectangle

from ...common.canvas import Picture, legend, panels, picture
from ...common.page import number
from .tasks import Standing

SHADES = {"best, or as good": "#7cc3e8", "good enough": "#e6e6e6", "fails": "#f2a65e"}
NONE_PASSES = "#b3261e"
CAPTION = (
    "Each row is a task, and each column a method. A cell such as 1.5 or 12× is an error over the least in its row, "
    "and a whole number is a score in percent. An empty cell was not run or does not apply. Methods are compared on "
    "the same simulated records. The bar for failing is our own choice, and stands on the right. Tasks that every "
    "method fails are in red."
)
HELD_OUT = " Nothing of ours was tuned on the systems of a held-out row."


def overview(standings: Sequence[Standing]) -> Picture:
    counts = Counter(method for standing in standings for method in standing.scores)
    methods = sorted(counts, key=lambda name: (name != "auto", name))
    rows: list[Standing | str] = []
    for entry in standings:
        rows += [entry] if rows and getattr(rows[-1], "topic", "") == entry.topic else [entry.topic, entry]
    figure, ((axes,),) = panels(1, 1, 0.9 + 0.215 * len(rows))
    figure.set_figwidth(max(figure.get_figwidth(), 5 + 0.25 * len(methods)))
    for y, row in enumerate(rows):
        for method, score in () if isinstance(row, str) else row.scores.items():
            assert isinstance(row, Standing)
            shade = list(SHADES.values())[0 if method in row.winners else 2 if method in row.failing else 1]
            axes.add_patch(Rectangle((methods.index(method) - 0.48, y - 0.45), 0.96, 0.9, color=shade, lw=0))
            axes.text(methods.index(method), y, _cell(row, score), ha="center", va="center", size=7.5)
    axes.set(xlim=(-0.5, len(methods) - 0.5), ylim=(len(rows) - 0.5, -0.5))
    axes.set_xticks(
        range(len(methods)),
        [shorten(name, 30) for name in methods],
        rotation=60,
        ha="left",
        rotation_mode="anchor",
        size=8,
    )
    axes.set_yticks(range(len(rows)), [_label(row, above) for above, row in pairwise(["", *rows])], size=8)
    for label, row in zip(axes.get_yticklabels(), rows, strict=True):
        label.set(**({"weight": "bold"} if isinstance(row, str) else {"color": NONE_PASSES} if row.defeats_all else {}))
    right = axes.secondary_yaxis("right")
    right.set_yticks(range(len(rows)), ["" if isinstance(row, str) else _bar(row) for row in rows], size=7)
    axes.xaxis.tick_top()
    axes.grid(axis="x", color="#f0f0f0", lw=0.6)
    axes.set_axisbelow(True)
    for entry in (axes, right):
        entry.tick_params(length=0)
        entry.spines[:].set_visible(False)
    for label, shade in SHADES.items():
        axes.fill([], [], color=shade, label=label)
    legend(figure)
    return picture(figure, CAPTION + HELD_OUT * any(standing.held_out for standing in standings))


def _label(row: Standing | str, above: Standing | str) -> str:
    if isinstance(row, str) or not row.held_out:
        return shorten(row if isinstance(row, str) else row.title, 55)
    return ("The same" if getattr(above, "title", "") == row.title else shorten(row.title, 45)) + ", held out"


def _cell(row: Standing, score: float) -> str:
    if row.is_error:
        ratio = score / row.best
        return f"{ratio:.1f}" if ratio < 9.95 else f"{min(ratio, 99):.0f}×"
    return number(score, 2) if row.metric.unit else f"{100 * score:.0f}"


def _bar(row: Standing) -> str:
    def spelled(value: float) -> str:
        return f"{number(value, 2)} {row.metric.unit}".strip() if row.is_error or row.metric.unit else f"{value:.0%}"

    parts = [f"least {spelled(row.best)}"] * row.is_error
    if row.good is not None:
        parts.append(f"fails {'above' if row.good > row.metric.ideal else 'below'} {spelled(row.good)}")
    return "; ".join(parts)

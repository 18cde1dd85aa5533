"""Where a result draws itself: on the user's axes, or in a new figure of pyplot."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .errors import UsageError


def own_panels(
    ax: Any, count: int, size: tuple[float, float], across: bool = False, **options: Any
) -> tuple[Figure, list[Any]]:
    """Axes for ``count`` panels of this ``size`` in inches, or the one that the user gave for all of them."""
    if ax is None:
        from matplotlib import pyplot  # It starts a backend, which a report has no use for.

        columns = min(count, 4) if across else 1
        rows = -(-count // columns)
        inches = columns * size[0], rows * size[1] + 0.7
        figure, grid = pyplot.subplots(rows, columns, figsize=inches, squeeze=False, layout="constrained", **options)
        for axes in grid.flat[count:]:
            axes.remove()
        return figure, list(grid.flat[:count])
    given = list(np.ravel(ax))
    if not all(isinstance(axes, Axes) for axes in given) or len(given) not in (1, count):
        raise UsageError(f"ax must be one matplotlib axes, or one for each of the {count} panels")
    return given[0].figure.figure, given


def legend_once(grid: Sequence[Any], above: bool, first: Sequence[str] = ()) -> None:
    """With each label once, ``above`` the whole figure or else within the first axes. Some may come ``first``."""
    entries = {}
    for axes in grid:
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True):
            entries.setdefault(label, handle)
    entries = dict(sorted(entries.items(), key=lambda entry: entry[0] not in first))
    if entries and above:
        inches = grid[0].figure.get_figwidth()
        fits = sum(map(len, entries)) + 8 * len(entries) < 14 * inches
        columns = len(entries) if fits else int(np.clip(inches / 1.5, 1, 4))
        grid[0].figure.legend(entries.values(), entries, loc="outside upper center", ncols=columns, frameon=False)
    elif entries:
        grid[0].legend(entries.values(), entries, fontsize="small", ncols=1 + len(entries) // 4)


def as_text(name: str) -> str:
    """So that matplotlib does not read what lies between two dollar signs as a formula."""
    return name.replace("$", r"\$")

"""What `Fit.plot` draws, and where."""

import warnings
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, Protocol

import pandas as pd
from matplotlib.figure import Figure

from ...common.arrays import Floats
from ...common.axes import as_text, legend_once, own_panels
from ...common.checks import InferenceWarning, InputError, one_of
from ...common.units import pace_of, time_text
from ..model.ratios import RatioChoice
from . import courses
from .axes import time_axis
from .reading import established, modelled, usable
from .shapes import POINTS, draw_function, draw_network

MAX_PANELS = 12
KEYS = {
    "frequency": ["oscillator"],
    "coupling": ["source", "target"],
    "direction": ["a", "b"],
    "locking": ["a", "b", "ratio"],
    "gain": ["source", "target"],
    "coupling_function": ["source", "target"],
    "network": [],
}
"""The columns that name one panel of each kind."""
TITLES = {"frequency": "{}", "direction": "{} and {}", "locking": "{} and {} at {}", "gain": "{1} towards {0}"}


class Tables(Protocol):
    """What is needed of a fit, beside the tables that are fetched by their names."""

    @property
    def oscillators(self) -> tuple[str, ...]: ...
    @property
    def times(self) -> Floats: ...
    def frequency(self) -> pd.DataFrame: ...
    def sync(self, ratios: RatioChoice) -> pd.DataFrame: ...
    def coupling_function(self, source: str, target: str, time: float, points: int) -> pd.DataFrame: ...


def plot(
    fit: Tables, kind: str, chosen: Sequence[str], ax: Any, time: float | None, made: Mapping[str, pd.DataFrame]
) -> Figure:
    """``made`` holds any of the fit's tables that were made with other than their default arguments."""
    chosen = [str(name) for name in chosen]
    keys = one_of("kind", kind, KEYS)
    if len(chosen) > len(keys):
        raise InputError(f"a plot of {kind} takes {', '.join(keys) or 'no names'}, and got {', '.join(chosen)}")
    if time is not None and kind != "coupling_function":
        raise InputError("only a coupling function is drawn at one time")
    if kind == "network":
        figure, (axes,) = own_panels(ax, 1, (4.5, 4.5))
        links, coupling = (_shown(_made(fit, name, made)) for name in ("links", "coupling"))
        draw_network(axes, links, coupling, [as_text(name) for name in fit.oscillators])
        return figure
    with warnings.catch_warnings(action="ignore", category=InferenceWarning):  # The picture shows the flags.
        table = _table(fit, kind, chosen, made)
    groups = _groups(table, kind, chosen)
    if kind == "coupling_function":
        return _functions(fit, groups, ax, time)
    figure, grid = own_panels(ax, len(groups), (7, 2.1), sharex=True)
    is_shared = len(grid) < len(groups)
    titles = [as_text(TITLES.get(kind, "{} → {}").format(*key)) for key, _ in groups]
    for place, (title, (_, rows)) in enumerate(zip(titles, groups, strict=True)):
        axes = grid[place % len(grid)]
        _drawer(fit, kind)(axes, _shown(rows), place * is_shared, title * is_shared)
        if not is_shared and kind != "frequency":
            axes.set_title(title)
    every = pd.concat([rows for _, rows in groups])
    for axes, rows in zip(grid, [every] if is_shared else [rows for _, rows in groups], strict=True):
        _finish(axes, kind, rows, every)
        axes.set_xlim(0, fit.times[-1] + fit.times[0])
    for axes in grid if ax is not None else grid[-1:]:
        time_axis(axes, fit.times[-1] + fit.times[0])
    legend_once(grid, above=ax is None, first=titles)
    return figure


def _made(fit: Tables, name: str, made: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    return made[name] if name in made else getattr(fit, name)()


def _table(fit: Tables, kind: str, chosen: Sequence[str], made: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    if kind == "locking" and len(chosen) == 3 and "sync" not in made:
        return fit.sync({(chosen[0], chosen[1]): [chosen[2]]})
    if name := {"frequency": "frequency", "direction": "direction", "gain": "gains", "locking": "sync"}.get(kind):
        return _made(fit, name, made)
    table = _made(fit, "coupling", made)
    table = table if len(chosen) == 2 else modelled(table)
    return table if kind == "coupling" else table[table["source"].isin(fit.oscillators)]


def _groups(table: pd.DataFrame, kind: str, chosen: Sequence[str]) -> list[tuple[Any, pd.DataFrame]]:
    """The rows of each panel whose key starts with the ``chosen`` names. A pair may be named in either order."""
    every: list[Any] = list(table.groupby(KEYS[kind], sort=False))
    if KEYS[kind][0] == "a":
        matching = [
            group for group in every if set(chosen[:2]) <= set(group[0][:2]) and set(chosen[2:]) <= set(group[0][2:])
        ]
    else:
        matching = [group for group in every if list(group[0][: len(chosen)]) == list(chosen)]
    if not matching:
        known = "; ".join(", ".join(key) for key, _ in every[:MAX_PANELS]) or "none"
        raise InputError(f"this fit has no {kind}{' for ' * bool(chosen)}{', '.join(chosen)}; it has {known}")
    if len(matching) > MAX_PANELS:
        raise InputError(f"that makes {len(matching)} panels; name the {' and '.join(KEYS[kind])}, or plot the network")
    return matching


def _drawer(fit: Tables, kind: str) -> Callable[..., None]:
    if kind == "gain":
        return partial(courses.draw_gain, pace=pace_of(fit.frequency()["mean_hz"].max()))
    return getattr(courses, f"draw_{'strength' if kind == 'coupling' else kind}")


def _finish(axes: Any, kind: str, rows: pd.DataFrame, every: pd.DataFrame) -> None:
    courses.shade_unreliable(axes, rows)
    if kind == "frequency":
        names = rows["oscillator"].unique()
        courses.frame_frequency(axes, rows, as_text(names[0]) if len(names) == 1 else "Frequency")
    elif kind == "coupling":
        courses.frame_strength(axes, every)
    elif kind == "locking":
        axes.set_ylabel("Probability of locking")


def _functions(fit: Tables, groups: Sequence[tuple[Any, pd.DataFrame]], ax: Any, time: float | None) -> Figure:
    """Without a time, each is from the usable window in which its strength is the median."""
    figure, grid = own_panels(ax, len(groups), (3.6, 3.4), across=True, subplot_kw={"projection": "3d"})
    if len(grid) < len(groups):
        raise InputError(f"{len(groups)} coupling functions cannot share one axes; name a source and a target")
    for axes, ((source, target), rows) in zip(grid, groups, strict=True):
        sound = rows[usable(rows)] if usable(rows).any() else rows
        typical = sound.sort_values("strength")["time"].iloc[(sound["strength"].count() - 1) // 2]
        function = fit.coupling_function(source, target, typical if time is None else time, POINTS)
        row = rows[rows["time"] == function["time"].iloc[0]]
        link = as_text(source), as_text(target)
        draw_function(axes, function, [*map(as_text, fit.oscillators)], link, function["value"].abs().max())
        verdict = "significant" if established(row).any() else "not established"
        verdict += ", but apparent" * bool(established(row).any() and row["flags"].str.contains("apparent").any())
        axes.set_title(f"{' → '.join(link)} at {time_text(row['time'].iloc[0])}\n{verdict}")
    return figure


def _shown(table: pd.DataFrame) -> pd.DataFrame:
    names = [name for name in ("source", "target", "a", "b") if name in table]
    return table.assign(**{name: table[name].map(as_text) for name in names})

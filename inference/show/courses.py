"""One estimate over time, on the axes given. ``rows`` are those of one oscillator, link or pair.

Where several share the axes, each has its ``place`` among the colours, and its ``name`` in the legend.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from ...common.canvas import FLAGGED, TRUTH, colour, frame
from ...common.units import Pace
from .axes import rate_axis
from .reading import established, usable


def draw_frequency(axes: Any, rows: pd.DataFrame, place: int = 0, name: str = "") -> None:
    parts = [rows["natural_hz"] + z * rows["natural_sd"] for z in (0, -1.96, 1.96)]
    estimate(axes, rows, parts, name or "natural frequency", place)
    axes.plot(rows["time"], rows["mean_hz"], "+--", color=_marks(place, name), lw=1, ms=4, label="mean rate")


def frame_frequency(axes: Any, rows: pd.DataFrame, name: str) -> None:
    sound = rows[usable(rows)]
    limits = [(sound["natural_hz"] + z * sound["natural_sd"]).to_numpy() for z in (-1.96, 1.96)]
    frame(axes, [rows["mean_hz"].to_numpy(), *limits], [])
    axes.set_ylabel(f"{name} ({rate_axis(axes.yaxis, rows['mean_hz'].max())})")


def draw_strength(axes: Any, rows: pd.DataFrame, place: int = 0, name: str = "") -> None:
    label = "apparent strength" if rows["flags"].str.contains("apparent").any() else "strength"
    estimate(axes, rows, [rows["strength"], rows["low"], rows["high"]], name or label, place)
    if not name and rows["slow_strength"].notna().any():
        axes.plot(rows["time"], rows["slow_strength"], "+--", color=colour(1), lw=1, ms=4, label="slow terms")
    axes.plot(rows["time"], rows["noise_floor"], ":", color=colour(place) if name else TRUTH, lw=1, label="noise floor")
    real, edge = established(rows), _marks(place, name)
    _mark(axes, rows[real], "strength", TRUTH if name else edge, edge, "significant")
    doubtful = "significant, but may be crosstalk or a common input"
    _mark(axes, rows[rows["significant"] & ~real], "strength", edge, "white", doubtful)


def frame_strength(axes: Any, rows: pd.DataFrame) -> None:
    frame(axes, [np.zeros(1), rows.loc[usable(rows), ["strength", "high"]].to_numpy()], [])
    axes.set_ylim(bottom=0)
    axes.set_ylabel("Strength (rad/s)")


def draw_direction(axes: Any, rows: pd.DataFrame, place: int = 0, name: str = "") -> None:
    estimate(axes, rows, [rows["index"], rows["low"], rows["high"]], name or "directionality index", place)
    _mark(axes, rows[rows["significant"]], "index", TRUTH, colour(place), "significant")
    a, b = ("first", "second") if name else rows[["a", "b"]].iloc[0]
    axes.axhline(0, color=TRUTH, lw=0.6)
    axes.set_yticks([-1, 0, 1], [f"{b} → {a}  −1", "0", f"{a} → {b}  +1"])
    axes.set_ylim(-1.1, 1.1)


def draw_locking(axes: Any, rows: pd.DataFrame, place: int = 0, name: str = "") -> None:
    axes.plot(rows["time"], rows["p_sync"], ".-", color=colour(place), lw=1, ms=3, label=name or None)
    shown, edge = rows.fillna({"p_sync": 1}), _marks(place, name)
    _mark(axes, shown.query("supported"), "p_sync", TRUTH if name else edge, edge, "locked")
    _mark(axes, shown.query("locked and not supported"), "p_sync", edge, "white", "locked, but flagged")
    axes.set_ylim(-0.08, 1.08)


def draw_gain(axes: Any, rows: pd.DataFrame, place: int = 0, name: str = "", *, pace: Pace) -> None:
    rows = rows.assign(**{column: rows[column] * pace.seconds for column in ("gain", "low", "high")})
    estimate(axes, rows, [rows["gain"], rows["low"], rows["high"]], name or "gain", place)
    _mark(axes, rows[rows["significant"]], "gain", _marks(place, name), _marks(place, name), "significant")
    axes.axhline(0, color=TRUTH, lw=0.6)
    axes.set_ylabel(f"Gain (1/{pace.symbol})")


def shade_unreliable(axes: Any, rows: pd.DataFrame) -> None:
    times = rows["time"].unique()
    half = np.diff(times).min() / 2 if len(times) > 1 else times[0]
    for time in rows.loc[~usable(rows), "time"].unique():
        axes.axvspan(time - half, time + half, color=FLAGGED, lw=0, label="not reliable", zorder=0)


def estimate(axes: Any, rows: pd.DataFrame, parts: Sequence[Any], label: str, place: int) -> None:
    value, low, high = (np.asarray(part, dtype=float) for part in parts)
    axes.plot(rows["time"], value, ".-" if len(rows) < 100 else "-", color=colour(place), ms=3, lw=1.2, label=label)
    if len(rows) > 1:
        axes.fill_between(rows["time"], low, high, color=colour(place), alpha=0.25, lw=0, label="95% interval")
    else:
        axes.vlines(rows["time"], low, high, color=colour(place), alpha=0.25, lw=8, label="95% interval")


def _marks(place: int, name: str) -> str:
    return colour(place if name else 1)


def _mark(axes: Any, rows: Any, column: str, edge: str, face: str, label: str) -> None:
    if len(rows):
        axes.plot(rows["time"], rows[column], "o", mec=edge, mfc=face, ms=4.5, label=label)

"""Axes in the units that suit a recording. What is drawn on them stays in seconds and in Hz."""

from typing import Any

from matplotlib.ticker import FixedLocator, FuncFormatter, MaxNLocator, NullLocator

from ...common.units import SLOW, period_unit, time_unit


def time_axis(axes: Any, duration: float) -> None:
    """Call it after the drawing."""
    unit, size = time_unit(duration)
    axes.set_xlabel(f"Time ({unit})")
    if size > 1:
        axes.xaxis.set_major_locator(FixedLocator((_ticks([end / size for end in axes.get_xlim()], 7) * size).tolist()))
        axes.xaxis.set_major_formatter(FuncFormatter(lambda seconds, _: f"{seconds / size:g}"))


def rate_axis(axis: Any, rate: float) -> str:
    """A slow ``rate`` gets its ticks as periods. Call it after the drawing; it returns the unit for the label."""
    low, high = axis.get_view_interval()
    if not 0 < rate < SLOW or high <= 0:
        return "Hz"
    unit, size = period_unit(rate)
    low = max(low, high / 100)
    if high > 4 * low:
        periods = [float(f"{1 / (low + share * (high - low)) / size:.2g}") for share in (0.1, 0.3, 0.6, 0.9)]
    else:
        periods = [period for period in _ticks([1 / high / size, 1 / low / size], 4) if period > 0]
    axis.set_major_locator(FixedLocator([1 / period / size for period in periods]))
    axis.set_minor_locator(NullLocator())
    axis.set_major_formatter(FuncFormatter(lambda hz, _: f"{1 / hz / size:.5g}" if hz else ""))
    return f"period, {unit}"


def _ticks(ends: list[float], most: int) -> Any:
    return MaxNLocator(most, steps=[1, 2, 5, 10]).tick_values(*ends)

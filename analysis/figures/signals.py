"""The signals of a recording, with the cycles and the rhythms that were found in them."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.signal import welch

from ...common.canvas import FLAGGED, TRUTH, Picture, colour, legend, logarithmic, panels, picture
from ...inference.rhythm.gaps import levelled
from ...inference.rhythm.lines import fast_length
from ...inference.show.axes import rate_axis, time_axis
from ..analysed import Analysed
from ..extraction import Signal


def signal_pictures(analysed: Analysed, most: int) -> Iterator[Picture]:
    signals = [item for item in analysed.signals.items() if np.isfinite(item[1].values).any()][:most]
    if not signals:
        return
    figure, grid = panels(len(signals), 2, 1.9, width_ratios=[2, 1])
    for (left, right), (name, signal) in zip(grid, signals, strict=True):
        _cycles(left, signal, analysed.phases[name].to_numpy(), analysed.fs)
        time_axis(left, analysed.duration)
        left.set_ylabel(f"{name} ({signal.unit})" if signal.unit and signal.unit not in name else name)
        _spectrum(right, signal)
    legend(figure)
    caption = "Check that each cycle of the signal has one mark, and that the band holds its fundamental alone."
    yield picture(figure, caption)


def _cycles(axes: Any, signal: Signal, phase: np.ndarray, fs: float) -> None:
    count, known = round(8 / np.sqrt(np.prod(signal.band)) * fs), np.flatnonzero(np.isfinite(phase))
    start = max(min(known[len(known) // 2], known[-1] - count), 0)
    times = (start + np.arange(len(phase[start : start + count]))) / fs
    rows = np.arange(round(times[0] * signal.fs), min(round(times[-1] * signal.fs), len(signal.values)))
    axes.plot(rows / signal.fs, signal.values[rows], color=TRUTH, lw=0.8, label="signal")
    for time in times[1:][np.diff(phase[start : start + count] // (2 * np.pi)) > 0]:
        axes.axvline(time, color=colour(0), lw=1, alpha=0.7, label="start of a cycle of the phase")


def _spectrum(axes: Any, signal: Signal) -> None:
    (low, high), values = signal.band, levelled(np.where(np.isfinite(signal.values), signal.values, np.nan))
    length = min(len(values), round(16 / low * signal.fs))
    frequency, power = welch(values, signal.fs, nperseg=length, nfft=fast_length(2 * length), detrend="linear")
    shown = (frequency >= low / 4) & (frequency <= 4 * high)
    axes.axvspan(low, high, color=colour(2), alpha=0.2, lw=0, label="band")
    axes.plot(frequency[shown], power[shown], color=TRUTH, lw=0.8)
    logarithmic(axes)
    unit = rate_axis(axes.xaxis, np.sqrt(low * high))
    axes.set_xlabel("Frequency (Hz)" if unit == "Hz" else f"Period ({unit.rpartition(' ')[2]})")
    axes.set_ylabel(f"Power ({signal.unit}²/Hz)" if signal.unit else "Power (1/Hz)")


def ridge_pictures(analysed: Analysed, most: int) -> Iterator[Picture]:
    signals = list(analysed.signals.items())[:most]
    if not signals:
        return
    figure, grid = panels(len(signals), 1, 1.9, sharex=True)
    for (axes,), (name, signal) in zip(grid, signals, strict=True):
        if signal.picture:
            power, ridge = signal.picture
            shade = np.sqrt(power.T / (power.max(axis=1).median() + 1e-30))
            axes.pcolormesh(power.index, power.columns, shade, cmap="Blues", vmin=0, vmax=1.2, rasterized=True)
            axes.plot(ridge, color=colour(1), lw=0.8, label="ridge")
        elif signal.events is not None:
            axes.plot(
                signal.events[1:], 1 / np.diff(signal.events), ".", color=TRUTH, ms=2, label="from event to event"
            )
        for start, end in signal.left_out[["start", "end"]].to_numpy():
            axes.axvspan(start, end, color=FLAGGED, alpha=0.8, lw=0, label="left out")
        axes.set_ylabel(f"{name} ({rate_axis(axes.yaxis, np.sqrt(np.prod(signal.band)))})")
    time_axis(grid[-1, 0], analysed.duration)
    legend(figure)
    captions = {
        "The synchrosqueezed wavelet transform in each band. The ridge should follow one dark line."
        if signal.picture
        else "A dot far from the others is a missed or a false event."
        for _, signal in signals
    }
    yield picture(figure, " ".join(sorted(captions, reverse=True)))

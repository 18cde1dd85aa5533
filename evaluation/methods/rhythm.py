"""The search for a signal's main rhythm, with which `analyze` starts when it is given no band.

``by`` is search for that. Its rivals are spectrum for the highest peak of the spectrum, and autocorrelation for the
first lag at which the signal comes nearest to repeating. They take a long record in parts, and never warn.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from ...common.arrays import Floats
from ...common.checks import one_of
from ...inference import InputError
from ...inference.rhythm.extract import rhythm_of
from ...inference.rhythm.gaps import levelled
from ...inference.rhythm.lines import without_trend

OPTIONS = {"by": "search"}
PARTS = 4
LONG = 5000
"""In samples."""
NEARLY = 0.8
"""Of the highest autocorrelation, for an earlier peak to be the period."""


def check(settings: dict[str, Any], fs: float, size: int) -> None:
    one_of("by", settings["by"], _WAYS)


def run(phases: Floats, fs: float, settings: dict[str, Any], tables: Iterable[str]) -> dict[str, pd.DataFrame]:
    return run_signals(np.cos(phases), fs, settings, tables)


def run_signals(signals: Floats, fs: float, settings: dict[str, Any], tables: Iterable[str]) -> dict[str, pd.DataFrame]:
    times, rows = (np.arange(PARTS) + 0.5) * len(signals) / fs / PARTS, []
    for number, signal in enumerate(signals.T, 1):
        rates, doubted = _WAYS[settings["by"]](signal, fs)
        rows += [(time, str(number), rate, float(doubted)) for time, rate in zip(times, rates, strict=True)]
    return {"rhythm": pd.DataFrame(rows, columns=["time", "oscillator", "hz", "doubted"])}


def _search(signal: Floats, fs: float) -> tuple[list[float], bool]:
    """The mean rate of each part, if most of it would be used."""
    try:
        rhythm = rhythm_of(signal, fs, None, "model")
    except InputError:
        return [np.nan] * PARTS, True
    parts = np.array_split(np.diff(rhythm.trusted_phase()) * fs / (2 * np.pi), PARTS)
    return [float(np.nanmean(part)) if np.isfinite(part).mean() > 0.4 else np.nan for part in parts], bool(
        rhythm._doubts
    )


def _powers(signal: Floats) -> list[tuple[Floats, int]]:
    """For each part, the spectrum of it or of the whole, padded to four times its samples; and that number."""
    filled = levelled(signal)
    parts = [without_trend(part, 3) for part in (np.array_split(filled, PARTS) if len(signal) > LONG else [filled])]
    spectra = [
        (np.abs(np.fft.rfft(part * np.hanning(len(part)) ** 0.3, 4 * len(part))) ** 2, len(part)) for part in parts
    ]
    return spectra * (PARTS // len(spectra))


def _spectrum(signal: Floats, fs: float) -> tuple[list[float], bool]:
    return [(16 + int(power[16:].argmax())) * fs / (4 * size) for power, size in _powers(signal)], False


def _autocorrelation(signal: Floats, fs: float) -> tuple[list[float], bool]:
    rates = []
    for power, size in _powers(signal):
        lags = np.fft.irfft(np.where(np.arange(len(power)) < 12, 0, power))[: size // 4]
        after = np.where(np.arange(len(lags)) > np.argmax(lags < 0), lags, 0)
        peaks = np.flatnonzero(
            (after[1:-1] >= np.maximum(after[:-2], after[2:])) & (after[1:-1] > NEARLY * after.max())
        )
        rates.append(fs / (peaks[0] + 1) if len(peaks) else np.nan)
    return rates, False


_WAYS = {"search": _search, "spectrum": _spectrum, "autocorrelation": _autocorrelation}

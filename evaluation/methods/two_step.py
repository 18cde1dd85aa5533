"""The paper's two-step chain in a band of a chosen width: a phase from each signal, then the inference on phases.

The band reaches from each rhythm's rate over ``width`` to that rate times ``width``. ``chain`` is wavelet, hilbert, or
extended for the extended Hilbert transform of Matsuki, Kori and Kobayashi, Sci. Rep. 13, 3535 (2023).
"""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from ...common.arrays import Floats
from ...common.checks import one_of
from ...common.sharing import shared
from ...inference import InputError, extract_phase
from ...inference.rhythm.band import BELOW, propose_band
from ...inference.rhythm.hilbert import hilbert_phase
from ...inference.rhythm.protophase import true_phase
from . import bayes

OPTIONS = {"chain": "wavelet", "width": 1.6}
OUTLYING = 4.5
"""An increment of the extended phase is replaced if it lies so many median deviations from the median."""


run = bayes.run


def check(settings: dict[str, Any], fs: float, size: int) -> None:
    one_of("chain", settings["chain"], dict.fromkeys(("wavelet", "hilbert", "extended")))
    if not isinstance(settings["width"], int | float) or settings["width"] <= 1:
        raise InputError(f"width must be a number above 1, not {settings['width']!r}")
    bayes.check(settings, fs, size)


def run_signals(signals: Floats, fs: float, settings: dict[str, Any], tables: Iterable[str]) -> dict[str, pd.DataFrame]:
    phases = [_phase(signal, fs, settings["chain"], settings["width"]) for signal in signals.T]
    return bayes.run(
        np.column_stack(phases), fs, settings | {"ratios": None}, [name for name in tables if name != "sync"]
    )


def _phase(signal: Floats, fs: float, chain: str, width: float) -> Floats:
    rate = shared(lambda: propose_band(signal - signal.mean(), fs), signal, propose_band)[0] / BELOW
    band = rate / width, min(rate * width, 0.48 * fs)
    if chain == "wavelet":
        return extract_phase(signal, fs, band)
    phase = hilbert_phase(signal, fs, band)
    phase = extended_phase(phase) if chain == "extended" else phase
    known = np.isfinite(phase)
    phase[known] = true_phase(phase[known], known[known])
    return phase


def extended_phase(hilbert: Floats) -> Floats:
    """From the Hilbert phase, which halves and aliases a modulation that is faster than the rhythm.

    It is NaN outside the whole cycles.
    """
    turn = np.floor(np.maximum.accumulate(hilbert) / (2 * np.pi))
    starts = np.flatnonzero(np.diff(turn)) + 1
    if len(starts) < 3:
        raise InputError("the extended Hilbert transform needs two whole cycles")
    part, m = slice(starts[0], starts[-1]), int(turn[starts[-1]] - turn[starts[0]])
    count = starts[-1] - starts[0]
    line = 2 * np.pi * m * np.arange(count) / count
    H = np.fft.rfft(hilbert[part] - line)
    U = np.zeros(len(H) + 3 * m + 1, complex)
    for top in range(len(H), m + 1, -2 * m):  # Each stretch of 2m frequencies needs the one above it.
        k = np.arange(max(top - 2 * m, m + 1), top)
        U[k] = 2 * H[k] + U[k + 2 * m]
    z, k = H[m] + U[3 * m] / 2, np.arange(1, m)
    U[0], U[m] = H[0], 2 * z.real + 1j * z.imag
    U[k] = H[k] + U[2 * m - k].conj() / 2 + U[k + 2 * m] / 2
    phase = np.fft.irfft(U[: len(H)], count) + line

    steps = np.diff(phase)
    distance = np.abs(steps - np.median(steps))
    kept = np.flatnonzero(np.append(True, distance <= OUTLYING * 1.4826 * np.median(distance)))
    extended = np.full(len(hilbert), np.nan)
    extended[part] = np.interp(np.arange(count), kept, phase[kept])
    return extended

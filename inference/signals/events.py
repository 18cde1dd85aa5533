"""The phase from marked events: 2π from each to the next, and a straight line between.

It is exact at the events, and holds nothing of what happens within a cycle.
"""

import warnings

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from ..checks import InferenceWarning, InputError, positive, real_array, whole

ODD_INTERVAL = 1.6
"""An interval this many times longer or shorter than those around it means a missed or a false event."""


def phase_from_events(times: ArrayLike, fs: float, samples: int) -> Floats:
    """The phase of a rhythm whose events, such as R peaks, have been marked.

    Parameters
    ----------
    times : array, shape (events,)
        In seconds from the first sample, rising.
    fs : float
        The rate in Hz at which to give the phase.
    samples : int
        How many samples to give.

    Returns
    -------
    array, shape (samples,)
        Unwrapped radians. It is NaN before the first event, after the last, and in any interval that is 1.6 times
        longer or shorter than its neighbours, which gives an `InferenceWarning`.

    Examples
    --------
    >>> import numpy as np
    >>> from phasebench.inference import phase_from_events
    >>> (phase_from_events([0, 1, 2, 3], fs=2, samples=5) / (2 * np.pi)).tolist()
    [0.0, 0.5, 1.0, 1.5, 2.0]
    """
    marks, rate = real_array("times", times), positive("fs", fs)
    if marks.ndim != 1 or len(marks) < 3 or not (np.diff(marks) > 0).all():
        raise InputError("times must be three or more rising numbers, in seconds")
    if marks[1] * rate >= whole("samples", samples):
        raise InputError(
            f"the events start at {marks[0]:g}, but the record ends at {samples / rate:g} s; give them in seconds"
        )
    phase, odd = marked_phase(marks * rate, int(samples))
    if inside := np.count_nonzero(odd_intervals(marks)):
        warnings.warn(
            f"{inside} intervals between events look missed or false, and have no phase.",
            InferenceWarning,
            stacklevel=2,
        )
    return np.where(odd, np.nan, phase)


def odd_intervals(marks: Floats) -> np.ndarray:
    intervals = np.diff(marks)
    around = np.median(np.lib.stride_tricks.sliding_window_view(np.pad(intervals, 5, mode="reflect"), 11), axis=1)
    return np.abs(np.log(intervals / around)) > np.log(ODD_INTERVAL)


def marked_phase(marks: Floats, samples: int) -> tuple[Floats, np.ndarray]:
    """The phase from marks in samples, carried on beyond both ends, and where it is not to be trusted."""
    where = np.arange(samples)
    interval = np.clip(np.searchsorted(marks, where, side="right") - 1, 0, len(marks) - 2)
    phase = 2 * np.pi * (interval + (where - marks[interval]) / np.diff(marks)[interval])
    return phase, odd_intervals(marks)[interval] | (where < marks[0]) | (where > marks[-1])


def find_peaks(signal: Floats, fs: float, band: tuple[float, float], guide: Floats) -> Floats:
    """One peak in each cycle of the phase ``guide``, in samples. Spikes that point down count as peaks."""
    from scipy.signal import butter, sosfiltfilt  # Slow to import.

    def filtered(low: float, high: float) -> Floats:
        return np.asarray(sosfiltfilt(butter(2, (low, min(high, 0.45 * fs)), "bandpass", fs=fs, output="sos"), signal))

    wave = filtered(band[0], 16 * band[1])
    skew = np.mean(wave**3) / (np.mean(wave**2) ** 1.5 + 1e-300)
    wave = wave * np.sign(skew) if abs(skew) > 1 else filtered(band[0] / 2, 1.5 * band[1])
    # Cycles are cut opposite the phase at which the peaks stand.
    high = wave >= np.quantile(wave[:: len(wave) // 100_000 + 1], 0.98)
    cycle = np.floor(np.maximum.accumulate(guide - np.angle(np.exp(1j * guide[high]).sum())) / (2 * np.pi) + 0.5)
    starts = np.flatnonzero(np.diff(cycle, prepend=-np.inf))
    peaks = np.array([start + part.argmax() for start, part in zip(starts, np.split(wave, starts[1:]), strict=True)])
    peaks = peaks[(peaks > 0) & (peaks < len(wave) - 1)]
    before, top, after = wave[peaks - 1], wave[peaks], wave[peaks + 1]
    return np.unique(peaks + np.clip((before - after) / (2 * np.minimum(before - 2 * top + after, -1e-300)), -0.5, 0.5))

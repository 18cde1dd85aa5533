"""The phase of a waveform."""

import warnings

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from ..checks import InferenceWarning, InputError, positive, real_array
from .gaps import bridge, runs
from .hilbert import hilbert_phase, settling_time

MIN_CYCLES = 3


def extract_phase(signal: ArrayLike, fs: float, band: tuple[float, float], method: str = "hilbert") -> Floats:
    """The phase of the oscillation that a signal has in a frequency band.

    Parameters
    ----------
    signal : array, shape (samples,)
        NaN marks a missing sample. A gap of up to a quarter cycle at the band's upper edge is bridged.
        Around a longer gap, and where the signal stays constant for two cycles at the band's lower edge,
        the phase is NaN. Both give an `InferenceWarning`.
    fs : float
        Sampling rate in Hz.
    band : (float, float)
        Lower and upper edge in Hz. It should hold the fundamental, and neither a harmonic nor another rhythm.
    method : {"hilbert"}
        A zero-phase band-pass, then the angle of the analytic signal.

    Returns
    -------
    array, shape (samples,)
        Unwrapped radians. The first and last two cycles or so are less exact than the rest.

    References
    ----------
    Duggento et al., Phys. Rev. E 86, 061126 (2012), Appendix B, on why such a phase is a protophase.

    Examples
    --------
    >>> import numpy as np
    >>> from phasebench.inference import extract_phase
    >>> phase = extract_phase(np.cos(2 * np.pi * 1.5 * np.arange(2000) / 100), fs=100, band=(1, 2))
    >>> round(float(phase[1500] - phase[500]) / (2 * np.pi), 2)
    15.0
    """
    if method != "hilbert":
        raise InputError(f"method must be 'hilbert', not {method!r}")
    values = real_array("signal", signal)
    if values.ndim != 1:
        raise InputError(f"signal must be one channel, of shape (samples,), not {values.shape}")
    low, high = _checked_band(band, positive("fs", fs))
    known = np.isfinite(values)
    if known.sum() / fs < MIN_CYCLES / low:
        raise InputError(
            f"the signal has {known.sum() / fs:g} s of data, but a band from {low:g} Hz needs {MIN_CYCLES / low:.3g} s"
        )
    if np.ptp(values[known]) == 0:
        raise InputError("the signal is constant, so it has no phase")

    phase = hilbert_phase(bridge(values), fs, (low, high))
    gaps = runs(~known)
    lost = [(start, stop) for start, stop in gaps if stop - start > max(1, fs / high / 4)]
    if bridged := sum(stop - start for start, stop in set(gaps) - set(lost)):
        _warn(f"{bridged} missing sample{'s were' if bridged > 1 else ' was'} bridged.")
    lost += [(start, stop) for start, stop in runs(values[1:] == values[:-1]) if stop - start > 2 * fs / low]
    margin = round(settling_time((low, high)) * fs)
    for start, stop in lost:
        phase[max(start - margin, 0) : stop + margin] = np.nan
    if lost:
        _warn(
            f"The signal is missing or constant from {min(lost)[0] / fs:g} s on, in {len(lost)} "
            f"stretch{'es' if len(lost) > 1 else ''}; {np.isnan(phase).sum() / fs:g} s have no phase."
        )
    return phase


def _checked_band(band: tuple[float, float], fs: float) -> tuple[float, float]:
    try:
        first, second = band
    except (TypeError, ValueError):
        raise InputError(f"band must be (low, high) in Hz, not {band!r}") from None
    low, high = positive("the band's lower edge", first), positive("the band's upper edge", second)
    if low >= high:
        raise InputError(f"the band's lower edge ({low:g} Hz) must be below its upper edge ({high:g} Hz)")
    if high >= fs / 2:
        raise InputError(f"the band's upper edge ({high:g} Hz) must be below half the sampling rate ({fs / 2:g} Hz)")
    return low, high


def _warn(message: str) -> None:
    warnings.warn(message, InferenceWarning, stacklevel=3)

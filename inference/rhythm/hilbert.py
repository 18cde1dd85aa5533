"""The Hilbert phase: the angle of the analytic signal, after a zero-phase Butterworth band-pass.

It converges to the phase of the component in the band when that component's amplitude and frequency
change slowly beside the band's width. It is 0 at the component's maxima.
"""

import numpy as np

from ...common.arrays import Floats

_FILTER_ORDER = 3


def settling_time(band: tuple[float, float]) -> float:
    """Seconds for which an edge or a gap disturbs the phase."""
    low, high = band
    return 2 * max(1 / low, 1 / (high - low))


def hilbert_phase(signal: Floats, fs: float, band: tuple[float, float]) -> Floats:
    # Imported here because scipy.signal takes longer to load than most inferences take to run.
    from scipy.fft import next_fast_len
    from scipy.signal import butter, hilbert, sosfiltfilt

    # Zeros on both sides let the filter ring out, so that the FFT does not join the two ends.
    margin = min(round(4 * settling_time(band) * fs), 4 * len(signal))
    padded = np.pad(signal - signal.mean(), margin, mode="constant")
    filtered = sosfiltfilt(butter(_FILTER_ORDER, band, "bandpass", fs=fs, output="sos"), padded, padlen=0)
    analytic = np.asarray(hilbert(filtered, next_fast_len(len(filtered))))
    return np.unwrap(np.angle(analytic[margin : margin + len(signal)]))

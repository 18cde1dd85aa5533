"""The frequency at which an oscillator's rate is modulated."""

import numpy as np

from ....common.arrays import Floats
from ...quantities.series import Quantities
from ..metric import Family, Focus, Metric


def amplitude_spectrum(values: Floats, step: float) -> tuple[Floats, Floats]:
    """Frequencies above 0 in Hz, and the amplitudes of values of shape (replicates, times)."""
    amplitudes = 2 * np.abs(np.fft.rfft(values)) / values.shape[1]
    return np.fft.rfftfreq(values.shape[1], step)[1:], amplitudes[:, 1:]


def _score(estimates: Quantities, truths: Quantities, focus: Focus) -> dict[str, Floats]:
    peaks = {}
    for part, name in (("peak", "rate"), ("natural_peak", "frequency")):
        if name not in estimates:
            continue
        values = estimates[name].select(focus.oscillators[:1] or ("1",)).value[:, :, 0]
        if values.shape[1] > 1:
            frequencies, amplitudes = amplitude_spectrum(values, focus.step)
            peaks[part] = np.where(np.isnan(values).any(axis=1), np.nan, frequencies[amplitudes.argmax(axis=1)])
    return peaks


FAMILIES = {
    "modulation": Family(
        ("rate", "frequency"),
        {
            "peak": Metric("Spectral peak of the mean rate", "Hz", "mean", np.nan),
            "natural_peak": Metric("Spectral peak of the natural frequency", "Hz", "mean", np.nan),
        },
        _score,
    ),
}

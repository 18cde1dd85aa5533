"""Phases and rates taken from waveforms, against those of the simulation."""

import numpy as np

from ....common.arrays import Floats
from ...quantities.series import Quantities
from ..metric import Family, Focus, Metric, mean_where


def phase_errors(estimates: Quantities, truths: Quantities) -> Floats:
    """In radians, less each phase's constant offset, which depends on the waveform alone."""
    turns = np.exp(1j * (estimates["phase"].value - truths["phase"].value))
    return np.angle(turns * np.nansum(turns, axis=1, keepdims=True).conj())


def _score(estimates: Quantities, truths: Quantities, focus: Focus) -> dict[str, Floats]:
    if "phase" not in estimates:
        return {}
    phase, rate = phase_errors(estimates, truths), np.abs(estimates["rate"].value / truths["rate"].value - 1)
    return {
        "phase_error": np.sqrt(mean_where(phase**2, np.isfinite(phase))),
        "rate_error": np.sqrt(mean_where(rate**2, np.isfinite(rate))),
        "rate_within": (rate <= 0.01).mean(axis=(1, 2)),
        "left_out": np.isnan(phase).mean(axis=(1, 2)),
    }


FAMILIES = {
    "waveform": Family(
        ("rate",),
        {
            "phase_error": Metric("Phase error", "rad", "rms", 0.0),
            "rate_error": Metric("Relative error of the rates", "", "rms", 0.0),
            "rate_within": Metric("Rates within 1%", "", "share", 1.0),
            "left_out": Metric("Phase left out", "", "share", np.nan),
        },
        _score,
    ),
}

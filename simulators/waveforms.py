"""Phases as a sensor would show them: a waveform, with measurement noise and a drifting baseline."""

from typing import Literal

import numpy as np

from .spec import Floats, NotNegative, Spec

ECG_WAVES = ((-1.2, 0.12, 0.2), (-0.2, -0.12, 0.06), (0.0, 1.0, 0.07), (0.2, -0.25, 0.07), (2.3, 0.3, 0.33))
"""The P, Q, R, S and T waves as Gaussians: centre, height, width. The second harmonic is the strongest."""
DRIFT_SECONDS = 15.0
Shape = Literal["cosine", "skewed", "ecg", "breath"]


class Waveform(Spec):
    """``noise`` and ``drift`` are standard deviations, where the waveform's peak is about 1."""

    shape: Shape = "cosine"
    noise: NotNegative = 0.0
    drift: NotNegative = 0.0

    def render(self, phase: Floats, fs: float, rng: np.random.Generator) -> Floats:
        return self.sensed(self.clean(phase), fs, rng)

    def clean(self, phase: Floats) -> Floats:
        if self.shape == "ecg":
            angle = (phase + 2) % (2 * np.pi) - 2
            waves = (height * np.exp(-(((angle - centre) / width) ** 2) / 2) for centre, height, width in ECG_WAVES)
            return sum(waves, np.zeros(len(phase)))
        if self.shape == "skewed":  # Like a pulse wave: a steep rise, and a shoulder as it falls.
            return np.cos(phase) + 0.4 * np.cos(2 * phase + 1) + 0.15 * np.cos(3 * phase + 2.3)
        return np.cos(phase + (0.5 * np.cos(phase) if self.shape == "breath" else 0))  # Breathing in is the quicker.

    def sensed(self, clean: Floats, fs: float, rng: np.random.Generator) -> Floats:
        times = np.arange(len(clean)) / fs
        knots = np.arange(0, times[-1] + 2 * DRIFT_SECONDS, DRIFT_SECONDS)
        eased = np.floor(place := times / DRIFT_SECONDS) + (1 - np.cos(np.pi * (place % 1))) / 2
        baseline = np.interp(eased * DRIFT_SECONDS, knots, rng.normal(scale=self.drift, size=len(knots)))
        return clean + baseline + rng.normal(scale=self.noise, size=len(clean))

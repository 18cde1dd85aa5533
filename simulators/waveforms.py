"""Phases as a sensor would show them: a waveform, with measurement noise and a drifting baseline."""

from collections.abc import Callable
from typing import Any, Literal

import numpy as np
from pydantic import SerializerFunctionWrapHandler, model_serializer

from ..common.arrays import Floats
from .artefacts import Artefact, spoiled
from .spec import NotNegative, Spec

WAVES = {
    "ecg": ((-1.2, 0.12, 0.2), (-0.2, -0.12, 0.06), (0.0, 1.0, 0.07), (0.2, -0.25, 0.07), (2.3, 0.3, 0.33)),
    "biphasic": ((0.0, 1.0, 0.12), (0.32, -0.8, 0.15), (2.2, 0.08, 0.4)),
    "tall_t": ((-1.1, 0.1, 0.2), (0.0, 0.8, 0.08), (0.2, -0.3, 0.08), (1.9, 0.8, 0.3)),
    "alternating": ((0.0, 1.0, 0.15), (np.pi, -1.0, 0.15)),
}
"""Waveforms made of Gaussians, each with its centre, height and width. In none is the fundamental the strongest line.

The first three are ECGs. The last is the velocity of a relaxation oscillator.
"""
SMOOTH = {
    "cosine": np.cos,
    # Like a pulse wave: a steep rise, and a shoulder as it falls.
    "skewed": lambda phase: np.cos(phase) + 0.4 * np.cos(2 * phase + 1) + 0.15 * np.cos(3 * phase + 2.3),
    "breath": lambda phase: np.cos(phase + 0.5 * np.cos(phase)),  # Breathing in is the quicker.
    "notched": lambda phase: 0.45 * np.cos(phase) + 0.7 * np.cos(2 * phase + 0.6) + 0.2 * np.cos(3 * phase),
    "relaxation": lambda phase: np.tanh(8 * np.cos(phase)) * (0.75 - 0.25 * np.sin(phase) * np.sign(np.cos(phase))),
    "sawtooth": lambda phase: np.interp(phase / (2 * np.pi) % 1, [0, 0.95, 1], [1, -1, 1]),
    "flat": np.zeros_like,
}
DRIFT_SECONDS = 15.0
Shape = Literal[
    "cosine",
    "skewed",
    "breath",
    "notched",
    "relaxation",
    "sawtooth",
    "flat",
    "ecg",
    "biphasic",
    "tall_t",
    "alternating",
]


class Waveform(Spec):
    """``noise`` and ``drift`` are standard deviations, where the waveform's peak is about 1."""

    shape: Shape = "cosine"
    noise: NotNegative = 0.0
    drift: NotNegative = 0.0
    artefact: Artefact | None = None

    @model_serializer(mode="wrap")
    def _as_stored(self, usual: SerializerFunctionWrapHandler) -> dict[str, Any]:
        """With no artefact it reads as in baselines that know of none."""
        return {key: value for key, value in usual(self).items() if value is not None}

    def render(self, phase: Floats, fs: float, rng: np.random.Generator) -> Floats:
        return self.sensed(self.clean(phase), lambda: phase, fs, rng)

    def clean(self, phase: Floats) -> Floats:
        if self.shape in SMOOTH:
            return SMOOTH[self.shape](phase)
        angle = (phase + 2) % (2 * np.pi) - 2
        waves = (height * np.exp(-(((angle - centre) / width) ** 2) / 2) for centre, height, width in WAVES[self.shape])
        return sum(waves, np.zeros(len(phase)))

    def sensed(self, clean: Floats, phase: Callable[[], Floats], fs: float, rng: np.random.Generator) -> Floats:
        """Only an artefact asks for the ``phase``."""
        times = np.arange(len(clean)) / fs
        knots = np.arange(0, times[-1] + 2 * DRIFT_SECONDS, DRIFT_SECONDS)
        eased = np.floor(place := times / DRIFT_SECONDS) + (1 - np.cos(np.pi * (place % 1))) / 2
        baseline = np.interp(eased * DRIFT_SECONDS, knots, rng.normal(scale=self.drift, size=len(knots)))
        signal = clean + baseline + rng.normal(scale=self.noise, size=len(clean))
        return spoiled(signal, phase(), self.artefact, rng) if self.artefact else signal

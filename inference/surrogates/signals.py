"""Surrogates of a waveform, under the null hypothesis of a linear Gaussian process."""

import numpy as np

from ...common.arrays import Floats

MAX_ROUNDS = 200


def fourier(signal: Floats, rng: np.random.Generator) -> Floats:
    """The same amplitude spectrum, with random Fourier phases."""
    spectrum = np.fft.rfft(signal)
    inner = slice(1, (len(signal) + 1) // 2)  # The mean and the Nyquist term must stay real.
    spectrum[inner] *= np.exp(2j * np.pi * rng.random(len(spectrum[inner])))
    return np.fft.irfft(spectrum, len(signal))


def iaaft(signal: Floats, rng: np.random.Generator) -> Floats:
    """Iterated amplitude-adjusted Fourier transform: exactly the same values, and nearly the same spectrum."""
    amplitudes, values = np.abs(np.fft.rfft(signal)), np.sort(signal)
    current = rng.permutation(signal)
    for _ in range(MAX_ROUNDS):
        shaped = np.fft.irfft(amplitudes * np.exp(1j * np.angle(np.fft.rfft(current))), len(signal))
        last, current = current, np.empty_like(values)
        current[np.argsort(shaped)] = values
        if np.array_equal(current, last):
            break
    return current

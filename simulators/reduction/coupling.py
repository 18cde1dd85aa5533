"""The coupling function q = Z(θ) · force(θ, θ_source) of a weak force, as a Fourier series."""

import numpy as np

from ...common.arrays import Floats
from ..truth import FourierSeries, add_term
from .cycle import POINTS

EVERY = POINTS // 128
"""Of the points of a cycle, each so many is on the grid of a coupling function."""
LEFT_OUT = 1e-4
"""The share of a function's power that the terms which are dropped may have."""


def spectrum(rates: Floats) -> np.ndarray:
    """Of a function on the grid, with the target's phase along the first axis and the source's along the second."""
    return np.fft.fft2(rates) / rates.size


def add_link(series: FourierSeries, spectra: np.ndarray, sizes: Floats, source: int, target: int, size: int) -> None:
    """Add the function whose `spectrum` at each time is ``sizes @ spectra``, among ``size`` oscillators."""
    side = spectra.shape[-1]
    own, other = (part.ravel() for part in np.meshgrid(*[np.rint(np.fft.fftfreq(side) * side)] * 2, indexing="ij"))
    lines = spectra.reshape(len(spectra), -1) * ((other > 0) | ((other == 0) & (own >= 0)))
    lines *= np.where((own == 0) & (other == 0), 1, 2)
    kept = np.zeros(len(own), bool)
    for part in other == 0, other != 0:  # A large mean force must not push out the coupling.
        power = (np.abs(lines) ** 2 * part).sum(axis=0)
        order = np.argsort(power, kind="stable")
        dropped = LEFT_OUT * max(power.sum(), LEFT_OUT * (np.abs(lines) ** 2).sum())
        kept[order[np.cumsum(power[order]) > dropped]] = True
    for k, values in zip(np.flatnonzero(kept), (sizes @ lines[:, kept]).T, strict=True):
        wave = tuple(int({target: own[k], source: other[k]}.get(i, 0)) for i in range(size))
        if any(wave):
            add_term(series, target, "sin", wave, -values.imag)
        add_term(series, target, "cos", wave, values.real)

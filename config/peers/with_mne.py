"""The phase slope index and spectral Granger causality from mne-connectivity, over the epochs of each window.

Neither comes with a test. Each is compared with its values when the source's epochs are shifted against the target's.
"""

import itertools
import warnings

import mne_connectivity
import numpy as np
from rhythms import windows
from scipy.special import stdtr

SHIFTS = 8


def run(signals, fs, window, measure, cycles, margin=1.3, lags=10, noise=0.01):
    """An epoch holds ``cycles`` of the slowest rhythm, and the band reaches by ``margin`` beyond the rhythms.

    A little ``noise`` keeps the spectra of pure cosines from being singular.
    """
    warnings.simplefilter("ignore")
    signals = signals + noise * signals.std(axis=0) * np.random.default_rng(0).standard_normal(signals.shape)
    coupling, direction = [], []
    for time, part, rate, rhythms in windows(signals, fs, window, 4):
        length = min(round(cycles * rate / rhythms.min()), part.shape[1] // (SHIFTS + 1))
        epochs = part[:, : part.shape[1] // length * length].reshape(len(part), -1, length).swapaxes(0, 1)
        for a, b in itertools.combinations(range(len(part)), 2):
            band = {"fmin": rhythms[[a, b]].min() / margin, "fmax": min(rhythms[[a, b]].max() * margin, 0.49 * rate)}
            shifted = [np.roll(epochs[:, a], k * len(epochs) // (SHIFTS + 1), axis=0) for k in range(SHIFTS + 1)]
            values = _both_ways(np.stack([epochs[:, b], *shifted], axis=1), rate, band, measure, lags)
            null, real = values[:, 1:], values[:, 0]
            errors = (real - null.mean(axis=1)) / (null.std(axis=1, ddof=1) * np.sqrt(1 + 1 / SHIFTS))
            for (source, target), p_value in zip(((a, b), (b, a)), stdtr(SHIFTS - 1, -errors), strict=True):
                coupling.append({"time": time, "source": source + 1, "target": target + 1, "p_value": p_value})
            index = (real[0] - real[1]) / np.abs(real).sum()
            direction.append({"time": time, "a": a + 1, "b": b + 1, "index": index})
    return {"coupling": coupling, "direction": direction}


def _both_ways(epochs, fs, band, measure, lags):
    """From each later channel to the first, and back."""
    others, first = np.arange(1, epochs.shape[1]), np.zeros(epochs.shape[1] - 1, int)
    options = {"sfreq": fs, "mode": "fourier", "verbose": "error"}
    if measure == "phase_slope":
        slope = mne_connectivity.phase_slope_index(epochs, indices=(others, first), **band, **options).get_data()[:, 0]
        return np.array([slope, -slope])
    indices = np.append(others, first)[:, None].tolist(), np.append(first, others)[:, None].tolist()
    connectivity = mne_connectivity.spectral_connectivity_epochs(
        epochs, method="gc", indices=indices, fmin=0, gc_n_lags=min(lags, epochs.shape[2] // 2 - 2), **options
    )
    inside = (np.array(connectivity.freqs) >= band["fmin"]) & (np.array(connectivity.freqs) <= band["fmax"])
    return connectivity.get_data()[:, inside].mean(axis=1).reshape(2, -1)

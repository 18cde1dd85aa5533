"""What the peers that work on waveforms share: the rates of the rhythms, and windows at a modest sampling rate."""

from scipy.signal import resample_poly, welch


def windows(signals, fs, window, samples_a_cycle):
    """For each window: its centre, its signals with a row each, their sampling rate, and the rate of each rhythm."""
    frequencies, power = welch(signals.T, fs, nperseg=min(len(signals), round(20 * fs)), detrend="linear")
    rates = frequencies[2 + power[:, 2:].argmax(axis=1)]
    every = max(int(fs / (samples_a_cycle * rates.max())), 1)
    thinned, size = resample_poly(signals - signals.mean(axis=0), 1, every).T, round(window * fs) // every
    for start in range(0, thinned.shape[1] - size + 1, size):
        yield (start + size / 2) * every / fs, thinned[:, start : start + size], fs / every, rates

"""A method of your own: least squares on the phase difference of a pair, window by window."""

import numpy as np


def run(phases, fs, window):
    frequency, coupling, size = [], [], round(window * fs)
    for start in range(0, len(phases) - size + 1, size):
        part, time = phases[start : start + size], (start + size / 2) / fs
        psi = part[:-1, 0] - part[:-1, 1]
        design = np.column_stack([np.ones_like(psi), np.sin(psi), np.cos(psi)])
        fit = np.linalg.lstsq(design, np.diff(part, axis=0) * fs, rcond=None)[0]
        for i in (0, 1):
            frequency.append({"time": time, "oscillator": i + 1, "natural_hz": fit[0, i] / (2 * np.pi)})
            coupling.append({"time": time, "source": 2 - i, "target": i + 1, "strength": np.hypot(*fit[1:, i])})
    return {"frequency": frequency, "coupling": coupling}

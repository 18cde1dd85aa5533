"""PySINDy's sparse regression on a pair's Fourier terms to order 2. Its model is constant, so each window gets one."""

import numpy as np
import pysindy

WAVES = np.array([(a, b) for a in range(3) for b in range(-2, 3) if (a, b) > (0, 0)])
TERMS = ["const", *(f"{name}({a}*p1{b:+}*p2)" for name in ("sin", "cos") for a, b in WAVES)]


def run(phases, fs, window, pw):
    """``pw`` stands for the threshold of the sparse regression, in rad/s, so that it is tuned as the others' is."""
    frequency, coupling, coefficients, size = [], [], [], round(window * fs)
    for start in range(0, len(phases) - size + 1, size):
        part, time = phases[start : start + size], (start + size / 2) / fs
        rates = np.diff(part, axis=0) * fs
        known = np.isfinite(rates).all(axis=1)  # Filtered phases are missing at their ends.
        if 2 * known.sum() < size:
            continue
        angles = part[:-1][known] @ WAVES.T
        library = np.column_stack([np.ones(len(angles)), np.sin(angles), np.cos(angles)])
        fit = pysindy.STLSQ(threshold=pw).fit(library, rates[known]).coef_
        for i, j in ((0, 1), (1, 0)):
            row, from_other = {"time": time, "oscillator": i + 1}, np.tile(WAVES[:, j] != 0, 2)
            frequency.append(row | {"natural_hz": fit[i, 0] / (2 * np.pi)})
            coupling.append(
                {"time": time, "source": j + 1, "target": i + 1, "strength": np.linalg.norm(fit[i, 1:][from_other])}
            )
            coefficients += [row | {"term": term, "mean": value} for term, value in zip(TERMS, fit[i], strict=True)]
    return {"frequency": frequency, "coupling": coupling, "coefficients": coefficients}

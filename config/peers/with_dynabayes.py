"""DynaBayes, whose model for oscillator i is ω_i + Σ A_ij sin(φ_j) + Σ B_ij sin(φ_j − φ_i). For a pair."""

import dynabayes
import numpy as np


def run(phases, fs, window, pw):
    # It takes no missing values, and filtered phases have some at their ends.
    known = np.flatnonzero(np.isfinite(phases).all(axis=1))
    longest = max(np.split(known, np.flatnonzero(np.diff(known) > 1) + 1), key=len)
    result = dynabayes.run_inference(phases[longest].T, 1 / fs, pr=pw, window_seconds=window)
    frequency, coupling, coefficients = [], [], []
    for k, (values, sds) in enumerate(zip(result.params, result.sigma, strict=True)):
        for i, j in ((0, 1), (1, 0)):
            row = {"time": longest[0] / fs + (k + 0.5) * window, "oscillator": i + 1}
            frequency.append(row | {"natural_hz": values[i, 0] / (2 * np.pi), "natural_sd": sds[i, 0] / (2 * np.pi)})
            coupling.append(
                {
                    "time": row["time"],
                    "source": j + 1,
                    "target": i + 1,
                    "strength": np.hypot(*values[i, [1 + j, 3 + j]]),
                    "noise_floor": np.hypot(*sds[i, [1 + j, 3 + j]]),
                }
            )
            terms = {"const": (0, 1), "sin(p1)": (1, 1), "sin(p2)": (2, 1), "sin(p1-p2)": (3 + j, 1 if i else -1)}
            coefficients += [
                row | {"term": term, "mean": sign * values[i, at], "sd": sds[i, at]}
                for term, (at, sign) in terms.items()
            ]
    return {"frequency": frequency, "coupling": coupling, "coefficients": coefficients}

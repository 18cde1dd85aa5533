"""DAMOCO (Kralemann, Pikovsky and Rosenblum), which fits a Fourier series to each phase's smoothed derivative."""

import itertools
import warnings

import damoco
import numpy as np

_norms = {}


def run(phases, fs, window, order, penalty=0.07):
    """DAMOCO has no test. Its plot of a network shows links above a share of the strongest, which is ``penalty``."""
    warnings.simplefilter("ignore")
    tables, size = {"frequency": [], "coupling": [], "direction": []}, round(window * fs)
    for start in range(0, len(phases) - size + 1, size):
        part, time = phases[start : start + size], (start + size / 2) / fs
        # Filtered phases are missing at their ends, and the derivative needs an unbroken stretch.
        known = np.flatnonzero(np.isfinite(part).all(axis=1))
        longest = max(np.split(known, np.flatnonzero(np.diff(known) > 1) + 1), key=len)
        if 2 * len(longest) < size:
            continue
        rates, kept = np.transpose([damoco.co_phidot1(phase, fs) for phase in part[longest].T], (1, 0, 2))
        data = kept, rates, order
        rows = _pair(*data) if len(kept) == 2 else _network(*data, penalty)
        for name, window_rows in rows.items():
            tables[name] += [row | {"time": time} for row in window_rows]
    return tables


def _pair(phases, rates, order):
    """In each table of coefficients, the rows are the own phase and the columns the other."""
    series = damoco.co_fcplfct2(*phases, *rates, order, ngrid=2)[:2]
    strengths = [np.sqrt(2) * np.linalg.norm(np.delete(coefficients, order, axis=1)) for coefficients in series]
    return {
        "frequency": [{"oscillator": i + 1, "natural_hz": series[i][order, order].real / (2 * np.pi)} for i in (0, 1)],
        "coupling": [{"source": 2 - i, "target": i + 1, "strength": strengths[i]} for i in (0, 1)],
        "direction": [{"a": 1, "b": 2, "index": (strengths[1] - strengths[0]) / sum(strengths)}],
    }


def _network(phases, rates, order, share):
    if (key := (phases.tobytes(), order)) not in _norms:  # Tuning tries several shares on the same fit.
        _norms[key] = damoco.co_nettri(phases, rates, order)
        _norms.pop(next(iter(_norms))) if len(_norms) > 4 else None
    norms = _norms[key]
    links = [(j, i, norms[i, j]) for i, j in itertools.permutations(range(len(phases)), 2)]
    bar = share * norms.max()
    return {
        "coupling": [{"source": j + 1, "target": i + 1, "evidence": x, "significant": x > bar} for j, i, x in links]
    }

"""Things of a record that its model was not fitted to. They are measured alike in the recording and in its twins."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations, product
from typing import Any

import numpy as np
import pandas as pd

from ...common.arrays import Floats
from ...inference.conclude.estimates import Estimates
from ...inference.conclude.residuals import Cycles, cycles_of, step_residuals
from ...inference.model.turns import unwrapped

Pair = tuple[str, str, int, int]
"""Two oscillators, and the n and m of their phase difference n φa − m φb."""
Measures = dict[str, dict[str, Any]]
"""By kind, and then by the oscillator or the pair."""
FEWEST_CYCLES = 20
HARMONICS = 4
"""The highest multiple of each phase, among the waves that are looked for in the residuals."""
LAGS = np.arange(1, 7)
QUANTILES = np.array([0.005, 0.02, 0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95, 0.98, 0.995])
BANDS = np.array([0, 1 / 16, 1 / 8, 3 / 16, 1 / 4, 5 / 16, 3 / 8, 7 / 16, 1 / 2])
"""Of the spectrum of the residuals, in swings a cycle."""
BINS = 12


def pairs_of(estimates: Estimates) -> list[Pair]:
    """Each at the simple ratio that is nearest that of its rates."""
    rates, pairs = pd.DataFrame(np.abs(estimates.rows.velocities)).median().fillna(1).clip(1e-12).to_numpy(), []
    for a, b in combinations(range(len(rates)), 2):
        ratio = Fraction(rates[[a, b]].max() / rates[[a, b]].min()).limit_denominator(2).as_integer_ratio()
        n, m = ratio if rates[a] < rates[b] else ratio[::-1]
        pairs.append((estimates.names[a], estimates.names[b], n, m))
    return pairs


def measured(estimates: Estimates, pairs: Sequence[Pair]) -> tuple[Measures, Measures]:
    """The numbers that the verdict rests on, each on a scale on which it is nearly normal; and curves to draw."""
    assert estimates.trace is not None
    numbers: Measures = {}
    curves: Measures = {}
    phases, names = unwrapped(estimates.trace.phases), estimates.names
    with np.errstate(all="ignore"):  # What a record cannot give is NaN.
        for i in (i for i in range(len(names)) if i not in estimates.settings.drivers):
            cycles = cycles_of(estimates, i, steps := step_residuals(estimates, i))
            if np.isfinite(cycles.residuals).sum() >= FEWEST_CYCLES:
                of_cycles, drawn = _of_cycles(cycles)
                _add(numbers, names[i], of_cycles | {"wave": np.log(_strongest_wave(estimates, phases, i, steps))})
                _add(curves, names[i], drawn)
                if not estimates.trace.reach.any():  # Given phases show a jump within one step.
                    _add(numbers, names[i], {"jumps": np.log(np.nanmean(_standard(steps) ** 4))})
        for a, b, n, m in pairs:
            difference = n * phases[:, names.index(a)] - m * phases[:, names.index(b)]
            difference, label = difference[np.isfinite(difference)] % (2 * np.pi), f"{a} and {b} at {n}:{m}"
            if len(difference):
                _add(numbers, label, {"difference": np.sqrt(abs(np.exp(1j * difference).mean()))})
                _add(curves, label, {"difference": np.histogram(difference, BINS, (0, 2 * np.pi), density=True)[0]})
    return numbers, curves


def _add(measures: Measures, label: str, values: dict[str, Any]) -> None:
    for kind, value in values.items():
        measures.setdefault(kind, {})[label] = np.asarray(value, dtype=float).tolist()


def _standard(values: Floats) -> Floats:
    return (values - np.nanmean(values)) / np.nanstd(values)


def _of_cycles(cycles: Cycles) -> tuple[dict[str, Any], dict[str, Floats]]:
    lengths, residuals = _standard(cycles.lengths), _standard(cycles.residuals)
    serial = np.array([np.nansum(lengths[lag:] * lengths[:-lag]) for lag in LAGS]) / np.isfinite(lengths).sum()
    ranks = _standard(pd.Series(residuals).rank().to_numpy())
    power = np.abs(np.fft.rfft(np.nan_to_num(residuals))[1:]) ** 2
    band = np.searchsorted(BANDS[1:-1], np.arange(1, len(power) + 1) / len(residuals))
    spectrum = np.bincount(band, power, len(BANDS) - 1) / np.bincount(band, minlength=len(BANDS) - 1) / power.mean()
    numbers = {
        "spread": np.log(np.nanstd(cycles.lengths) / np.nanmean(cycles.lengths)),
        "serial": np.arctanh(serial[0]),
        "bend": np.nanmean(ranks[1:] * (ranks[:-1] ** 2 - 1)),
        "tails": np.log(np.nanmean(residuals**4)),
        "slow": np.log(spectrum[:2].mean()),
        "fast": np.log(spectrum[4:].mean()),
        "line": np.log(power.max() / power.mean()),
    }
    curves = {"lengths": np.nanquantile(cycles.lengths, QUANTILES), "tails": np.nanquantile(residuals, QUANTILES)}
    return numbers, curves | {"serial": serial, "spectrum": spectrum}


def _strongest_wave(estimates: Estimates, phases: Floats, target: int, steps: Floats) -> float:
    """The most that the residuals follow any wave of two phases which the equation lacks, in units of their noise."""
    in_model, largest = {term.wave for term in estimates.rows.basis.equations[target]}, np.nan
    for source in (source for source in range(phases.shape[1]) if source != target):
        known = np.isfinite(steps + phases[:-1, source])
        turns, residuals = np.exp(1j * phases[:-1][known][:, [target, source]]), steps[known]
        by_target, by_source = (turns[:, [k]] ** np.arange(HARMONICS + 1) for k in (0, 1))
        weighted = (residuals - residuals.sum() / len(residuals))[:, None] * by_source
        sums = {1: by_target.T @ weighted, -1: by_target.conj().T @ weighted}
        for sign, of_target, of_source in product(sums, range(HARMONICS + 1), range(1, HARMONICS + 1)):
            wave = np.zeros(phases.shape[1], int)
            wave[[target, source]] = sign * of_target, of_source
            if not {tuple(wave.tolist()), tuple((-wave).tolist())} & in_model:
                largest = np.fmax(largest, abs(sums[sign][of_target, of_source]) ** 2 / (residuals @ residuals))
    return float(largest)

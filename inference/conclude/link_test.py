"""The test for a link, from the posteriors to the verdict. Under ``auto`` those have been calibrated on the record.

1. Each window is tested on its own, by Wald's statistic.
2. A tracker that pools the record adds a test of that: of the smoothed path, or of the whole record if the link does
   not change. The links of a network often share the timing of their coupling functions, as when all of them attract.
   If the clear links do, each is tested chiefly for that timing, which takes one degree of freedom and one side.
3. The `Controls` may overrule the result.
4. The whole record has one test for each link: of a coupling in any window, or of a steady one throughout.
5. A link that is found may be a rhythm of the target's own, and must also beat its source moved in time.
6. Among three or more oscillators, the verdict also holds the false discovery rate.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np
from scipy.special import chdtrc, fdtrc, ndtr

from ...common.arrays import Floats, Integers
from ..model.basis import Basis, Link
from ..model.flags import Flag
from ..model.tuning import Tuning
from ..observe.phases.window import MAX_COLLINEARITY
from ..observe.waves import LeftOut, Shape, SteadyWave
from ..observe.windows import with_lingering
from ..track.rows import Rows
from .calibration import LEVEL, Calibration, widened
from .controls import Controls

CLEAR, FEWEST_CLEAR, AGREEMENT = 1e-4, 5, 0.85
"""A timing is shared if so many waves of one shape are clear at that level, and their mean direction is that long."""

Timings = Mapping[Shape, Floats]
"""For each shape of wave whose clear links agree, the direction of their sine and cosine."""


def model_p_values(rows: Rows, calibrations: Mapping[Link, Calibration], tuning: Tuning) -> Floats:
    """Steps 1 and 2, shape (rows, links)."""
    if rows.alone is None:
        return _wald_p_values(rows)
    window, path = _wald_p_values(replace(rows, results=rows.alone)), _wald_p_values(rows)
    for k, link in enumerate(rows.basis.links):  # A path spreads the error of terms that are anywhere too slow.
        if any(Flag.SLOW in result.doubts.get(link, ()) for result in rows.results):
            path[:, k] = 1
        elif not rows.steady_waves and np.isfinite(
            throughout := _throughout(link, np.isfinite(window[:, k]), rows, calibrations, tuning)
        ):
            path[:, k] = throughout
    steady = np.full(path.shape, np.nan)
    for _, run in groupby(range(len(steady)), lambda row: id(rows.results[row].steady)):  # The rows of one smoothing.
        places = list(run)
        steady[places] = _steady_p_values(rows.results[places[0]].steady, rows.basis, tuning)
    path[np.isnan(window)] = np.nan
    has_steady = np.isfinite(steady)
    return _either(
        window, np.where(has_steady, steady, path), np.where(has_steady, tuning.window_share, 1 - tuning.path_share)
    )


def _either(first: Floats, second: Floats, share: Floats | float) -> Floats:
    """Of two tests, by Bonferroni's rule. The first has this share of the level."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.minimum(np.fmin(first / share, second / (1 - share)), 1)


def controlled(p_values: Floats, controls: Controls) -> Floats:
    """Step 3. A link must also beat shuffled trials, and one that is too slow or unseen has no test."""
    return np.where(controls.too_slow | controls.unseen, np.nan, np.maximum(p_values, controls.shuffled))


def in_any_window(p_values: Floats) -> Floats:
    """By Simes's rule along the first axis, which holds although the windows depend on each other."""
    ranked = np.sort(p_values, axis=0) * np.isfinite(p_values).sum(axis=0)
    return np.fmin.reduce((ranked.T / np.arange(1, len(ranked) + 1)).T, axis=0, initial=np.nan)


def record_p_values(
    p_values: Floats, rows: Rows, calibrations: Mapping[Link, Calibration], tuning: Tuning
) -> tuple[Floats, Floats]:
    """Steps 4 and 5, from the windows' p-values: that of each link, and the least that any of its tests may have."""
    links = rows.basis.links
    short = rows.flag_values([[target] for _, target in links]) & Flag.SHORT.value > 0
    record = anywhere = in_any_window(np.where(short, np.nan, p_values))
    if waves := rows.steady_waves:  # Then each window holds the test of a steady link already.
        throughout = _steady_p_values(waves, rows.basis, tuning)
    else:
        throughout = np.array(
            [
                _throughout(link, np.isfinite(windows), rows, calibrations, tuning)
                for link, windows in zip(links, p_values.T, strict=True)
            ]
        )
        record = np.where(np.isnan(throughout), anywhere, _either(anywhere, throughout, 0.5))
    # The steady terms of a locked pair have no timing of their own, which a move could break.
    collinear = rows.collinearity > MAX_COLLINEARITY
    is_locked = [2 * collinear[:, terms].any(axis=1).sum() > len(collinear) for terms in links.values()]
    found = (np.fmin(anywhere, record) <= LEVEL) & ~(np.less_equal(throughout, LEVEL) & np.array(is_locked, bool))
    least = [
        calibrations[link].least_p_value(is_found) if link in calibrations else 0.0
        for link, is_found in zip(links, found.tolist(), strict=True)
    ]
    return record, np.array(least)


def _throughout(
    link: Link, tested: np.ndarray, rows: Rows, calibrations: Mapping[Link, Calibration], tuning: Tuning
) -> float:
    """Wald's test of a link that does not change, over the whole record. ``tested`` marks the windows with a test."""
    calibration = calibrations.get(link)
    if not (calibration and tested.any()) or calibration.record.changes or _has_untested_terms(rows, link):
        return np.nan
    record = calibration.record
    collinearity = np.median(rows.collinearity[:, rows.basis.links[link][record.shown]][tested], axis=0)
    covariance = with_lingering(widened(record.covariance, calibration.excess), collinearity, tuning)
    return wald_p_value(record.mean[None], covariance[None])[0]


def _has_untested_terms(rows: Rows, link: Link) -> bool:
    return any({Flag.SLOW, Flag.JUMPS} & set(result.doubts.get(link, ())) for result in rows.results)


def left_out_p_values(pairs: LeftOut, rows: Rows, tuning: Tuning) -> Floats:
    """Of the pairs that a large network's basis leaves out, over the whole record."""
    return _wave_p_values(pairs, _shared_timings(rows.steady_waves, tuning), tuning)


def q_values(p_values: Floats, tests: int) -> Floats:
    """Benjamini and Hochberg's adjusted p-values along the last axis, out of at least ``tests`` tests.

    Calling every link with q ≤ x found keeps the expected share of false ones among them at x or less.
    """
    order = np.argsort(p_values, axis=-1)
    count = p_values.shape[-1]
    scaled = np.take_along_axis(p_values, order, -1) * max(tests, count) / np.arange(1, count + 1)
    adjusted = np.empty_like(p_values)
    np.put_along_axis(adjusted, order, np.fmin.accumulate(scaled[..., ::-1], axis=-1)[..., ::-1], -1)
    return np.minimum(adjusted, 1)


def discoveries(p_values: Floats, size: int, alpha: float, fdr: float) -> tuple[Floats, np.ndarray]:
    """The q-values of each window's links among ``size`` oscillators, and which links are significant.

    Pairs that automatic choice left out of the basis were searched too, and count as tests.
    """
    q = q_values(p_values, size * (size - 1))
    return q, (p_values <= alpha) & ((q <= fdr) | (size <= 2))


def _wald_p_values(rows: Rows) -> Floats:
    links, size = rows.basis.links, rows.basis.size
    statistic = rows.of_links(lambda *posterior: [_wald_statistic(*posterior)], 1)[0]
    untested = np.reshape([result.untested for result in rows.results], rows.mean.shape).astype(bool)
    freedom = np.reshape([result.freedom for result in rows.results], (-1, size))
    bias = np.reshape([result.noise_bias for result in rows.results], (-1, size))
    coloured = rows.flag_values([[target] for _, target in links]) & Flag.CORRELATED_RESIDUALS.value > 0
    p_values = np.empty_like(statistic)
    for k, ((_, target), members) in enumerate(links.items()):
        tested = ~untested[:, members]
        count = np.maximum(tested.sum(axis=1), 1)
        p_values[:, k] = fdtrc(count, freedom[:, target], bias[:, target] * statistic[:, k] / count)
        if (where := coloured[:, k]).any():
            waves = (rows.basis.column[members] + 1) // 2
            p_values[where, k] = _simes_p_value(*rows.block(members), waves, tested)[where]
        worst = np.where(tested, rows.collinearity[:, members], 0).max(axis=1)
        p_values[(worst > MAX_COLLINEARITY) | ~tested.any(axis=1), k] = np.nan
    return p_values


def _wald_statistic(mean: Floats, covariance: Floats) -> Floats:
    """ĉᵀΣ⁻¹ĉ, or NaN where there is no covariance."""
    statistics = np.full(len(mean), np.nan)
    known = np.isfinite(covariance).all(axis=(1, 2))
    # The ridge is far below any real variance, and keeps a singular covariance from raising.
    ridge = (1e-14 * np.einsum("wii->w", covariance[known]) + 1e-200)[:, None, None] * np.eye(mean.shape[1])
    statistic = np.abs(
        (mean[known] * np.linalg.solve(covariance[known] + ridge, mean[known, :, None])[:, :, 0]).sum(axis=1)
    )
    statistics[known] = statistic
    return statistics


def wald_p_value(mean: Floats, covariance: Floats) -> Floats:
    """The chance of a statistic this large with no coupling: χ² with one degree of freedom a term."""
    return chdtrc(mean.shape[1], _wald_statistic(mean, covariance))


def _simes_p_value(mean: Floats, covariance: Floats, waves: Integers, tested: np.ndarray) -> Floats:
    """Each wave tested on its own, and combined by Simes's rule. ``waves`` labels the terms.

    ``tested`` says which terms count in each window.

    This holds however the waves' errors depend on each other. Those of a phase from marked events do, since it has
    one value a cycle and so cannot tell φ_j from φ_j ± φ_i.
    """
    groups = [np.flatnonzero(waves == wave) for wave in np.unique(waves)]
    counted = np.array([tested[:, group[0]] for group in groups])
    each = np.array([wald_p_value(mean[:, group], covariance[:, group][:, :, group]) for group in groups])
    return in_any_window(np.where(counted, each, np.nan))


def _steady_p_values(waves: Sequence[SteadyWave], basis: Basis, tuning: Tuning) -> list[float]:
    """Each link's waves together, by Bonferroni's rule. NaN for a link that changes."""
    timings, by_link = _shared_timings(waves, tuning), defaultdict(list)
    for wave in waves:
        by_link[wave.link].append(float(_wave_p_values(wave, timings, tuning)))
    return [min(min(by_link[link]) * len(by_link[link]), 1.0) if link in by_link else np.nan for link in basis.links]


def _wave_p_values(waves: SteadyWave | LeftOut, timings: Timings, tuning: Tuning) -> Floats:
    score = (waves.precision @ waves.mean[..., None])[..., 0]
    inflation = np.where(waves.lingers, tuning.lingering, 1)
    any_timing = chdtrc(2, np.maximum((waves.mean * score).sum(axis=-1), 0) / inflation)
    if (timing := timings.get(waves.shape)) is None:
        return any_timing
    along = score @ timing / np.sqrt(np.abs(waves.precision @ timing @ timing))
    return np.where(waves.lingers, any_timing, _either(any_timing, ndtr(-along), np.float64(tuning.other_timings)))


def _shared_timings(waves: Sequence[SteadyWave], tuning: Tuning) -> Timings:
    clear = defaultdict(list)
    for wave in waves:
        if not wave.lingers and _wave_p_values(wave, {}, tuning) < CLEAR:
            clear[wave.shape].append(wave.mean / np.hypot(*wave.mean))
    means = {shape: np.mean(timings, axis=0) for shape, timings in clear.items() if len(timings) >= FEWEST_CLEAR}
    return {shape: mean for shape, mean in means.items() if np.hypot(*mean) >= AGREEMENT}

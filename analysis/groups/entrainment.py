"""Whether a drive entrains a group, which can be seen where each record is too short to show it.

Three things must hold. The subjects end at one phase to the drive. That phase stands still, as it does not towards a
drive of another period. And something holds them there, since subjects that merely start together pass both tests.
"""

from typing import Any

import numpy as np
import pandas as pd
from scipy.special import bdtr, bdtrc

from ...common.arrays import Floats
from ...inference.model.ratios import nearest_ratio
from ...inference.model.turns import steps_of
from .permutations import draws, p_value, paired
from .sample import Sample
from .summary import Summary

COLUMNS = ["condition", "driver", "target", "ratio", "subjects", "drive_period", "period", "period_low", "period_high"]
COLUMNS += ["phase", "together_early", "together_late", "p_together", "keeps_step", "p_held", "entrained"]
EARLY, LATE = 0.25, 0.5
"""The shares of the record that are compared. Entrainment takes time, so it is judged on the late one."""
MAX_DRIFT = 0.2
"""In turns of the phase difference, over the late part."""


def entrainment_table(sample: Sample, alpha: float) -> pd.DataFrame:
    """Periods are in seconds. ``phase`` is the target's in radians when the drive's is 0."""
    first, rows = sample.summaries[0], []
    for condition in sample.conditions:
        for driver in first.drivers:
            for target in (name for name in first.names if name not in first.drivers):
                verdict = _entrainment(list(sample.firsts(condition).values()), driver, target, alpha)
                rows += [(condition, driver, target, *verdict)] if verdict else []
    return pd.DataFrame(rows, columns=pd.Index(COLUMNS))


def differences(summary: Summary, driver: str, target: str, multiples: tuple[int, int]) -> Floats:
    """The phase difference at each sample, where ``multiples`` are those of the drive and of the target."""
    return summary.smooth[:, [summary.names.index(driver), summary.names.index(target)]] @ [-multiples[0], multiples[1]]


def _entrainment(summaries: list[Summary], driver: str, target: str, alpha: float) -> tuple[Any, ...] | None:
    rates = np.array([_late_rates(summary, driver, target) for summary in summaries])
    summaries = [summaries[k] for k in np.flatnonzero(np.isfinite(rates).all(axis=1))]
    rates = rates[np.isfinite(rates).all(axis=1)]
    if len(summaries) < 2 or not (multiples := nearest_ratio(*np.median(rates[:, :2], axis=0))):
        return None
    early, late = np.transpose([_directions(differences(summary, driver, target, multiples)) for summary in summaries])
    count, together = np.count_nonzero(late), abs(late.sum())
    # Rayleigh's test, in Zar's approximation.
    p_together = float(np.exp(np.sqrt(1 + 4 * count + 4 * (count**2 - together**2)) - 1 - 2 * count))
    drifts = _median_limits((rates[:, :2] @ [-multiples[0], multiples[1]]) * rates[:, 2])
    keeps_step = bool(np.abs(drifts).max() < MAX_DRIFT)

    both = (early != 0) & (late != 0)
    closer = _agreement(late[both]) - _agreement(early[both])
    p_closer = p_value(paired(closer, draws(len(closer)))) / 2 if both.sum() > 1 and closer.sum() > 0 else 1.0
    locked = sum(summary.values.get(f"locked:{','.join(sorted((driver, target)))}", 0) > 0.5 for summary in summaries)
    p_held = min(2 * p_closer, 2 * bdtrc(locked - 1, len(summaries), alpha), 1)
    return (
        "{}:{}".format(*multiples),
        len(summaries),
        1 / np.median(rates[:, 0]),
        *_median_limits(1 / rates[:, 1]),
        np.angle(late.sum()) / multiples[1] % (2 * np.pi),
        abs(early.sum()) / max(np.count_nonzero(early), 1),
        together / max(count, 1),
        p_together,
        keeps_step,
        p_held,
        bool(keeps_step and max(p_together, p_held) <= alpha),
    )


def _driven(phases: Floats) -> Floats:
    """From the first sample at which all are known to the last."""
    known = np.flatnonzero(np.isfinite(phases.reshape(len(phases), -1)).all(axis=1))
    return phases[known[0] : known[-1] + 1] if len(known) else phases[:0]


def _late_rates(summary: Summary, driver: str, target: str) -> tuple[float, float, float]:
    """In Hz, and the seconds over which they are taken."""
    phases = _driven(summary.smooth[:, [summary.names.index(driver), summary.names.index(target)]])
    steps = steps_of(phases[int((1 - LATE) * len(phases)) :])
    known = steps[np.isfinite(steps).all(axis=1)]
    first, second = known.mean(axis=0) * summary.fs / (2 * np.pi) if len(known) else (np.nan, np.nan)
    return first, second, len(steps) / summary.fs


def _directions(difference: Floats) -> tuple[complex, complex]:
    """The mean phase difference early and late, as points on the unit circle. 0 is unknown."""
    turns = np.nan_to_num(np.exp(1j * _driven(difference)))
    early, late = turns[: int(EARLY * len(turns))].sum(), turns[int((1 - LATE) * len(turns)) :].sum()
    return early / (abs(early) or 1), late / (abs(late) or 1)


def _agreement(directions: np.ndarray) -> Floats:
    """Of each subject with the mean of the others."""
    return np.cos(np.angle(directions * np.conj(directions.sum() - directions)))


def _median_limits(values: Floats) -> tuple[float, float, float]:
    """The median with its 95% limits by the sign test, which under six values do not have."""
    ordered, outside = np.sort(values), int((bdtr(np.arange(len(values)), len(values), 0.5) <= 0.025).sum())
    low, high = (ordered[outside - 1], ordered[-outside]) if outside else (np.nan, np.nan)
    return float(np.median(values)), float(low), float(high)

"""Whether a group has a link: in more subjects than chance gives, and more than between different subjects."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.special import bdtrc, stdtrit

from ...common.arrays import Floats
from ...inference.conclude.pairings import pairing_scores
from ...inference.model.turns import unwrapped
from .permutations import draws, orders, p_value
from .sample import Link, Sample
from .summary import Summary, link_label

COLUMNS = [
    "condition",
    "source",
    "target",
    "subjects",
    "strength",
    "sd",
    "found_in",
    "p_found",
    "over_surrogates",
    "p_surrogates",
    "gain",
    "gain_low",
    "gain_high",
]
WAVES = [(of_target, other) for other in (1, 2) for of_target in range(-2, 3)]
"""The multiples of the target's phase and of the source's."""
MAX_VALUES = 1e7


def links_table(sample: Sample, alpha: float) -> pd.DataFrame:
    """A drive is the same for all subjects, so its links have no surrogates."""
    rows = []
    for link in sample.links:
        p_values = np.array(
            [
                dict(zip(map(tuple, summary.links), summary.p_values, strict=True)).get(link, np.nan)
                for summary in sample.summaries
            ]
        )
        for condition in sample.conditions:
            strengths = sample.by_subject(sample.values(f"strength:{link_label(*link)}"), condition)[0]
            has_link = _subjects_with(sample, p_values, condition, alpha)
            p_found = bdtrc(sum(has_link) - 1, len(has_link), alpha) if has_link else np.nan
            is_drive = link[0] in sample.summaries[0].drivers
            surrogates = (
                (np.nan, np.nan) if is_drive else _against_others(list(sample.firsts(condition).values()), link)
            )
            rows.append(
                (
                    condition,
                    *link,
                    len(has_link),
                    strengths.mean(),
                    strengths.std(),
                    sum(has_link),
                    p_found,
                    *surrogates,
                    *_gain(sample, link, condition),
                )
            )
    table = pd.DataFrame(rows, columns=pd.Index(COLUMNS))
    both = np.maximum(table["p_found"].astype(float), table["p_surrogates"].astype(float).fillna(0))
    return table.assign(p_value=both, significant=both <= alpha)


def _gain(sample: Sample, link: Link, condition: str) -> tuple[float, float, float]:
    """The mean of the subjects that are locked, with its 95% limits."""
    gains = sample.by_subject(sample.values(f"gain:{link_label(*link)}"), condition)[0]
    half = stdtrit(len(gains) - 1, 0.975) * gains.std() / np.sqrt(max(len(gains), 1))
    return gains.mean(), gains.mean() - half, gains.mean() + half


def _subjects_with(sample: Sample, p_values: Floats, condition: str, alpha: float) -> list[bool]:
    """A subject's recordings share the level."""
    each: dict[str, list[float]] = {}
    for member, subject_p in zip(sample.members, p_values.tolist(), strict=True):
        if member.condition == condition and not np.isnan(subject_p):
            each.setdefault(member.subject, []).append(subject_p)
    return [min(subject_p) * len(subject_p) <= alpha for subject_p in each.values()]


def _against_others(summaries: Sequence[Summary], link: Link) -> tuple[float, float]:
    """How many times more the target's steps follow its own source than another subject's, and the p-value of that."""
    if len(summaries) < 2:
        return np.nan, np.nan
    fs = float(np.median([summary.fs for summary in summaries]))
    samples = int(min(min(len(summary.latest) / summary.fs for summary in summaries) * fs, MAX_VALUES / len(summaries)))
    phases = np.array(
        [[_resampled(summary, name, np.arange(samples) / fs) for name in link[::-1]] for summary in summaries]
    )
    known = 1.0 * np.isfinite(phases)
    squares = (np.abs(pairing_scores(phases.swapaxes(1, 2), 0, WAVES)) ** 2).sum(axis=0)
    sizes = np.where(squares > 0, squares, np.nan) / np.maximum(known[:, 0] @ known[:, 1].T, 1)
    usable = np.isfinite(sizes.diagonal())
    logs = pd.DataFrame(np.log(sizes[np.ix_(usable, usable)]) / 2)
    if (count := len(logs)) < 2:
        return np.nan, np.nan
    # Ranks within each target keep one subject from deciding the test.
    ranks, logs = logs.rank(axis=1, pct=True).fillna(0.5).to_numpy(), logs.to_numpy()
    others = pd.DataFrame(np.where(np.eye(count), np.nan, logs)).median(axis=1).to_numpy()
    ratio = float(np.exp(pd.Series(logs.diagonal() - others).median()))
    return ratio, p_value(-ranks[np.arange(count), orders(draws(count))].sum(axis=1))


def _resampled(summary: Summary, name: str, times: Floats) -> Floats:
    phase = unwrapped(summary.latest[:, summary.names.index(name)])
    return np.interp(times * summary.fs, np.arange(len(phase)), phase)

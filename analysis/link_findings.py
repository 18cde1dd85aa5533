"""What the tests of a recording's links say, in sentences."""

from typing import Any

import numpy as np
import pandas as pd

from ..common.page import number
from ..common.units import Pace
from ..inference.show.reading import established
from .analysed import Analysed

FEW = 0.2
"""A link that is significant in a smaller share of the windows must be clear in them, to be stated as a fact."""
DISAGREE = 0.2
"""The share of the windows by which the fit and the surrogates must differ for the report to explain it."""


def link_sentence(link: str, rows: pd.DataFrame, alpha: float, pace: Pace) -> str:
    def strength(value: float) -> str:
        return f"{number(pace.seconds * value)} rad/{pace.symbol}"

    tested = rows[rows["p_value"].notna()]
    if tested.empty:
        return f"No window can test the coupling {link}; see the warnings."
    hits, mixed = tested[established(tested)], int((tested["significant"] & ~established(tested)).sum())
    common = tested["flags"].str.contains("common_input").any()
    doubt = "may come from a third rhythm that drives both" if common else "may be crosstalk"
    if not _beyond_chance(tested, alpha):
        start = f"No coupling {link} is established"
        if tested["flags"].str.contains("evoked").any():
            return f"{start}: what the model finds is as strong between different trials, as an evoked response is."
        if mixed:
            return f"{start}: it is significant in {_of(len(hits) + mixed, len(tested))}, but {doubt}."
        count = f"{start}: it is significant in {_of(len(hits), len(tested))}" + ", as chance may give" * bool(
            len(hits)
        )
        if tested["flags"].str.contains("correlated_residuals|per_cycle|crosstalk").any():
            return f"{count}."
        return f"{count}, and is weaker than about {strength(tested['high'].median())}."
    if len(hits) < FEW * len(tested) and (p_value := record_p_value(tested)) > alpha / 10:
        return (
            f"The coupling {link} is doubtful: it is significant in only {_of(len(hits), len(tested))}, and the whole "
            f"record gives p = {number(p_value, 2)}."
        )
    least = "at least " if hits["flags"].str.contains("per_cycle").any() else ""
    return (
        f"The coupling {link} is significant in {_of(len(hits), len(tested))}, with a median strength there of "
        f"{least}{strength(hits['strength'].median())}."
        + (f" In {mixed} more it is significant, but {doubt}." if mixed else "")
    )


def cross_check(analysed: Analysed) -> list[str]:
    """Where the surrogates and the fit disagree on a link, say so and why."""
    if "surrogates" not in analysed.tables:
        return []
    alpha, fewer, more = analysed.tests.alpha, [], []
    fitted: dict[Any, pd.DataFrame] = dict(list(analysed.tables["coupling"].groupby(["source", "target"])))
    for link, null in analysed.tables["surrogates"].groupby(["source", "target"], sort=False):
        lead = established(fitted[link]).mean() - null["significant"].mean()
        text = f"{link[0]} → {link[1]} in {_of(int(null['significant'].sum()), len(null))}"
        fewer += [text] if lead >= DISAGREE and _beyond_chance(fitted[link], alpha) else []
        more += [text] if lead <= -DISAGREE and _beyond_chance(null, alpha) else []
    lacks = ["takes each window alone"] if analysed.options.propagation != "none" else []
    lacks += ["works on filtered phases that lack any fast coupling,"] if analysed.model else []
    how = ", ".join(lacks) + " and " * bool(lacks) + "adds up the noise of all terms"
    reasons = (
        (fewer, f"That test needs a stronger coupling than the fit does, since it {how}. It does not refute the fit."),
        (
            more,
            "That test fires on any dependence between the phases, such as crosstalk, shared noise or a sweeping "
            "rate, so it does not establish a coupling.",
        ),
    )
    return [f"The surrogate threshold is passed by {', by '.join(links)}. {why}" for links, why in reasons if links]


def record_p_value(rows: pd.DataFrame) -> float:
    """Simes's test of no coupling in any window, which holds although the windows depend on each other."""
    p_values = np.sort(np.where(established(rows), rows["p_value"], 1)[rows["p_value"].notna()])
    return float((p_values * len(p_values) / np.arange(1, len(p_values) + 1)).min()) if len(p_values) else np.nan


def _beyond_chance(rows: pd.DataFrame, alpha: float) -> bool:
    return record_p_value(rows) <= alpha


def _of(count: int, windows: int) -> str:
    return f"{count or 'none'} of {windows} windows" if windows > 1 else "the one window" if count else "no window"

"""What the verdict on a pair says of its links and its direction, in sentences."""

from typing import Any

import numpy as np
import pandas as pd

from ..common.page import number, p_text
from ..inference.conclude.link_test import in_any_window
from ..inference.show.reading import by_link, established
from .analysed import Analysed, sound
from .verdicts import Verdict, Way

DISAGREE = 0.2
"""The share of the windows by which the fit and the surrogates must differ for the report to explain it."""
NO_UPPER_LIMIT = "correlated_residuals|per_cycle|crosstalk|apparent"
"""Under these flags, a coupling may be stronger than its interval says."""
OTHER_CAUSES = {
    "common_input": "it is significant, but may come from a third rhythm that drives both, or from a shared timing",
    "crosstalk": "it is significant, but may be crosstalk",
}
OVERRULED = {
    "evoked": "what the model finds is as strong between different trials, as an evoked response is",
    "own_rhythm": "what the model finds is as strong with the source moved in time, as a rhythm of the target's own is",
}


def pair_sentences(analysed: Analysed, verdict: Verdict) -> list[str]:
    """The clearer link comes first. Where a gain speaks of a way, the sentences on gains do."""
    if verdict.is_copy:
        return []
    links, unseen = by_link(analysed.tables["links"]), set(analysed.experiment.unseen)
    tests = {way: links[way] for way in verdict.ways if way in links and way not in unseen}
    sentences = []
    for way, test in sorted(tests.items(), key=lambda item: np.nan_to_num(item[1]["p_value"], nan=2)):
        if way in verdict.coupled:
            sentences.append(_found(analysed, way, test))
        elif np.isnan(test["p_value"]) and (verdict.held or verdict.following):
            sentences.append(
                f"The strength of the coupling {' → '.join(way)} cannot be measured while the two keep step."
            )
        elif np.isnan(test["p_value"]):
            sentences.append(f"No window can test the coupling {' → '.join(way)}; see the warnings.")
        elif way not in verdict.following:
            sentences.append(_not_found(analysed, way, test, verdict))
    return sentences + (_direction(analysed, verdict) if len(tests) == 2 else [])


def joint_sentences(analysed: Analysed) -> list[str]:
    """For the real links whose several sources act only together."""
    links, names = by_link(analysed.tables["links"]), analysed.fit.oscillators
    return [_found(analysed, way, test) for way, test in links.items() if test["established"] and way[0] not in names]


def _windows(analysed: Analysed, way: Way) -> pd.DataFrame:
    """Those that test the link."""
    table = analysed.tables["coupling"]
    return sound(analysed, table[(table["source"] == way[0]) & (table["target"] == way[1])]).dropna(subset="p_value")


def _strength(analysed: Analysed, value: float) -> str:
    return f"{number(analysed.pace.seconds * value)} rad/{analysed.pace.symbol}"


def _found(analysed: Analysed, way: Way, test: Any) -> str:
    tested, record = _windows(analysed, way), f"over the whole record ({p_text(test['p_value'])})"
    hits, start = tested[established(tested)], f"The coupling {' → '.join(way)} is significant"
    caution = " That test rests on the model of the noise, since it could not be checked against a moved source."
    caution *= "uncalibrated" in test["flags"]
    if hits.empty:
        return f"{start} {record}, though in no single window.{caution}"
    start += f" in {_of(len(hits), len(tested))}"
    whole = "at least " * ("per_cycle" in test["flags"]) + _strength(analysed, hits["strength"].median())
    is_apparent, why = "apparent" in test["flags"], f"since the data do not fix the isochrons of {way[1]}"
    if 2 * hits["slow_strength"].count() < len(hits):
        if not is_apparent:
            return f"{start}, with a median strength there of {whole}, and {record}.{caution}"
        quote = f"Quote the link, but not its strength of {whole} or its coupling function: those are apparent, {why}."
        return f"{start} and {record}.{caution} {quote}"
    low, high = (number(analysed.pace.seconds * hits[name].median()) for name in ("slow_low", "slow_high"))
    slow = f"{_strength(analysed, hits['slow_strength'].median())} (95% interval {low} to {high})"
    rest = (
        f"Quote that, but not the whole strength of {whole} or the coupling function: those are apparent, {why}."
        if is_apparent
        else f"All its terms together have {whole}."
    )
    return (
        f"{start} and {record}.{caution} Its slow terms, which decide locking, have a median strength of {slow}. {rest}"
    )


def _not_found(analysed: Analysed, way: Way, test: Any, verdict: Verdict) -> str:
    is_unassigned = verdict.held and not verdict.acting
    start = f"No coupling {' → '.join(way)} is established" + " beside the one that locks them" * is_unassigned
    for flag, reason in (OTHER_CAUSES if test["significant"] else OVERRULED).items():
        if flag in test["flags"]:
            return f"{start}: {reason}."
    tested = _windows(analysed, way)
    sentence = f"{start}: the whole record gives {p_text(test['p_value'])}"
    if hits := int(tested["significant"].sum()):
        sentence += f", and it is significant in {_of(hits, len(tested))}, as chance may give"
    if tested.empty or is_unassigned or tested["flags"].str.contains(NO_UPPER_LIMIT).any():
        return f"{sentence}."
    return f"{sentence}. It is weaker than about {_strength(analysed, tested['high'].median())}."


def _direction(analysed: Analysed, verdict: Verdict) -> list[str]:
    a, b, table = verdict.a, verdict.b, analysed.tables["direction"]
    rows = sound(analysed, table[(table["a"] == a) & (table["b"] == b)])
    forward, backward = (int((rows["significant"] & (way * rows["index"] > 0)).sum()) for way in (1, -1))
    if len(verdict.leading) == 1:
        ((source, target),) = verdict.leading
        sign, clear = (1, forward) if source == a else (-1, backward)
        is_apparent = len(verdict.coupled) == 2 and rows["flags"].str.contains("apparent").any()
        return [
            f"{source} drives {target} more than the reverse: the index points that way in "
            f"{(np.sign(rows['index']) == sign).sum()} of {len(rows)} usable windows, and is significant in {clear}."
            + " It compares apparent strengths, so trust it only if one is several times the other."
            * bool(is_apparent)
        ]
    counts = (
        f"of {len(rows)} usable windows, a significant index shows {a} → {b} in {forward} and {b} → {a} in {backward}"
    )
    if verdict.leading:
        return [f"The direction changes over time between {a} and {b}: {counts}."]
    if verdict.following:
        return []
    if rows.empty:
        return [f"No window can tell the direction between {a} and {b}; see the warnings."]
    return [f"No lasting direction stands out between {a} and {b}" + f": {counts}" * bool(verdict.coupled) + "."]


def cross_check(analysed: Analysed) -> list[str]:
    """Where the surrogates and the fit disagree on a link, say so and why."""
    if "surrogates" not in analysed.tables:
        return []
    links, fewer, more = by_link(analysed.tables["links"]), [], []
    fitted: dict[Any, pd.DataFrame] = dict(list(analysed.tables["coupling"].groupby(["source", "target"])))
    for link, null in analysed.tables["surrogates"].groupby(["source", "target"], sort=False):
        lead = established(fitted[link]).mean() - null["significant"].mean()
        text = f"{link[0]} → {link[1]} in {_of(int(null['significant'].sum()), len(null))}"
        if links[link]["established"]:
            fewer += [text] if lead >= DISAGREE else []
        elif lead <= -DISAGREE and in_any_window(null["p_value"].to_numpy()) <= analysed.tests.alpha:
            more.append(text)
    lacks = ["takes each window alone"] if analysed.options.propagation != "none" else []
    lacks += ["works on filtered phases that lack any fast coupling,"] if analysed.model else []
    how = ", ".join(lacks) + " and " * bool(lacks) + "adds up the noise of all terms"
    reasons = (
        (fewer, f"That test needs a stronger coupling than the fit does, since it {how}."),
        (
            more,
            "That test fires on any dependence between the phases, such as crosstalk, shared noise or a sweeping "
            "rate, so it does not establish a coupling.",
        ),
    )
    return [f"The surrogate threshold is passed by {', by '.join(links)}. {why}" for links, why in reasons if links]


def _of(count: int, windows: int) -> str:
    return f"{count or 'none'} of {windows} windows" if windows > 1 else "the one window" if count else "no window"

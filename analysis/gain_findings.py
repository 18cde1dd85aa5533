"""Who follows whom in a recording's locked pairs, and how it answers pulses, in sentences."""

from typing import Any

import numpy as np

from ..common.page import number
from ..common.units import Pace
from .analysed import Analysed

MAX_DESCRIBED = 12
CLEAR = 1.5
"""A response stands out at this many times its band, which allows for the search over all phases."""


def gain_sentences(analysed: Analysed) -> list[str]:
    """For the pairs that keep step in at least a fifth of the windows."""
    table, sentences, alpha = analysed.tables["gains"], [], analysed.tests.alpha
    pace, is_pair = analysed.pace, len(analysed.fit.oscillators) == 2
    # Each test has one side, so at half the level it agrees with the interval that the sentence gives.
    tests = max(table.dropna(subset="gain").groupby(["source", "target"]).ngroups, 2)
    links: list[Any] = list(table.groupby(["source", "target"], sort=False))
    for (source, target), rows in links:
        held, pair = (
            rows[rows["ratio"] != ""],
            " and ".join(sorted((source, target), key=analysed.fit.oscillators.index)),
        )
        known, hits = held.dropna(subset="gain"), held[held["p_value"] <= alpha / tests]
        if len(held) < len(rows) / 5:
            continue
        if held["flags"].str.contains("copy").mean() > 0.5:
            sentences.append(
                f"{pair} look like one oscillator that is seen twice, with a delay. Neither can be said to lead."
            )
        elif len(hits) >= max(len(held) / 5, 1):
            when = f" in {len(hits)} of the {len(held)} windows in which they keep step" * (len(rows) > 1)
            sentences.append(f"{target} follows {source}{when}, with a gain of {_gain(hits, pace)}.")
        elif is_pair and len(known):
            sentences.append(f"{target} is not shown to follow {source}: its gain is {_gain(known, pace)}.")
        elif is_pair:
            has_other_gain = table.loc[table["target"] == source, "gain"].notna().any()
            is_one_way = analysed.fit.drivers or has_other_gain
            what = f"whether {target} follows {source}" if is_one_way else "which follows which"
            sentences.append(f"{pair} keep step, but the record cannot show {what}.")
    return list(dict.fromkeys(sentences))[:MAX_DESCRIBED]


def _gain(rows: Any, pace: Pace) -> str:
    return gain_text(rows["gain"].median(), rows["low"].median(), rows["high"].median(), pace)


def gain_text(gain: float, low: float, high: float, pace: Pace) -> str:
    middle, least, most = (number(rate * pace.seconds, 2) for rate in (gain, low, high))
    return f"{middle} per {pace.name} (95% interval {least} to {most})"


def response_sentences(analysed: Analysed) -> list[str]:
    sentences, table = [], analysed.tables.get("response")
    curves: list[Any] = (
        [] if table is None else list(table[table["forcing"].isna()].groupby(["source", "target"], sort=False))
    )
    for (source, target), rows in curves:
        clear, shifts = rows[rows["response"].abs() > CLEAR * (rows["high"] - rows["response"])], []
        for verb, significant in (("advances", clear[clear["response"] > 0]), ("delays", clear[clear["response"] < 0])):
            if len(significant):
                most = significant.loc[significant["response"].abs().idxmax()]
                size, place = number(abs(most["response"]), 2), most["phase"] / (2 * np.pi)
                shifts.append(f"{verb} it by up to {size} rad, at {place:.0%} of its cycle")
        about = " beside its mean effect" * bool(rows["flags"].str.contains("offset").any())
        sentences.append(
            f"A pulse of {source} shifts {target}{about}: it {', and '.join(shifts)}."
            if shifts
            else f"No shift of {target} by the pulses of {source} stands out at any phase."
        )
    return sentences

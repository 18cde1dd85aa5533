"""Who follows whom in a recording's locked pairs, and how it answers pulses, in sentences."""

from typing import Any

import numpy as np

from ..common.page import number
from ..common.units import Pace
from ..inference.show.reading import doubted
from .analysed import Analysed
from .verdicts import Verdicts, keeps_step

MAX_DESCRIBED = 12
CLEAR = 1.5
"""A response stands out at this many times its band, which allows for the search over all phases."""


def gain_sentences(analysed: Analysed, verdicts: Verdicts) -> list[str]:
    """For the pairs that keep step in at least a fifth of the windows."""
    sentences, pace, is_pair = [], analysed.pace, len(analysed.fit.oscillators) == 2
    links: list[Any] = list(analysed.tables["gains"].groupby(["source", "target"], sort=False))
    measured = {way for way, rows in links if rows["gain"].notna().any()}
    for (source, target), rows in links:
        if not keeps_step(rows) or len(set(sentences)) == MAX_DESCRIBED:
            continue
        held = rows[rows["ratio"] != ""]
        verdict, known = verdicts.of(source, target), held.dropna(subset="gain")
        pair = f"{verdict.a} and {verdict.b}"
        if verdict.is_copy:
            sentences.append(
                f"{pair} look like one oscillator that is seen twice, with a delay. Neither can be said to lead."
            )
        elif (source, target) in verdict.following:
            hits = held[held["p_value"] <= verdicts.gain_level]
            when = f" in {len(hits)} of the {len(held)} windows in which they keep step" * (len(rows) > 1)
            sentences.append(f"{target} follows {source}{when}, with a gain of {_gain(hits, pace)}.")
        elif not is_pair or (source, target) in verdict.coupled:
            continue
        elif len(known):
            cause = ", and both may follow a common input" * bool(doubted(known).any())
            sentences.append(f"{target} is not shown to follow {source}: its gain is {_gain(known, pace)}{cause}.")
        else:
            is_one_way = analysed.fit.drivers or verdict.acting or (target, source) in measured
            what = f"whether {target} follows {source}" if is_one_way else "which follows which"
            sentences.append(f"{pair} keep step, but the record cannot show {what}.")
    return list(dict.fromkeys(sentences))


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

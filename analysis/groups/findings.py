"""What the tables of a group say, in sentences."""

from typing import Any

import numpy as np
import pandas as pd

from ...common.page import number
from ...common.units import SLOW, Pace, pace_of, period_unit, time_text
from ..gain_findings import gain_text
from .sample import Sample

_WORDS = {
    "mean_hz": ("the rate of {}", " Hz"),
    "strength": ("the strength of {}", " rad/s"),
    "direction": ("the directionality index of {}", ""),
    "locked": ("the share of the time in which {} are locked", ""),
    "gain": ("the gain of {}", " per second"),
    "function": ("the coupling function of {}", " rad/s"),
}


def measure_words(measure: str) -> tuple[str, str]:
    """Its name in a sentence, and its unit."""
    kind, _, key = measure.partition(":")
    words, unit = _WORDS[kind]
    return words.format(key.replace(",", " and ") if kind == "locked" else key.replace("->", " → ")), unit


def group_findings(sample: Sample, tables: dict[str, pd.DataFrame], alpha: float) -> list[str]:
    subjects, conditions = (
        len({member.subject for member in sample.members}),
        [name for name in sample.conditions if name],
    )
    where = f", in the condition{'s' * (len(conditions) > 1)} {', '.join(conditions)}" * bool(conditions)
    sentences = [
        f"The group has {_counted(len(sample.members), 'recording')} of {_counted(subjects, 'subject')}{where}."
    ]
    sentences.append(f"In the first, {sample.members[0].name}: {sample.summaries[0].notes[0]}")
    entrainments: list[Any] = list(tables["entrainment"].itertuples())
    links: list[Any] = list(tables["links"].itertuples())
    sentences += [_entrainment(row, alpha) for row in entrainments]
    pace = pace_of(float(np.nanmax([sample.values(name) for name in sample.measures if name.startswith("mean_hz:")])))
    driven = {(row.condition, row.driver, row.target) for row in entrainments if row.keeps_step}
    for row in sorted(links, key=lambda row: not row.significant):
        has_gain = bool(np.isfinite(row.gain_low))
        if row.subjects or not (has_gain or (row.condition, row.source, row.target) in driven):
            sentences.append(_link(row, pace))
        sentences += [_gain(row, pace)] if has_gain else []
    return sentences + _differences(tables["tests"])


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def _in(condition: str, sentence: str) -> str:
    return f"In {condition}, {sentence}" if condition else sentence[0].upper() + sentence[1:]


def _entrainment(row: Any, alpha: float) -> str:
    unit, size = period_unit(1 / row.period) if row.period * SLOW > 1 else ("s", 1)
    period, low, high = (number(period / size) for period in (row.period, row.period_low, row.period_high))
    drive = f"{row.driver} ({time_text(row.drive_period)})" + f" at {row.ratio}" * (row.ratio != "1:1")
    periods = f"median period is {period} {unit}" + f" (95% interval {low} to {high})" * bool(
        np.isfinite(row.period_low)
    )
    agreement = f"{number(row.together_early, 2)} early and {number(row.together_late, 2)} late"
    if row.entrained:
        text = (
            f"the group is entrained by {drive}. The {periods}, and the {row.subjects} subjects settle at one phase to "
            f"the drive: their agreement, from 0 to 1, is {agreement} (p = {number(row.p_together, 2)})."
        )
    elif not row.keeps_step:
        text = f"the group is not shown to keep step with {drive}: its {periods}."
    elif row.p_together > alpha:
        text = f"the group runs at the rate of {drive}, but at no common phase, so it is not shown to be entrained."
    else:
        text = (
            f"the group keeps step with {drive}, but nothing shows that the drive holds it. The subjects' agreement "
            f"is {agreement}, as it could be had they merely started together."
        )
    return _in(row.condition, text)


def _link(row: Any, pace: Pace) -> str:
    link = f"the coupling {row.source} → {row.target}"
    if not row.subjects:
        return _in(row.condition, f"{link} can be tested in no subject.")
    evidence = f"it is significant in {row.found_in} of {row.subjects} subjects"
    if np.isfinite(row.over_surrogates):
        evidence += f", and {number(row.over_surrogates, 2)} times as clear as between different subjects"
    if not row.significant:
        return _in(row.condition, f"{link} is not established in the group: {evidence} (p = {number(row.p_value, 2)}).")
    scale, unit = pace.seconds, f"rad/{pace.symbol}"
    return _in(
        row.condition,
        f"{link} has a mean strength of {number(row.strength * scale)} {unit} (SD {number(row.sd * scale, 2)}): "
        f"{evidence} (p = {number(row.p_value, 2)}).",
    )


def _gain(row: Any, pace: Pace) -> str:
    gain = gain_text(row.gain, row.gain_low, row.gain_high, pace)
    return _in(
        row.condition, f"the mean gain with which {row.target} follows {row.source}, where they keep step, is {gain}."
    )


def _differences(tests: pd.DataFrame) -> list[str]:
    sentences = []
    for by, table in tests.groupby("by", sort=False):
        rows: list[Any] = list(table[table["significant"]].itertuples())
        sentences += [_difference(row) for row in rows]
        if not rows:
            what = "between the conditions" if by == "condition" else f"with {by}"
            sentences.append(
                f"No measure is shown to differ {what}, in {len(table)} tests. That does not show them equal."
            )
    return sentences


def _difference(row: Any) -> str:
    (what, unit), by = measure_words(row.measure), f"{row.by} " * (row.by != "condition")
    kind = "" if row.test == "correlation" else f"{row.test}, "
    test = f"({kind}{row.subjects} subjects, adjusted p = {number(row.p_adjusted, 2)})"
    if row.test == "correlation":
        way = "rises" if row.effect > 0 else "falls"
        text = f"{what} {way} with {row.by}, with a rank correlation of {number(row.effect, 2)}"
    elif row.measure.startswith("function:"):
        text = f"{what} differs between {by}{row.a} and {row.b}"
    else:
        low, high = sorted(np.sign(row.effect) * np.array([row.low, row.high]))
        text = (
            f"{what} is {number(abs(row.effect), 2)}{unit} {'higher' if row.effect > 0 else 'lower'} in {by}{row.b} "
            f"than in {row.a}, with a 95% interval of {number(low, 2)} to {number(high, 2)}"
        )
    return _in(row.condition, f"{text} {test}.")

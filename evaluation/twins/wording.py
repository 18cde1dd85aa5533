"""The sentences of a validation, and its paragraph for a methods section."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ... import __version__
from ...common.page import number, p_text
from ...common.units import time_text
from ...inference.model.flags import Flag
from .checking import WANTED_POWER, Checked
from .records import why_not_shifted
from .series import OURS
from .verdict import FEWEST_TWINS, LEVEL, MEANINGS

POOR_COVERAGE, SURE_POWER = 0.9, 0.95
TOO_REGULAR = 0.5
"""A source whose phase agrees so well with itself at a later time, window by window, keeps its link when shifted."""
BLIND_SPOTS = {
    "apparent": "the strength is apparent, and may be off by a factor of two or more",
    "per_cycle": "the target shows only once a cycle, so the strength is the least that explains the data",
    "crosstalk": "mixing of the signals may explain the link",
    "common_input": "an input that acts on both may explain the link",
}


def findings(check: Checked) -> list[str]:
    rows = check.links.to_dict("records")
    many = len(rows) > 6
    return [
        *_verdict(check),
        *_failures(check),
        *(sentence for row in rows if row["significant"] or not many for sentence in _link(check, row)),
        *(_others([row for row in rows if not row["significant"]]) if many else ()),
        *_controls(check),
        *_rivals(check),
    ]


def share(row: Any, name: str) -> str:
    low, high = row[f"{name}_low"], row[f"{name}_high"]
    return f"{row[name]:.0%}" + f" ({100 * low:.0f} to {100 * high:.0f})" * bool(low <= high)


def size(row: Any, name: str) -> str:
    low, high = row[f"{name}_low"], row[f"{name}_high"]
    return f"{number(row[name], 2)} rad/s" + f" ({number(low, 2)} to {number(high, 2)})" * bool(low <= high < np.inf)


def _verdict(check: Checked) -> list[str]:
    if check.subject.scenario is None:
        return [
            f"No twins were made, since {check.subject.reason}. So there is no bias, coverage, power or verdict on the "
            "model."
        ]
    if (goodness := check.goodness) is None:
        return [
            f"There is no verdict on the model, which needs {FEWEST_TWINS} twins that can be analysed and measured."
        ]
    test = (
        f"{p_text(goodness.p_value)} among {len(goodness.twins)} twins; a right model is rejected in {LEVEL:.0%} of "
        "records"
    )
    if goodness.fits:
        return [
            f"The model describes the data: none of {len(goodness.table)} measures sets the recording apart ({test})."
        ]
    return [
        f"The model does not describe the data ({test}). The twins are simpler than the recording, so their figures "
        "may flatter it.",
        *goodness.differences(),
    ]


def _failures(check: Checked) -> Iterator[str]:
    for worlds, what in ((("fitted", "without"), "twins"), (("shifted", "strangers"), "shifted or paired records")):
        outcomes = [outcome for world in worlds for outcome in check.of(world)]
        if errors := [outcome["error"] for outcome in outcomes if outcome["error"]]:
            counted = " They count against the power." * (what == "twins")
            yield f"{len(errors)} of {len(outcomes)} {what} could not be analysed.{counted} The first: {errors[0]}"
    doubtful = sum(Flag.UNIDENTIFIABLE in flags for flags in check.subject.fit._estimates.flags)
    if check.subject.scenario and doubtful:
        yield (
            f"The data do not fix the model in {doubtful} of {len(check.subject.fit.times)} windows, where the twins "
            "follow one of many that fit."
        )


def _link(check: Checked, row: Any) -> Iterator[str]:
    name, alarms = f"{row['source']} → {row['target']}", ""
    if not np.isnan(row["false_alarms"]):
        alarms = f" Its test fires in {share(row, 'false_alarms')} of twins that lack it."
        alarms += " That is above its level, so its p-value is too small." * bool(
            row["false_alarms_low"] > check.subject.replay.alpha
        )
    if np.isnan(row["p_value"]):
        yield f"{name} has no test in the recording, which therefore says nothing of it."
    elif not row["significant"]:
        yield f"{name} is not established ({p_text(row['p_value'])}). {_bound(row)}{alarms}".strip()
    elif not np.isnan(row["bias"]):
        poor = " That is too seldom, so widen them." * bool(row["coverage_high"] < POOR_COVERAGE)
        loose = " The true power may be far from that, since so weak a strength is known only roughly."
        loose *= bool(row["power"] < SURE_POWER)
        yield (
            f"{name}, of {number(row['strength'], 2)} rad/s in the twins, is found in {share(row, 'power')} of them."
            f"{loose} Its strength has a bias of {size(row, 'bias')}, and its 95% intervals "
            f"hold the truth in {share(row, 'coverage')} of windows.{poor}{alarms} {_least(row)}"
        ).strip()
    if row["significant"] and (spots := [text for flag, text in BLIND_SPOTS.items() if flag in row["flags"]]):
        yield f"The flags of {name} stand, since twins share the model's blind spots: {'; '.join(spots)}."


def _bound(row: Any) -> str:
    if np.isnan(row["smallest"]):
        return ""
    if np.isinf(row["smallest"]):
        return (
            f"Nor did twins show one of up to {number(row['smallest_low'], 2)} rad/s, so this recording cannot rule it "
            "out."
        )
    return (
        f"There is no link above {size(row, 'smallest')}, at which a steady sine of the phase difference is found in "
        f"{WANTED_POWER:.0%} of twins."
    )


def _least(row: Any) -> str:
    return f"A power of {WANTED_POWER:.0%} needs a strength of {size(row, 'smallest')}." * bool(
        row["smallest"] < np.inf
    )


def _others(rows: Sequence[Any]) -> list[str]:
    bounds = [row["smallest"] for row in rows if not np.isnan(row["smallest"])]
    bound = f" None of them is above {number(max(bounds), 2)} rad/s." if bounds and max(bounds) < np.inf else ""
    return [f"The other {len(rows)} links are not established.{bound}"] * bool(rows)


def _controls(check: Checked) -> Iterator[str]:
    if reason := why_not_shifted(check.subject.replay):
        yield f"The channels were not shifted against each other, since {reason}."
    for column, what in (
        ("shifted_alarms", "shifted against each other in time"),
        ("stranger_alarms", "paired with those of other subjects"),
    ):
        rows = check.links.dropna(subset=column).sort_values(column, ascending=False).to_dict("records")
        if not rows:
            continue
        listing = ", and for ".join(f"{row['source']} → {row['target']} in {share(row, column)}" for row in rows[:2])
        said = (
            f"With the real channels {what}, the test fires for "
            f"{listing}{', and no more often for the rest' * (len(rows) > 2)}."
        )
        excess = [row for row in rows if row[f"{column}_low"] > check.subject.replay.alpha]
        if column == "shifted_alarms" and excess and all(_is_too_regular(check, row) for row in excess):
            said += " The source is so regular that a real link outlasts a shift, so these need not be false alarms."
        elif excess:
            said += " No link can be there, so this recording gives more false links than its level allows."
        yield said


def _is_too_regular(check: Checked, row: Any) -> bool:
    estimates, names = check.subject.fit._estimates, check.subject.fit.oscillators
    if not row["significant"] or row["source"] not in names or (trace := estimates.trace) is None:
        return False
    turns = np.nan_to_num(np.exp(1j * trace.phases[:, names.index(row["source"])]))
    agreement = turns * np.roll(turns, len(turns) // 3).conj()
    pieces = np.array_split(agreement, max(round(len(turns) / trace.fs / estimates.window), 1))
    return float(np.median([abs(piece.mean()) for piece in pieces])) > TOO_REGULAR


def _rivals(check: Checked) -> Iterator[str]:
    if not check.bench.rivals:
        return
    failures = Counter(item for outcome in check.outcomes for item in outcome.get("failures", {}).items())
    for name in check.bench.rivals:
        if reasons := [(reason, count) for (rival, reason), count in failures.most_common() if rival == name]:
            yield f"{name} gave no answer for {sum(count for _, count in reasons)} records: {reasons[0][0]}"
    for link in check.links[check.links["significant"].astype(bool)].to_dict("records")[:3]:
        rows = check.methods[(check.methods["source"] == link["source"]) & (check.methods["target"] == link["target"])]
        ranked = rows.dropna(subset="rmse").sort_values("rmse").to_dict("records")
        if len(ranked) > 1:
            errors = ", ".join(f"{row['method']} {size(row, 'rmse')}" for row in ranked)
            yield (
                f"The error of the strength {link['source']} → {link['target']} in the twins is, from the least: "
                f"{errors}."
            )
    worst = check.methods.groupby("method", sort=False)["false_alarms_low"].max()
    if eager := [str(name) for name in worst.index[worst > check.subject.replay.alpha] if name != OURS]:
        yield f"These rivals find links in twins that lack them more often than their level allows: {', '.join(eager)}."


def paragraph(check: Checked) -> str:
    fit, scenario, rows = check.subject.fit, check.subject.scenario, check.links.to_dict("records")
    rule = fit._estimates.settings.propagation
    said = [
        "Couplings were inferred by dynamical Bayesian inference (Duggento et al., Phys. Rev. E 86, 061126, 2012) with "
        f"phasebench {__version__} ({'its default model of change' if rule == 'auto' else f'propagation rule {rule}'}, "
        f"windows of {time_text(fit._estimates.window)}), and each link was tested over the whole record at a level of "
        f"{check.subject.replay.alpha:g}."
    ]
    if scenario:
        said.append(
            f"To validate the analysis, we simulated {len(check.of('fitted'))} records from the fitted model, with the "
            "recording's length, rates, noise, kind of data and significant links, and further records with each link "
            "removed or rescaled. Each was analysed as the recording was. Figures in brackets are 95% intervals."
        )
    for row in rows if scenario else ():
        name = f"from {row['source']} to {row['target']}"
        if row["significant"] and not np.isnan(row["bias"] + row["false_alarms"]):
            said.append(
                f"For the link {name}, the power was {share(row, 'power')}, the rate of false alarms "
                f"{share(row, 'false_alarms')}, the bias of the strength {size(row, 'bias')}, and the coverage of its "
                f"intervals {share(row, 'coverage')}."
            )
        elif not row["significant"] and len(rows) <= 6 and row["smallest"] < np.inf:
            said.append(
                f"A link {name} of {size(row, 'smallest')} would have been detected with a power of {WANTED_POWER:.0%}."
            )
    for column, what in (
        ("shifted_alarms", "shifted against each other in time"),
        ("stranger_alarms", "paired across subjects"),
    ):
        if check.links[column].notna().any():
            worst = max((row for row in rows if not np.isnan(row[column])), key=lambda row: row[column])
            said.append(
                f"With the recorded channels {what}, the highest rate of false alarms was {share(worst, column)}."
            )
    if goodness := check.goodness:
        odd = dict.fromkeys(MEANINGS[kind][0] for kind in goodness.table[goodness.table["differs"]]["measure"])
        outcome = "did not reject the model" if goodness.fits else f"rejected the model, for {'; '.join(odd)}"
        said.append(
            f"A Monte Carlo test of {len(goodness.table)} measures that were not fitted {outcome} "
            f"({p_text(goodness.p_value)})."
        )
    elif not scenario:
        said.append(f"The fitted model was not simulated, since {check.subject.reason}.")
    return " ".join(said)

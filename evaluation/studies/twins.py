"""How far `validate` and `plan` can be trusted: python -m phasebench.evaluation.studies.twins PART [SEED] [RECORDS]

``right`` sets what the twins say against fresh records, where the model is right. ``wrong`` counts the rejections of a
model that is not. ``smallest`` measures the power at the smallest strength that a record is said to show, and ``plan``
that at each planned length.
"""

import sys
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from joblib import cpu_count

from ...common.parallel import side_by_side
from ...inference import Fit, InferenceWarning, InputError, infer, infer_events, infer_signals
from ...simulators import Simulated, simulate
from ...simulators.observation import event_times
from ..report.exports import markdown_table
from ..twins.checking import batches_for, checked
from ..twins.measures import pairs_of
from ..twins.public import plan
from ..twins.series import Batch, Bench, outcomes
from ..twins.subject import subject_of
from ..twins.verdict import FEWEST_TWINS

FS, KINDS = 20, ("phases", "signals", "events")
RATES, NOISE, LENGTH = (0.8, 1.1), 0.02, 200
DRIVE, PULL = {"target": 2, "phases": {1: 1}}, {"target": 2, "phases": {1: 1, 2: -1}}
"""Two forms of a link from 1 to 2."""
PLANS = [
    ("phases", (1, 1.4), 0.05, 0.1, False),
    ("phases", (0.3, 1.1), 0.2, 0.04, False),
    ("phases", (1, 1.4), 0.02, 0.05, True),
    ("signals", (1, 1.3), 0.02, 0.08, False),
    ("signals", (1.6, 1), 0.05, 0.15, False),
    ("signals", (0.7, 1), 0.02, 0.07, True),
    ("events", (1, 1.2), 0.02, 0.08, False),
    ("events", (0.8, 1.1), 0.05, 0.12, True),
]
"""The data, the rates, the noise, the strength, and whether the plan is made from a pilot."""


def pair(rates: Any, noise: float, coupling: dict[str, Any], duration: float, seed: int, **more: Any) -> Simulated:
    system = {"kind": "phase", "frequency_hz": list(rates), "noise": noise, "couplings": [coupling]} | more
    return simulate({"system": system, "sampling": {"duration": duration, "fs": FS}}, seed=seed)


def fit_of(kind: str, phases: Any, seed: int, **options: Any) -> Fit:
    """Of the phases themselves, or of cosines or events with a noise of 0.1."""
    rng, phases = np.random.default_rng(seed), np.asarray(phases)
    with warnings.catch_warnings(action="ignore", category=InferenceWarning):
        if kind == "signals":
            return infer_signals(np.cos(phases) + rng.normal(scale=0.1, size=phases.shape), FS, **options)
        if kind == "events":
            return infer_events([event_times(phase, FS, 0.1, rng) for phase in phases.T], **options)
        return infer(phases, FS, **options)


def _with_twins(fit: Fit, seed: int) -> tuple[pd.Series, float]:
    """What the fewest twins say of the link from 1 to 2, and whether they reject the model."""
    subject = subject_of(fit)
    bench = Bench(subject.replay, subject.scenario, seed, pairs_of(fit._estimates))
    check = checked(
        subject, bench, list(outcomes(bench, Batch("fitted", 0, FEWEST_TWINS + 1))) if bench.scenario else []
    )
    return check.links.iloc[0], np.nan if check.goodness is None else not check.goodness.fits


def _right_record(kind: str, strength: float, has_twins: bool, seed: int) -> list[float]:
    fit = fit_of(kind, pair(RATES, NOISE, PULL | {"sin": strength}, LENGTH, seed).phases, seed)
    rows = fit.coupling().query("source == '1'")
    fresh = [((rows["low"] <= strength) & (strength <= rows["high"])).mean(), fit.links()["significant"].iloc[0]]
    link, rejected = _with_twins(fit, seed) if has_twins else ({"coverage": np.nan, "power": np.nan}, np.nan)
    return [*fresh, link["coverage"], link["power"], rejected]


def right(seed: int, count: int) -> Iterator[list[str]]:
    yield ["Data", "Strength", "Coverage: fresh", "twins", "Power: fresh", "twins", "Both within 10 points", "Rejected"]
    for kind, strength in ((kind, strength) for kind in KINDS for strength in (0.2, 0.06)):
        works = [partial(_right_record, kind, strength, k < count, seed + k) for k in range(4 * count)]
        table = pd.DataFrame(
            _all(works), columns=pd.Index(["coverage", "power", "said", "found", "rejected"]), dtype=float
        )
        means, twinned = table.mean(), table.dropna(subset="said")
        near = ((twinned["said"] - means["coverage"]).abs() <= 0.1) & ((twinned["found"] - means["power"]).abs() <= 0.1)
        shares = [*means[["coverage", "said", "power", "found"]], near.mean()]
        yield [kind, f"{strength:g}", *(f"{share:.0%}" for share in shares), _count(table["rejected"])]


def _wrong_record(kind: str, fault: str, seed: int) -> float:
    options, rates = {}, (0.73, 1.0)
    if fault == "Chaotic cycle lengths":
        phases = pair(rates, 0.005, {"target": 2, "source": 1, "strength": 0.2}, 500, seed, kind="uneven").phases
    elif fault == "Heavy-tailed jumps":  # This link does not depend on the target's phase, so jumps can be added to it.
        phases, rng = pair(rates, 0.02, DRIVE | {"sin": 0.3}, 500, seed).phases, np.random.default_rng(seed)
        phases["2"] += np.cumsum((rng.uniform(size=len(phases)) < 0.05 / FS) * 0.5 * rng.standard_t(3, len(phases)))
    else:
        phases, options = pair(rates, 0.02, PULL | {"sin": 0.3}, 500, seed).phases, {"absent": [("1", "2")]}
    return _with_twins(fit_of(kind, phases, seed, **options), seed)[1]


def wrong(seed: int, count: int) -> Iterator[list[str]]:
    yield ["The model is rejected, from", *KINDS]
    for fault in ("Chaotic cycle lengths", "Heavy-tailed jumps", "A link that the fit was denied"):
        each = (_all([partial(_wrong_record, kind, fault, seed + k) for k in range(count)]) for kind in KINDS)
        yield [fault, *(_count(pd.Series(rejected, dtype=float)) for rejected in each)]


def _shows(kind: str, rates: Any, noise: float, strength: float, length: float, seed: int) -> bool:
    try:
        fit = fit_of(kind, pair(rates, noise, PULL | {"sin": strength}, length, seed).phases, seed)
    except InputError:
        return False
    return bool(fit.links()["significant"].iloc[0])


def _at_the_smallest(kind: str, seed: int) -> tuple[float, float]:
    """What the twins of an uncoupled record say that it could have shown, and the power of fresh records there."""
    subject = subject_of(fit_of(kind, pair(RATES, NOISE, PULL | {"sin": 0}, LENGTH, seed).phases, seed))
    bench, probes = Bench(subject.replay, subject.scenario, seed), batches_for(subject, 40, 0)
    tried = [outcome for batch in probes if batch.world == "probe" for outcome in outcomes(bench, batch)]
    least = float(checked(subject, bench, tried).links["smallest"].iloc[0])
    fresh = [_shows(kind, RATES, NOISE, least, LENGTH, 1000 * (seed + 1) + k) for k in range(20) if least < np.inf]
    return least, float(np.mean(fresh or [np.nan]))


def smallest(seed: int, count: int) -> Iterator[list[str]]:
    yield ["Data", "Smallest strength: least", "median", "largest", "Power there on fresh records"]
    for kind in KINDS:
        least, power = np.transpose(_all([partial(_at_the_smallest, kind, seed + k) for k in range(count)]))
        yield [kind, *(f"{x:.2g}" for x in np.quantile(least, [0, 0.5, 1], method="lower")), f"{np.nanmean(power):.0%}"]


def plans(seed: int, count: int) -> Iterator[list[str]]:
    yield ["Data", "Rates (Hz)", "Noise", "Strength", "From", "Planned length (s)", "Power on fresh records"]
    for kind, rates, noise, strength, has_pilot in PLANS:
        given: Any = {"rates": rates, "noise": noise, "data": kind}
        if has_pilot:
            given = {"pilot": fit_of(kind, pair(rates, noise, PULL | {"sin": 0.2}, 300, seed).phases, seed)}
        length = plan(**given, strength=strength, seed=seed).length
        shown = _all([partial(_shows, kind, rates, noise, strength, length, seed + 1 + k) for k in range(count)])
        said = " and ".join(map(str, rates)), str(noise), str(strength), "a pilot" if has_pilot else "typed values"
        yield [kind, *said, f"{length:.0f}", f"{np.mean(shown):.0%}"]


def _all(works: list[Any]) -> list[Any]:
    return side_by_side(works, "Records", cpu_count())


def _count(rejected: pd.Series) -> str:
    return f"{rejected.sum():.0f} of {rejected.count()}"


PARTS: dict[str, tuple[Callable[[int, int], Iterator[list[str]]], int]] = {
    "right": (right, 25),
    "wrong": (wrong, 10),
    "smallest": (smallest, 10),
    "plan": (plans, 150),
}

if __name__ == "__main__":
    if not sys.argv[1:] or sys.argv[1] not in PARTS or not all(map(str.isdecimal, sys.argv[2:])):
        sys.exit(__doc__)
    part, usual = PARTS[sys.argv[1]]
    first, records = [*map(int, sys.argv[2:4]), *(0, usual)[len(sys.argv[2:4]) :]]
    header, *lines = part(first, records)
    print(markdown_table(header, lines), end="")

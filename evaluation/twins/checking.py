"""The twins that check one recording, and what they show of each link."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ...inference.show.reading import by_link
from ..scoring.summary import limits_of_share, pool
from .curve import first_guess, power_curve
from .measures import Measures, measured
from .records import why_not_shifted
from .series import OURS, Batch, Bench, Outcome
from .subject import Subject
from .verdict import FEWEST_TWINS, GoodnessOfFit, goodness_of_fit
from .worlds import Ends, noise_in, strength_in

IN_A_BATCH = 10
WANTED_POWER = 0.8
RATES = {"power": "fitted", "false_alarms": "without", "shifted_alarms": "shifted", "stranger_alarms": "strangers"}
"""The share of the records of each world in which a link is significant."""
SCORES = ["bias", "rmse", "coverage", "width"]
ROW = ["world", "number", "size", "method", "source", "target", "p_value", "significant", *SCORES]


@dataclass(frozen=True)
class Checked:
    """``curves`` are the recording's, and ``methods`` has a row for each method and link."""

    subject: Subject
    bench: Bench
    outcomes: list[Outcome]
    methods: pd.DataFrame
    links: pd.DataFrame
    goodness: GoodnessOfFit | None
    curves: Measures

    def of(self, world: str) -> list[Outcome]:
        return [outcome for outcome in self.outcomes if outcome["world"] == world]


def tests_of(subject: Subject) -> dict[Ends, dict[Any, Any]]:
    """Those of the recording, for each link that its model allows."""
    tests = by_link(subject.fit.links(subject.replay.alpha, subject.replay.fdr))
    return {link: test for link, test in tests.items() if "one_channel" not in test["flags"]}


def level_of(subject: Subject, link: Ends) -> float:
    """The p-value that it must reach, beside the other links that are significant."""
    replay, size = subject.replay, len(subject.fit.oscillators)
    others = sum(test["significant"] for other, test in tests_of(subject).items() if other != link)
    return replay.alpha if size <= 2 else min(replay.alpha, replay.fdr * (others + 1) / (size * (size - 1)))


def batches_for(subject: Subject, replicates: int, strangers: int) -> Iterator[Batch]:
    """Each link that the twins have is removed and probed on its own, and those that they lack are probed together."""
    half, scenario = -(-replicates // 2), subject.scenario
    if scenario:
        real = [link for link in tests_of(subject) if strength_in(scenario, link)]
        absent = [link for link in tests_of(subject) if link not in real and link[0] in subject.fit.oscillators]
        seconds = sum(scenario.get("trials") or [scenario["sampling"]["duration"]])
        for links in filter(None, [absent, *([link] for link in real)]):
            noise = max(float(np.median([noise_in(scenario, target) for _, target in links])), 1e-12)
            count, level = max(half if links is absent else half // 2, IN_A_BATCH), level_of(subject, links[0])
            guess = first_guess(noise) / seconds**0.5
            yield Batch("probe", 0, count, links, keeps_form=links is not absent, size=guess, level=level)
        yield from _split("fitted", max(replicates, FEWEST_TWINS))
        for link in real:
            yield from _split("without", half, [link])
    if not why_not_shifted(subject.replay):
        yield from _split("shifted", half)
    yield from _split("strangers", strangers * len(subject.fit.oscillators))


def _split(world: Any, count: int, links: Sequence[Ends] = ()) -> Iterator[Batch]:
    return (Batch(world, first, min(IN_A_BATCH, count - first), links) for first in range(0, count, IN_A_BATCH))


def rows_of(outcomes: Sequence[Outcome]) -> pd.DataFrame:
    rows = [outcome | row for outcome in outcomes for row in outcome["rows"]]
    numbers = dict.fromkeys(["size", "p_value", "significant", *SCORES], float)
    return pd.DataFrame(rows, columns=pd.Index(ROW)).astype(numbers)


def checked(subject: Subject, bench: Bench, outcomes: list[Outcome]) -> Checked:
    rows, tests = rows_of(outcomes), tests_of(subject)
    failed = sum(bool(outcome["error"]) for outcome in outcomes if outcome["world"] == "fitted")
    methods, links = [], []
    for link, test in tests.items():
        of_link = rows[(rows["source"] == link[0]) & (rows["target"] == link[1])]
        ends = {"source": link[0], "target": link[1]}
        strength = strength_in(subject.scenario, link) if subject.scenario else np.nan
        each = {
            name: _scores(of_link[of_link["method"] == name], failed, not strength) for name in (OURS, *bench.rivals)
        }
        methods += [{"method": name} | ends | scores for name, scores in each.items()]
        said = {"p_value": test["p_value"], "significant": test["significant"], "strength": strength}
        least = _least(of_link[of_link["world"] == "probe"], level_of(subject, link))
        links.append(ends | said | each[OURS] | _with_limits("smallest", least) | {"flags": test["flags"]})
    numbers, curves = measured(subject.fit._estimates, bench.pairs)
    twins = [outcome["measures"] for outcome in outcomes if outcome["world"] == "fitted" and not outcome["error"]]
    columns = ["source", "target", "p_value", "significant", "strength", *_scores(rows[:0], 0, False)]
    table = pd.DataFrame(links, columns=pd.Index([*columns, *_with_limits("smallest", [0] * 3), "flags"]))
    return Checked(subject, bench, outcomes, pd.DataFrame(methods), table, goodness_of_fit(numbers, twins), curves)


def _scores(rows: pd.DataFrame, failed: int, is_absent: bool) -> dict[str, float]:
    """A twin that could not be analysed has shown no link, and counts for nothing else."""
    fitted, scores = rows[rows["world"] == "fitted"], {}
    for name, pooling in (("bias", "mean"), ("rmse", "rms"), ("coverage", "share")):
        scores |= _with_limits(name, pool(fitted[name].dropna().to_numpy(dtype=float), pooling))
    for name, world in RATES.items():
        tested = fitted if is_absent and world == "without" else rows[rows["world"] == world]
        count = (len(tested) + failed * (name == "power")) * bool(tested["p_value"].notna().any())
        share = tested["significant"].sum() / count if count else np.nan
        scores |= _with_limits(name, (share, *limits_of_share(share, 0, count)) if count else [np.nan] * 3)
    return scores


def _least(probes: pd.DataFrame, level: float) -> Sequence[float]:
    """The strength that has the wanted power. It is infinite if hardly any that was tried has been found."""
    if probes.empty:
        return [np.nan] * 3
    if (probes["p_value"] <= level).sum() < 3:
        return np.inf, float(probes["size"].max()), np.inf
    return power_curve(probes["size"], probes["p_value"], level).size_for(WANTED_POWER).tolist()


def _with_limits(name: str, values: Sequence[float]) -> dict[str, float]:
    return dict(zip((name, f"{name}_low", f"{name}_high"), map(float, values), strict=True))

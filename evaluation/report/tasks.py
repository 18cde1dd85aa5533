"""Methods against tasks. A verdict is given only where an interval allows it."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import cached_property
from itertools import takewhile

import numpy as np
import pandas as pd

from ...common.page import number
from ..configuration.scenario import Scenario
from ..scoring.catalogue import METRICS
from ..scoring.metric import Metric
from ..scoring.paired import Limited, Replicates, by_method, gap, pooled

MAY_BE_MISSING = 0.05
"""A method that leaves out more of a task than this share may have left out its hard parts, and cannot lead."""
PAIRED_COLUMNS = ["scenario", "task", "metric", "method", "value", "low", "high", "rival", "rival_value", "relation"]
PAIRED_COLUMNS += ["gap", "gap_low", "gap_high", "verdict"]


@dataclass(frozen=True)
class Standing:
    """The methods that ran all the cases of a task. ``incomplete`` ones gave no estimate for a part of it."""

    scenario: Scenario
    title: str
    replicates: dict[str, Replicates]
    incomplete: frozenset[str]

    @property
    def good(self) -> float | None:
        return self.scenario.tasks[self.title].good

    @property
    def metric(self) -> Metric:
        return METRICS[self.scenario.tasks[self.title].metric]

    @property
    def is_error(self) -> bool:
        return self.metric.pooling == "rms"

    @property
    def is_contest(self) -> bool:
        """A share of false alarms is none, since a test that never fires would win it."""
        return len(self.scores) > 1 and not (self.metric.pooling == "share" and self.metric.ideal == 0)

    @cached_property
    def scores(self) -> dict[str, Limited]:
        """The best first."""
        each = {name: pooled(own, self.metric.pooling) for name, own in self.replicates.items()}
        return dict(sorted(each.items(), key=lambda entry: (entry[0] in self.incomplete, self._off(entry[1].value))))

    def _off(self, score: float) -> float:
        return abs(score - self.metric.ideal)

    def gap(self, method: str, rival: str) -> Limited:
        return gap(self.replicates[method], self.replicates[rival], self.metric.pooling)

    def verdict(self, method: str, rival: str) -> str:
        """Either better, worse or unclear. Two scores either side of the ideal are not told apart."""
        (_, low, high), level = self.gap(method, rival), float(self.is_error)
        sides = [np.sign(self.scores[name].value - self.metric.ideal) for name in (method, rival)]
        if not (low > level + 1e-9 or high < level - 1e-9) or sides[0] * sides[1] < 0:
            return "unclear"
        return "worse" if (low > level) == (sum(sides) > 0) else "better"

    @cached_property
    def behind(self) -> list[str]:
        """Those that are clearly worse than the best."""
        best, *others = self.scores
        return [name for name in others if self.verdict(name, best) == "worse"] if self.is_contest else []

    def misses_bar(self, method: str) -> bool:
        """By its score alone, which is no verdict."""
        if self.good is None or method not in self.scores:
            return False
        return self._off(self.scores[method].value) > self._off(self.good)

    @cached_property
    def failing(self) -> list[str]:
        """Those whose whole interval lies beyond the bar."""
        bar, ideal = np.inf if self.good is None else self._off(self.good), self.metric.ideal
        return [name for name, score in self.scores.items() if score.low > ideal + bar or score.high < ideal - bar]

    @property
    def leaders(self) -> list[str]:
        """The best and those that are not told from it, if the records tell any method from it.

        A wide interval alone makes no leader of a method that scores below one which is behind.
        """
        ahead, out = takewhile(lambda name: name not in self.behind, self.scores), {*self.failing, *self.incomplete}
        return [
            name
            for name in ahead
            if self.behind and name not in out and self.scores[name].low <= self.scores[name].high
        ]

    @property
    def defeats_all(self) -> bool:
        return len(self.failing) == len(self.scores)

    def spelled(self, method: str) -> tuple[str, str]:
        return spelled(self.scores[method], self.metric)


def spelled(score: Limited, metric: Metric) -> tuple[str, str]:
    """The value, and its interval if it has one."""
    is_share = metric.pooling == "share" and not metric.unit
    value, low, high = (
        f"{100 * x:.{int(0 < x < 0.0995)}f}"
        if is_share
        else f"{x:.2f}"
        if metric.pooling == "bounded"
        else number(x, 2)
        for x in score
    )
    return value + "%" * is_share, f"{low}{'–' if score.low >= 0 else ' to '}{high}" * (score.low <= score.high)


def spelled_gap(between: Limited, metric: Metric) -> tuple[str, str]:
    """A ratio of errors, a difference of shares in points, or any other difference."""
    form = ".2f" if metric.pooling == "rms" else "+.1f" if metric.pooling == "share" else "+.3f"
    value, low, high = (f"{x * (100 if metric.pooling == 'share' else 1):{form}}".replace("-", "−") for x in between)
    return value, f"{low} to {high}" * (between.low <= between.high)


def standings(scores: pd.DataFrame, scenarios: Sequence[Scenario]) -> list[Standing]:
    """``scores`` should be the comparable ones."""
    every = []
    for scenario in scenarios:
        of_scenario = scores[scores["scenario"] == scenario.name]
        for title, task in scenario.tasks.items():
            patterns = task.variants or ("*",)
            chosen = [name for name in scenario.cases if any(name == own or fnmatchcase(name, own) for own in patterns)]
            rows = of_scenario[of_scenario["variant"].isin(chosen)]
            each = by_method(rows[rows["metric"] == task.metric])
            cases = {case for own in each.values() for case in own}
            whole = {name: own for name, own in each.items() if len(own) == len(cases)}
            missing = rows[rows["metric"] == "missing"].groupby("method")["value"].mean()
            if whole and not np.isnan(METRICS[task.metric].ideal):
                every.append(Standing(scenario, title, whole, frozenset(missing.index[missing > MAY_BE_MISSING])))
    return every


def paired_table(tasks: Sequence[Standing], own: Mapping[str, Collection[str]]) -> pd.DataFrame:
    """Each of a scenario's ``own`` methods against every other."""
    rows = [
        (
            *(task.scenario.name, task.title, task.scenario.tasks[task.title].metric, method, *task.scores[method]),
            *(rival, theirs.value, "ratio" if task.is_error else "difference"),
            *(*task.gap(method, rival), task.verdict(method, rival)),
        )
        for task in tasks
        for method in task.scores
        if method in own[task.scenario.name]
        for rival, theirs in task.scores.items()
        if rival != method
    ]
    return pd.DataFrame(rows, columns=pd.Index(PAIRED_COLUMNS))

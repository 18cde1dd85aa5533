"""Methods against tasks: who wins where, and where every method fails."""

from collections.abc import Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase

import numpy as np
import pandas as pd

from ..configuration.scenario import Scenario
from ..scoring.catalogue import METRICS
from ..scoring.metric import Metric

NEAR_RATIO, NEAR_SHARE = 1.05, 0.01
"""An error within this factor of the least, or another score within this of the best, is as good."""


@dataclass(frozen=True)
class Standing:
    """The score of each method that ran all the cases of a task, as their mean; a geometric one for errors."""

    title: str
    topic: str
    metric: Metric
    scores: dict[str, float]
    good: float | None
    held_out: bool = False

    @property
    def is_error(self) -> bool:
        return self.metric.pooling == "rms"

    @property
    def is_level(self) -> bool:
        """A share of false alarms. It has no winner, since a test that never fires would be that."""
        return self.metric.pooling == "share" and self.metric.ideal == 0

    def distance(self, score: float) -> float:
        return abs(score - self.metric.ideal)

    @property
    def best(self) -> float:
        return min(self.scores.values(), key=self.distance)

    @property
    def failing(self) -> list[str]:
        bar = np.inf if self.good is None else self.distance(self.good) + 1e-12
        return [method for method, score in self.scores.items() if self.distance(score) > bar]

    @property
    def winners(self) -> list[str]:
        if self.is_level or len(self.scores) < 2:
            return []
        reach = self.best * NEAR_RATIO if self.is_error else self.distance(self.best) + NEAR_SHARE
        return [
            name for name, score in self.scores.items() if self.distance(score) <= reach and name not in self.failing
        ]

    @property
    def defeats_all(self) -> bool:
        return len(self.failing) == len(self.scores)


def standings(summary: pd.DataFrame, scenarios: Sequence[Scenario]) -> list[Standing]:
    """By topic, with a held-out task after the one of the same title. ``summary`` should hold comparable scores."""
    every = []
    for scenario in scenarios:
        for title, task in scenario.tasks.items():
            rows = summary[(summary["scenario"] == scenario.name) & (summary["metric"] == task.metric)]
            chosen = [
                name
                for name in scenario.cases
                for pattern in task.variants
                if name == pattern or fnmatchcase(name, pattern)
            ]
            rows = rows[rows["variant"].isin(chosen)] if task.variants else rows
            table = rows.pivot(index="variant", columns="method", values="value")[rows["method"].unique()]
            table, metric = table.dropna(how="all").dropna(axis="columns"), METRICS[task.metric]
            if table.size and not np.isnan(metric.ideal):
                values = table.to_numpy(dtype=float)
                means = np.exp(np.log(values + 1e-300).mean(axis=0)) if metric.pooling == "rms" else values.mean(axis=0)
                scores = dict(zip(table.columns, means.tolist(), strict=True))
                every.append(Standing(title, scenario.topic, metric, scores, task.good, scenario.held_out))
    topics, titles = [standing.topic for standing in every], [standing.title for standing in every]
    return sorted(every, key=lambda task: (topics.index(task.topic), titles.index(task.title), task.held_out))

"""A run's methods against each other, and against the reference scores where its records are the suite's."""

from dataclasses import dataclass

import pandas as pd

from ...common.canvas import Picture
from ..configuration.method import Method
from ..scoring.summary import summarise
from ..suite.reference import reference_for, whole_reference
from ..workflow.plan import Plan
from .exports import Table
from .fairness import comparable, is_rival, varies
from .findings import places, run_findings
from .leaderboard import leaderboard
from .overview import overview
from .tasks import paired_table, standings


@dataclass(frozen=True)
class Contest:
    """``pictures`` are by name, in the order of the page. ``places`` say where the run's methods stand on the suite."""

    pictures: dict[str, Picture]
    findings: list[str]
    places: list[str]
    ranking: list[Table]
    paired: pd.DataFrame
    reference: dict[str, Method]


def contest(
    plan: Plan, scores: pd.DataFrame, summary: pd.DataFrame, costs: pd.DataFrame, failures: dict[str, list[str]]
) -> Contest:
    scenarios, own = (
        [part.scenario for part in plan.parts.values()],
        {k: part.methods for k, part in plan.parts.items()},
    )
    methods = {name: method for of_scenario in own.values() for name, method in of_scenario.items()}
    others = {}
    if (reference := reference_for(list(plan.parts.values()))) and len(reference.scores):
        scores, costs = pd.concat([scores, reference.scores], ignore_index=True), pd.concat([costs, reference.costs])
        failures = {name: lines + reference.failures.get(name, []) for name, lines in failures.items()}
        others = reference.methods
    fair, every = comparable(scores, scenarios), others | methods
    tasks, varying = standings(fair, scenarios), [scenario.name for scenario in scenarios if varies(scenario)]
    rivals, changing = (
        [name for name in every if is_rival(every[name])],
        summarise(fair[fair["scenario"].isin(varying)]),
    )
    joined = "The run's own methods are in bold, and the others are from the reference scores. " * bool(others)
    pictures = {"overview": overview(tasks, own, _tuned(every), joined)}
    if (
        not others and len({scenario.topic for scenario in scenarios}) > 1
    ):  # A broad run is set against the whole field.
        is_users = any(method.is_users for method in methods.values())
        pictures = (
            pictures | {"reference": reference_picture()} if is_users else {"reference": reference_picture()} | pictures
        )
    return Contest(
        {name: picture for name, picture in pictures.items() if picture},
        run_findings(summary, changing, tasks, varying, rivals),
        places([task for task in tasks if plan.parts[task.scenario.name].frozen], methods) if len(methods) < 3 else [],
        leaderboard(fair, costs, failures, {scenario.name: scenario.topic for scenario in scenarios}),
        paired_table(tasks, own),
        {name: method for name, method in others.items() if name not in methods},
    )


def reference_picture() -> Picture | None:
    reference = whole_reference()
    opening = "The shipped reference scores on the suite v1, which were not measured in this run. "
    return overview(standings(reference.scores, reference.scenarios), {}, _tuned(reference.methods), opening)


def _tuned(methods: dict[str, Method]) -> list[str]:
    return [name for name, method in methods.items() if method.tune]

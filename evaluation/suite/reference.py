"""The shipped scores of the built-in methods and the peers, which join a report without being run."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from ...simulators.scenarios import suite_names
from ..configuration.method import Method, built_in_methods
from ..configuration.scenario import Scenario, load_scenario
from ..run import REFERENCE, read_run
from ..workflow.plan import ScenarioPlan


@dataclass(frozen=True)
class Reference:
    """``failures`` are by scenario."""

    scenarios: list[Scenario]
    scores: pd.DataFrame
    costs: pd.DataFrame
    failures: dict[str, list[str]]

    @property
    def methods(self) -> dict[str, Method]:
        """One that is no longer built in keeps its scores."""
        return {name: built_in_methods().get(name, Method()) for name in self.scores["method"].unique()}


def whole_reference() -> Reference:
    manifest, scores, costs = read_run(REFERENCE)
    failures = {name: entry["failures"] for name, entry in manifest["scenarios"].items()}
    return Reference([load_scenario(name) for name in suite_names()], scores, costs, failures)


def reference_for(parts: Sequence[ScenarioPlan]) -> Reference | None:
    """On those records of a run that are the suite's. A method of the run takes the place of its namesake."""
    if not (parts := [part for part in parts if part.frozen]):
        return None
    whole = whole_reference()

    def of_others(table: pd.DataFrame, part: ScenarioPlan) -> pd.DataFrame:
        is_shared = (table["scenario"] == part.scenario.name) & table["variant"].isin(part.frozen)
        return table.loc[is_shared & ~table["method"].isin(list(part.methods))]

    scores = pd.concat(of_others(whole.scores[whole.scores["replicate"] < part.replicates], part) for part in parts)
    failures = {
        part.scenario.name: [
            line for line in whole.failures.get(part.scenario.name, ()) if line.partition(" ")[0] not in part.methods
        ]
        for part in parts
    }
    costs = pd.concat(of_others(whole.costs, part) for part in parts)
    return Reference([part.scenario for part in parts], scores, costs, failures)

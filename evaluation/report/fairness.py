"""The scores on which methods may be compared with each other."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ..configuration.method import Method
from ..configuration.scenario import Scenario
from ..scoring.catalogue import METRICS
from ..scoring.summary import summarise

CASE = ["scenario", "variant"]


def comparable(scores: pd.DataFrame, scenarios: Sequence[Scenario]) -> pd.DataFrame:
    """The scores of the replicates that all the methods of a case have run, without windows that were set to be bad.

    Of the variants that sweep a setting of the methods, only that in which the rivals do best is kept.
    """
    scores = scores.dropna(subset="value")
    ran = scores.groupby([*CASE, "method"])["replicate"].transform("max")
    fewest = ran.groupby([scores[name] for name in (*CASE, "metric")]).transform("min")
    scores = scores[scores["replicate"] <= fewest]
    for scenario in scenarios:
        if scenario.sweep and scenario.sweep.parameter.startswith("analysis."):
            in_scenario = scores["scenario"] == scenario.name
            rivals = summarise(
                scores[in_scenario & scores["metric"].isin(scenario.headline[:1]) & (scores["method"] != "auto")]
            )
            if len(rivals):
                distances = np.log((rivals["value"] - METRICS[scenario.headline[0]].ideal).abs() + 1e-12)
                best = pd.Series(distances).groupby(rivals["variant"]).mean().fillna(np.inf).idxmin()
                scores = scores[~in_scenario | (scores["variant"] == best)]
    return scores


def varies(scenario: Scenario) -> bool:
    """Whether it gives the methods true phases, and some parameter changes in time in every variant."""
    return all(
        case.seen_as == "phases"
        and not case.is_recorded
        and len(case.system.draw(np.random.default_rng(0)).sde().varying)
        for case in scenario.cases.values()
    )


def is_rival(method: Method) -> bool:
    """Whether it is anything but a form of our own default."""
    return method.is_users or method.propagation not in ("auto", "forward")

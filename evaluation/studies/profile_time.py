"""How long the profiles would take, without running them: python -m phasebench.evaluation.studies.profile_time [NAME…]

One record of one variant of each scenario is simulated and given to each method. Its processor time is multiplied by
the numbers of variants and replicates. Scoring and drawing are left out.
"""

import sys
import time
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import Any

import pandas as pd

from ...common.threads import one_thread
from ...inference import InputError
from ..configuration.profile import load_profile
from ..workflow.plan import ScenarioPlan, scenario_plan
from ..workflow.stages.infer import estimated
from ..workflow.stages.simulate import simulated_data

LONG_PROFILES = ("paper", "tuned", "signals", "textbook", "lifelike", "experiments", "rhythms")
SHORT = 1.0
"""In seconds. Shorter work is timed again, since its first time may have gone on loading."""


def seconds_of(work: Callable[[], Any]) -> float:
    def once() -> float:
        start = time.process_time()
        with suppress(InputError):
            work()
        return time.process_time() - start

    return min(first, once()) if (first := once()) < SHORT else first


def parts_of(part: ScenarioPlan) -> Iterator[tuple[str, float]]:
    """The seconds of all the simulations of a scenario, and of each method on them."""
    variants = list(part.scenario.cases)
    variant = variants[zlib.crc32(str(variants).encode()) % len(variants)]
    data = (simulate := partial(simulated_data, part, variant, 0))()
    yield "simulation", seconds_of(simulate) * len(variants) * part.replicates
    for name, method in part.methods.items():
        each = seconds_of(partial(estimated, method, part.scenario.cases[variant], data))
        yield name, each * len(variants) * len(part.replicates_of(name))


def profile_times(names: list[str]) -> pd.DataFrame:
    with one_thread():
        rows = [
            (name, scenario, work, seconds / 60)
            for name, profile in zip(names, map(load_profile, names), strict=True)
            for scenario in profile.scenarios
            for work, seconds in parts_of(scenario_plan(profile, scenario))
        ]
    return pd.DataFrame(rows, columns=["profile", "scenario", "work", "minutes"])


if __name__ == "__main__":
    times = profile_times(sys.argv[1:] or list(LONG_PROFILES))
    print(times.groupby(["profile", "scenario"], sort=False)["minutes"].sum().round(2).to_csv())
    print(times.groupby("profile", sort=False)["minutes"].sum().round(1).to_csv())

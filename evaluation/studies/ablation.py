"""What each device of the inference earns: its scores with and without it, on the same data from a tuning seed.

python -m phasebench.evaluation.studies.ablation [WORLD ...]
"""

import sys
from collections.abc import Iterator
from fnmatch import fnmatch
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from joblib import cpu_count

from ...common.parallel import side_by_side
from ...inference.model.tuning import tuned
from ...simulators.seeds import replicate_seed
from ...simulators.simulation import simulate
from ..configuration.method import built_in_methods
from ..configuration.scenario import Case, load_scenario
from ..quantities.truth import true_quantities
from ..scoring.catalogue import METRICS, score
from ..workflow.stages.infer import estimated

SEED = 1000


class Records(NamedTuple):
    """So many replicates of a scenario's variants that match a pattern, with ``changes`` at dotted paths."""

    scenario: str
    variants: str
    replicates: int
    changes: dict[str, Any] | None = None


ERRORS, TEST = ["strength_rmse", "frequency_rmse"], ["link_test_false_positives", "link_test_power"]
NO_LINKS = {
    "system.strength": [1e-9, 1e-9],
    "system.frequency_hz": [1, 1.004],
    "system.noise": 0.002,
    "system.inputs": 1,
}
OWN_RHYTHM = {
    "system.frequency_hz": [
        {"kind": "chirp", "mean": 1, "amplitude": 0.03, "frequency_hz": [0.29, 0.31], "over": 1000},
        1.3,
    ],
    "system.noise": [0.02, 0.002],
}
"""A rate that swings by itself, at about its beat with a regular source."""
WORLDS: dict[str, tuple[list[Records], dict[str, tuple[dict[str, Any], list[str]]]]] = {
    "courses": (
        [Records("rough_schedules", "*", 8), Records("propagation", "*", 8), Records("poincare_function", "*", 8)],
        {
            "Courses of a definite shape": ({"shaped_odds": np.inf}, ERRORS),
            "A link's waves are rotated together": ({"together_evidence": np.inf}, ERRORS[:1]),
            "Odds raised to 0.3 for the variance": ({"rival_power": 1}, ["frequency_coverage"]),
        },
    ),
    "cycles": (
        [Records("poincare_tracking", "*", 5), Records("poincare_direction", "*", 10), Records("propagation", "*", 10)],
        {
            "The mean rate favours quiet moments": ({"uneven_noise": np.inf}, ERRORS[1:]),
        },
    ),
    "shear": ([Records("shear", "angle", 20)], {"Jitter is not change": ({"jitter_factor": 0}, ERRORS[1:])}),
    "weak": (
        [Records("noise_sweep", "E=0.[125]", 60), Records("pulses", "sharp", 10)],
        {
            "A shrunk term's interval reaches the data": ({"shrunk_reach": 0}, ["coefficient_coverage"]),
            "An upper limit allows for hidden terms": ({"hidden_share": 0}, ["strength_coverage"]),
        },
    ),
    "pairs": (
        [Records("signals_tracking", "*phases", 4), Records("signals_null", "100,*,30%,*", 4)],
        {"The pooled record is tested too": ({"path_share": 0}, TEST[1:])},
    ),
    "lifelike": (
        [Records("lifelike", "b*", 12)],
        {
            "Noise may come in bouts": ({"follows_bouts": False}, TEST),
            "Errors are whitened": ({"whitens": False}, TEST),
            "Errors are weighed by their place in the cycle": ({"weighs_by_phase": False}, TEST[:1]),
            "Scores that scatter count for less": ({"allows_dispersion": False}, TEST[:1]),
        },
    ),
    "misfit": (
        [Records("uncoupled", "different", 20, OWN_RHYTHM)],
        {"The moved source may refute the model": ({"refuting_level": 0}, TEST[:1])},
    ),
    "networks": (
        [Records("network_random", "hard", 8)],
        {"Links are tested for the network's usual form": ({"other_timings": 1}, ["topology_recall"])},
    ),
    "lingering": (
        [Records("network_random", "N=10", 10, NO_LINKS)],
        {"χ² is divided by 2.5 where phases linger": ({"lingering": 1}, ["topology_fdr"])},
    ),
}
"""For each world its records, and its devices. Each of those has the changes to `Tuning` that take it away, and the
metrics that this moves."""


def scores_of(devices: dict[str, dict[str, Any]], name: str, variant: str, case: Case, replicate: int) -> pd.DataFrame:
    """Of one record, with a row for each device that was taken away. That of the defaults has no name."""
    seed, method = replicate_seed(SEED, name, variant, replicate), built_in_methods()["auto"]
    run = simulate(case.system, case.sampling, seed)
    truth = true_quantities(run.system, case.grid, case.scoring.ratios)
    data, rows = case.observed(run, seed), {}
    for device, changes in ({"": {}} | devices).items():
        with tuned(**changes):
            scores = score(estimated(method, case, data), truth, case.scoring.metrics, case.scoring.focus, 1)
        rows[f"{name} {variant}", replicate, device] = {metric: values[0] for metric, values in scores.items()}
    return pd.DataFrame.from_dict(rows, "index").rename_axis(["case", "replicate", "device"])


def compared(scores: pd.Series, device: str, is_error: bool) -> tuple[str, str]:
    """With the device and without it, averaged over the cases. An error is given as a multiple of that with it."""
    both = scores.unstack("device")[["", device]].dropna() ** (2 if is_error else 1)
    both = both.div(both[""].groupby("case").transform("mean"), axis=0) if is_error else both
    margin = 1.96 * np.sqrt(
        ((both[device] - both[""]).groupby("case").sem() ** 2).mean() / both.index.get_level_values("case").nunique()
    )
    kept, removed = both.groupby("case").mean().mean()
    if is_error:
        return "1", f"{np.sqrt(removed):.2f} ± {margin / 2 / np.sqrt(removed):.2f}"
    return f"{kept:.1%}", f"{removed:.1%} ± {100 * margin:.1f}"


def table_rows(world: str) -> Iterator[str]:
    records, devices = WORLDS[world]
    works = [
        partial(
            scores_of, {device: changes for device, (changes, _) in devices.items()}, name, variant, case, replicate
        )
        for name, pattern, replicates, changes in records
        for variant, case in load_scenario(name, changes).cases.items()
        for replicate in range(replicates * fnmatch(variant, pattern))
    ]
    scores = pd.concat(side_by_side(works, "Ablating", cpu_count()))
    for device, (_, metrics) in devices.items():
        for k, metric in enumerate(metrics):
            cells = compared(scores[metric], device, METRICS[metric].pooling == "rms")
            yield f"| {' | '.join(['' if k else device, METRICS[metric].label, *cells])} |"


if __name__ == "__main__":
    print("| Device | Score | With | Without |\n|---|---|---|---|")
    for label in sys.argv[1:] or WORLDS:
        print(*table_rows(label), sep="\n", flush=True)

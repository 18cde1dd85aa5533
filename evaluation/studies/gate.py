"""How often does the gate fail an unchanged method on fresh seeds, and how often does it catch a gross loss there?

    python -m phasebench.evaluation.studies.gate POOL_DIR [BASELINE_DIR]

The pool is a run of the baseline's profile with several times its replicates. Each trial draws two separate sets of
replicates from it, each as large as the baseline, and compares them as runs with different seeds.
"""

import copy
import sys
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from ...common.errors import UsageError
from ..regression import compare_runs
from ..run import Run, load_run
from ..scoring.catalogue import METRICS


def fresh_pair(pool: Run, counts: dict[str, int], rng: np.random.Generator) -> tuple[Run, Run]:
    other, sides = copy.deepcopy(pool.manifest), ([], [])
    for name, count in counts.items():
        for variant in other["scenarios"][name]["variants"].values():
            variant["seed_entropy"] += 1
        rows = pool.scores[pool.scores["scenario"] == name]
        if len(replicates := rows["replicate"].unique()) < 2 * count:
            raise UsageError(f"the pool needs {2 * count} replicates of {name}, twice the baseline's, and has fewer")
        for side, chosen in zip(sides, rng.permutation(replicates)[: 2 * count].reshape(2, -1), strict=True):
            side.append(rows[rows["replicate"].isin(chosen)])
    return replace(pool, scores=pd.concat(sides[0], ignore_index=True)), replace(
        pool, scores=pd.concat(sides[1], ignore_index=True), manifest=other
    )


def spoiled(run: Run, rows: pd.Series) -> Run:
    """With those rows' errors and biases tripled, and their other scores at the worst that they can be."""
    names = run.scores["metric"]
    ideal = names.map({name: metric.ideal for name, metric in METRICS.items()})
    is_error = names.isin([name for name, metric in METRICS.items() if metric.pooling == "rms" or "_bias" in name])
    worst = (3 * run.scores["value"]).where(is_error, (ideal == 0).astype(float))
    return replace(
        run, scores=run.scores.assign(value=worst.where(rows & run.scores["value"].notna(), run.scores["value"]))
    )


def main(arguments: Sequence[str], trials: int = 100) -> None:
    pool, baseline = load_run(arguments[0]), load_run((*arguments, "results/baseline")[1])
    records, rng = baseline.manifest["scenarios"], np.random.default_rng(0)
    counts = {name: record["replicates"] for name, record in records.items() if name in pool.manifest["scenarios"]}
    passed, caught = [], []
    for trial in range(trials):
        first, second = fresh_pair(pool, counts, rng)
        passed.append(compare_runs(first, second).passed)
        if trial % 5 == 0:
            scores = second.scores
            headline = [
                m in pool.manifest["scenarios"][s]["headline"]
                for s, m in zip(scores["scenario"], scores["metric"], strict=True)
            ]
            table = compare_runs(first, spoiled(second, pd.Series(headline, scores.index))).table
            caught.append(table["verdict"].eq("worse").groupby(table["scenario"], sort=False).any())
    print(f"An unchanged method passes in {np.mean(passed):.1%} of {trials} trials.")
    print("A scenario whose headline scores are spoiled fails in this share of trials:")
    print(pd.DataFrame(caught).mean().to_string(float_format="{:.0%}".format))


if __name__ == "__main__":
    try:
        main(sys.argv[1:]) if len(sys.argv) in (2, 3) else sys.exit(__doc__)
    except UsageError as error:
        sys.exit(f"Error: {error}")

"""Score every method of a scenario against the truth."""

from collections.abc import Collection
from pathlib import Path

import numpy as np
import pandas as pd

from ....common.storage import open_arrays, write_arrays
from ...configuration.method import Method
from ...configuration.scenario import Case
from ...quantities.estimates import NEAREST
from ...quantities.series import Quantities, Series, read_notes, read_quantities, stack
from ...run import SCORE_COLUMNS
from ...scoring.catalogue import score
from ...scoring.tuned import tuned_scores
from ..plan import ScenarioPlan

COST_COLUMNS = ["scenario", "variant", "method", "median_seconds", "peak_mb"]


def run(part: ScenarioPlan, output: Path) -> None:
    tables, costs = [], []
    for variant, case in part.scenario.cases.items():
        whole = read_all(part, variant, None)
        for name, method in part.methods.items():
            estimates, count = read_all(part, variant, name), len(part.replicates_of(name))
            truth = {quantity: Series(series.keys, series.data[:count]) for quantity, series in whole.items()}
            is_timed = "cost" in estimates and not method.answers
            cost = pd.DataFrame(estimates["cost"].value[:, 0] if is_timed else [[np.nan] * 2])
            costs.append((part.scenario.name, variant, name, cost[0].median(), cost[1].max()))
            table = _scores(estimates, truth, method, case, count)
            held = {
                quantity.replace(NEAREST, ""): series for quantity, series in estimates.items() if NEAREST in quantity
            }
            nearest = _scores(estimates | held, truth, method, case, count) if held else table
            table = table.merge(nearest.rename(columns={"value": "nearest"}), how="left")
            tables.append(table.assign(scenario=part.scenario.name, variant=variant, method=name))
    table = pd.concat(tables)
    arrays = {name: np.array(table[name].tolist()) for name in (*SCORE_COLUMNS, "nearest")}
    arrays |= {
        f"cost/{name}": np.array(column) for name, column in zip(COST_COLUMNS, zip(*costs, strict=True), strict=True)
    }
    failures = np.array([note for path in part.all_estimates for note in read_notes(Path(path))], dtype=str)
    checks = np.array(read_notes(Path(part.truths[0])), dtype=str)
    write_arrays(output, (arrays | {"notes": failures, "checks": checks}).items(), compress=True)


def _scores(estimates: Quantities, truth: Quantities, method: Method, case: Case, count: int) -> pd.DataFrame:
    families, focus = case.scoring.metrics, case.scoring.focus
    if method.tune:
        scores = tuned_scores(estimates, truth, method.candidates(), families, focus, count, case.sampling.duration)
    else:
        scores = score(estimates, truth, families, focus, count)
    # A metric that no replicate has does not apply, such as the coverage of a value with no interval.
    wide = pd.DataFrame(scores).rename_axis("replicate").dropna(axis="columns", how="all")
    return wide.reset_index().melt("replicate", var_name="metric")


def read_all(part: ScenarioPlan, variant: str, method: str | None, only: Collection[str] | None = None) -> Quantities:
    """A method's estimates in every replicate, or the truth if the method is None."""
    index = list(part.scenario.cases).index(variant)
    sizes = {name: len(batch) for name, batch in part.batches_of(method).items()}
    paths = [part.estimates(method, batch) if method else part.truth(batch) for batch in sizes]
    return stack(
        [read_quantities(Path(path), index, only) for path in paths], np.nan if method else 0.0, list(sizes.values())
    )


def read_scores(part: ScenarioPlan, value: str = "value") -> pd.DataFrame:
    """With ``value="nearest"``, as they are when each grid time takes the nearest row of a method's tables."""
    with open_arrays(Path(part.scores)) as archive:
        return pd.DataFrame({name: archive[value if name == "value" else name] for name in SCORE_COLUMNS})

"""Score every method of a scenario against the truth."""

from pathlib import Path

import numpy as np
import pandas as pd

from ....common.storage import open_arrays, write_arrays
from ...quantities.series import Quantities, Series, read_notes, read_quantities, stack
from ...run import SCORE_COLUMNS
from ...scoring.catalogue import score
from ...scoring.tuned import BAND, best_band_scores, tuned_scores
from ..plan import ScenarioPlan

COST_COLUMNS = ["scenario", "variant", "method", "median_seconds", "peak_mb"]


def run(part: ScenarioPlan, output: Path) -> None:
    tables, costs = [], []
    for variant, case in part.scenario.cases.items():
        whole = read_all(part, variant, None)
        for method in part.methods:
            estimates = read_all(part, variant, method)
            count, focus = len(part.replicates_of(method)), case.scoring.focus
            truth = {name: Series(series.keys, series.data[:count]) for name, series in whole.items()}
            candidates = part.methods[method].candidates()
            if BAND in candidates[0]:
                scores = best_band_scores(estimates, truth, candidates, case.scoring.metrics, focus, count)
            elif candidates[0]:
                scores = tuned_scores(estimates, truth, candidates, focus, count)
            else:
                scores = score(estimates, truth, case.scoring.metrics, focus, count)
            cost = pd.DataFrame(estimates["cost"].value[:, 0] if "cost" in estimates else [[np.nan] * 2])
            costs.append((part.scenario.name, variant, method, cost[0].median(), cost[1].max()))
            # A metric that no replicate has does not apply, such as the coverage of a value with no interval.
            wide = pd.DataFrame(scores).rename_axis("replicate").dropna(axis="columns", how="all")
            table = wide.reset_index().melt("replicate", var_name="metric")
            tables.append(table.assign(scenario=part.scenario.name, variant=variant, method=method))
    table = pd.concat(tables)
    arrays = {name: np.array(table[name].tolist()) for name in SCORE_COLUMNS}
    arrays |= {
        f"cost/{name}": np.array(column) for name, column in zip(COST_COLUMNS, zip(*costs, strict=True), strict=True)
    }
    failures = np.array([note for path in part.all_estimates for note in read_notes(Path(path))], dtype=str)
    write_arrays(output, (arrays | {"notes": failures}).items(), compress=True)


def read_all(part: ScenarioPlan, variant: str, method: str | None) -> Quantities:
    """A method's estimates in every replicate, or the truth if the method is None."""
    index = list(part.scenario.cases).index(variant)
    sizes = {name: len(batch) for name, batch in part.batches_of(method).items()}
    paths = [part.estimates(method, batch) if method else part.truth(batch) for batch in sizes]
    return stack(
        [read_quantities(Path(path), index) for path in paths], np.nan if method else 0.0, list(sizes.values())
    )


def read_scores(part: ScenarioPlan) -> pd.DataFrame:
    with open_arrays(Path(part.scores)) as archive:
        return pd.DataFrame({name: archive[name] for name in SCORE_COLUMNS})

"""Score every method of a scenario against the truth."""

from pathlib import Path

import numpy as np
import pandas as pd

from ...scoring.catalogue import score
from ...scoring.metric import Focus
from ...series import read_notes, read_quantities
from ...storage import open_arrays, write_arrays
from ..plan import ScenarioPlan

COLUMNS = ["scenario", "variant", "method", "replicate", "metric", "value"]


def run(part: ScenarioPlan, output: Path) -> None:
    tables = []
    for index, (variant, case) in enumerate(part.scenario.cases.items()):
        focus = Focus(case.scoring.oscillators, case.scoring.links)
        for method in part.methods:
            batches = []
            for batch, replicates in part.batches.items():
                truth = read_quantities(Path(part.truth(batch)), index)
                estimates = read_quantities(Path(part.estimates(method, batch)), index)
                scores = score(estimates, truth, case.scoring.metrics, focus, len(replicates))
                batches.append(pd.DataFrame(scores, index=pd.Index(replicates, name="replicate")))
            # A metric that no replicate has does not apply, such as the coverage of a value with no interval.
            wide = pd.concat(batches).dropna(axis="columns", how="all")
            table = wide.reset_index().melt("replicate", var_name="metric")
            tables.append(table.assign(scenario=part.scenario.name, variant=variant, method=method))
    table = pd.concat(tables)
    paths = [part.estimates(method, batch) for method in part.methods for batch in part.batches]
    arrays = {name: np.array(table[name].tolist()) for name in COLUMNS}
    failures = np.array([note for path in paths for note in read_notes(Path(path))], dtype=str)
    write_arrays(output, (arrays | {"notes": failures}).items(), compress=True)


def read_scores(part: ScenarioPlan) -> pd.DataFrame:
    with open_arrays(Path(part.scores)) as archive:
        return pd.DataFrame({name: archive[name] for name in COLUMNS})

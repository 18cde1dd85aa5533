"""Ship the scores of a run as the reference: python -m phasebench.evaluation.suite.shipping RUN

It also adds the checksum of any record that has none. One that stands is never changed.
"""

import sys
from pathlib import Path

import pandas as pd

from ...common.errors import UsageError
from ...common.storage import write_csv, write_json, write_text
from ...simulators.scenarios import SUITE
from ...simulators.seeds import replicate_seed
from ...simulators.simulation import simulate
from ..configuration.profile import load_profile
from ..quantities.truth import true_quantities
from ..run import REFERENCE, read_run
from ..workflow.plan import Plan, ScenarioPlan
from .checksums import FILE, checksums, shipped


def checksums_of(part: ScenarioPlan, variant: str, replicate: int) -> list[float]:
    case, seed = part.scenario.cases[variant], replicate_seed(0, part.scenario.name, variant, replicate)
    run = simulate(case.system, case.sampling, seed)
    return checksums(case.observed(run, seed), true_quantities(run.system, case.grid, case.scoring.ratios))


def ship(folder: Path) -> None:
    (manifest, scores, costs), parts = read_run(folder), Plan(load_profile(SUITE)).parts
    counts = {name: entry["replicates"] for name, entry in manifest["scenarios"].items()}
    if manifest["profile"]["seed"] or counts != {name: part.replicates for name, part in parts.items()}:
        raise UsageError(f"{folder} is not a run of the whole suite; run the profile {SUITE}_reference")
    sums = {
        name: shipped().get(name) or checksums_of(part, variant, replicate)
        for part in parts.values()
        for variant in part.scenario.cases
        for replicate in range(part.replicates)
        for name in [part.record_name(variant, replicate)]
    }
    table = pd.DataFrame.from_dict(shipped() | sums, "index", columns=["size", "data", "truth"])
    write_csv(FILE, table.rename_axis("record").round(9).reset_index())
    write_text(REFERENCE / "scores.csv", scores.to_csv(index=False, lineterminator="\n", float_format="%.7g"))
    write_csv(REFERENCE / "costs.csv", costs.round(3))
    kept = ("kind", "reading", "versions", "profile", "scenarios")
    write_json(REFERENCE / "manifest.json", {key: manifest[key] for key in kept})


if __name__ == "__main__":
    try:
        ship(Path(sys.argv[1] if sys.argv[1:] else f"results/{SUITE}_reference"))
    except UsageError as error:
        sys.exit(f"Error: {error}")

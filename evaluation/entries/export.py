"""A plan's records as files, with nothing in them or in their names that tells the truth."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.io import savemat

from ...common.arrays import Floats
from ...common.progress import counted
from ...common.provenance import versions
from ...common.storage import replaced_output, write_csv, write_json, write_text
from ...inference import InputError
from ...simulators.measures import true_values
from ...simulators.seeds import TRAINING, record_name, replicate_seed
from ...simulators.simulated import truth_tables
from ...simulators.simulation import simulate
from ..configuration.method import Method
from ..configuration.scenario import Case
from ..quantities.truth import as_quantities
from ..suite.checksums import check_record
from ..users.exchange import write_data
from ..users.recordings import recorded_data
from ..workflow.feeding import phases_for
from ..workflow.plan import Plan, ScenarioPlan
from .instructions import instructions

FORMATS = ("csv", "npz", "mat")
KINDS = ("phases", "signals", "states", "events")
NAMES = ["README.md", "records.csv", "manifest.json", "training", *KINDS]


def export(plan: Plan, out: Path, suffix: str, training: int) -> pd.DataFrame:
    """Returns the table of the test records."""
    with replaced_output(out, "export", NAMES) as scratch:
        tables = {}
        for folder, count in ((scratch, None), (scratch / "training", training)):
            parts = counted(plan.parts.values(), "Test job" if count is None else "Training job")
            rows = [row for part in parts for row in counted(_written(part, folder, suffix, count), "writing")]
            if rows:  # In the order of their names, which says nothing of their variants.
                jobs = list(plan.parts)
                rows.sort(key=lambda row: (jobs.index(row["job"]), row["record"]))
                tables[count] = pd.DataFrame(rows)
                write_csv(folder / "records.csv", tables[count])
        write_text(scratch / "README.md", instructions(plan, suffix, training in tables))
        counts = {name: part.replicates * len(part.scenario.cases) for name, part in plan.parts.items()}
        write_json(scratch / "manifest.json", {"kind": "export", "versions": versions(), "records": counts})
    return tables[None]


def _written(part: ScenarioPlan, folder: Path, suffix: str, training: int | None) -> Iterator[dict[str, Any]]:
    """The test records, or else so many for training. Recordings have none of those."""
    name, seed = part.scenario.name, part.profile.seed if training is None else TRAINING
    for variant, case in part.scenario.cases.items():
        for replicate in range(part.replicates if training is None else 0 if case.is_recorded else training):
            record = record_name(seed, name, variant, replicate)
            if case.is_recorded:
                data = recorded_data(case, part.home, replicate)
            else:
                own_seed = replicate_seed(seed, name, variant, replicate)
                run = simulate(case.system, case.sampling, own_seed, part.profile.integrator)
                data = case.observed(run, own_seed)
                if training is not None:
                    _write_truth(
                        folder / "truth" / record, true_values(run.system, case.grid, case.scoring.ratios), case
                    )
                elif variant in part.frozen:
                    check_record(record, data, as_quantities(true_values(run.system, case.grid, case.scoring.ratios)))
            yield {"record": record, "job": name} | _write_record(folder, f"{record}.{suffix}", data, case)


def _write_record(folder: Path, file: str, data: Floats, case: Case) -> dict[str, Any]:
    """The data as they were observed, and the phases that a method of phases gets from them in a run."""
    kind, settings = "signals" if case.has_signals else case.seen_as, case.settings_for(Method(file="entry"))
    _save(folder / kind / file, data, case.sampling.fs)
    taken = {"phases_file": f"phases/{file}", "phases_fs": case.sampling.fs}
    if kind != "phases":
        try:
            phases, taken["phases_fs"] = phases_for(case, data, settings)
            _save(folder / "phases" / file, phases.to_numpy(), taken["phases_fs"])
        except InputError:  # A signal in which no rhythm is found.
            taken = dict.fromkeys(taken)
    return {
        "kind": kind,
        "file": f"{kind}/{file}",
        "fs": case.sampling.fs,
        **taken,
        "oscillators": case.system.size,
        "duration": case.sampling.duration,
        "window": min(settings["window"], case.sampling.duration),
        "ratios": " ".join(case.scoring.ratios),
    }


def _save(path: Path, data: Floats, fs: float) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    if path.suffix == ".csv":
        write_data(path, data)
    elif path.suffix == ".npz":
        np.savez(path, data=data, fs=fs)
    else:
        savemat(path, {"data": data, "fs": float(fs)})


def _write_truth(folder: Path, values: Any, case: Case) -> None:
    """As an answer without fault would give it."""
    tables = truth_tables(values, case.grid, {"present": ("links", ["source", "target"], "significant")})
    links = tables.pop("links").astype({"significant": int}).assign(p_value=lambda table: 1 - table["significant"])
    tables["coupling"] = tables["coupling"].merge(links, how="outer") if "coupling" in tables else links
    if "sync" in tables:
        tables["sync"] = tables["sync"].astype({"locked": int}).assign(p_sync=lambda table: table["locked"])
    for name, table in tables.items():
        write_csv(folder / f"{name}.csv", table)

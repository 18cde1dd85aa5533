"""One simulated run as files: the phases, and the truth in tables shaped like those of a fit."""

from pathlib import Path
from typing import Any, get_args

import numpy as np
import pandas as pd

from ..evaluation.configuration.scenario import load_scenario
from ..evaluation.errors import UsageError, unknown
from ..evaluation.provenance import versions
from ..evaluation.quantities.estimates import SOURCES
from ..evaluation.quantities.keys import key_parts
from ..evaluation.quantities.observation import observed
from ..evaluation.quantities.series import Series
from ..evaluation.quantities.truth import true_quantities
from ..evaluation.seeds import entropy, replicate_seed
from ..evaluation.storage import check_folder, write_folder
from ..simulators.integrators import IntegratorName
from ..simulators.simulation import simulate
from ..simulators.spec import Floats

FILES = [
    "phases.csv",
    "signals.csv",
    *sorted({f"true_{source.table}.csv" for source in SOURCES.values()}),
    "manifest.json",
]


def write_simulation(name: str, variant: str | None, replicate: int, integrator: Any, out: Path) -> None:
    scenario = load_scenario(name)
    variant = next(iter(scenario.cases)) if variant is None else variant
    if variant not in scenario.cases:
        raise UsageError(unknown("variant", variant, scenario.cases))
    if integrator not in get_args(IntegratorName):
        raise UsageError(unknown("integrator", integrator, get_args(IntegratorName)))
    check_folder(out, "simulate", FILES)

    case = scenario.cases[variant]
    seed = replicate_seed(0, name, variant, replicate)
    run = simulate(case.system, case.sampling, seed, integrator)
    series = {"phases.csv": run.phases} | ({"signals.csv": observed(run, case, seed)} if case.waveforms else {})
    times = pd.Index(np.arange(len(run.phases)) / run.fs, name="time")
    data = {
        file: pd.DataFrame(values, times).rename(columns=lambda i: str(i + 1)).reset_index()
        for file, values in series.items()
    }
    truth = {
        f"true_{SOURCES[quantity].table}.csv": _tidy(quantity, series, case.grid)
        for quantity, series in true_quantities(run.system, case.grid, case.scoring.ratios).items()
        if quantity in SOURCES
    }
    manifest = {
        "kind": "simulate",
        "versions": versions(),
        "scenario": name,
        "variant": variant,
        "replicate": replicate,
        "seed_entropy": entropy(0, name, variant),
        "integrator": integrator,
        **case.model_dump(mode="json", include={"system", "sampling", "waveforms"}),
    }
    write_folder(out, "simulate", FILES, {**data, **truth, "manifest.json": manifest})
    print(f"{name}, variant {variant}: {case.sampling.duration:g} s at {run.fs:g} Hz in {out}: {', '.join(data)}")
    print(f"Its truth is beside it: {', '.join(truth)}")


def _tidy(quantity: str, series: Series, times: Floats) -> pd.DataFrame:
    source = SOURCES[quantity]
    keys = pd.DataFrame(map(key_parts, series.keys), columns=source.key_columns)
    table = pd.DataFrame({"time": times}).merge(keys, how="cross")
    return table.assign(**{source.value: series.value.ravel()})

"""Run one method on a batch, and put its estimates on the scenario's time grid."""

import warnings
from contextlib import nullcontext
from pathlib import Path

import numpy as np
import pandas as pd

from ....common.arrays import Floats
from ....common.messages import for_command
from ....common.sharing import sharing
from ....common.storage import open_arrays
from ....inference import InferenceWarning, InputError
from ...configuration.method import Method
from ...configuration.scenario import Case
from ...methods import TimedOut, implementation, own_settings
from ...quantities.debiasing import debiased
from ...quantities.estimates import NEAREST, on_grid
from ...quantities.observation import taken_phases
from ...quantities.series import Quantities, Series, stack, write_quantities
from ...scoring.catalogue import FAMILIES, SOURCES
from ...scoring.tuned import BAND
from ...users.answers import read_answer
from ...users.causes import collected
from ..cost import measured
from ..feeding import run_on
from ..plan import ScenarioPlan
from .simulate import batch_of, simulated_data

MAX_HANGS = 3


def run(part: ScenarioPlan, output: Path) -> None:
    batch, name = batch_of(output), output.parent.name.rpartition("-")[0]
    method, by_variant, failures, hangs = part.methods[name], [], [], 0
    with open_arrays(Path(part.phases(batch))) as archive, collected() as causes:
        for index, (variant, case) in enumerate(part.scenario.cases.items()):
            estimates = []
            for replicate in part.batches_of(name)[batch]:
                try:
                    if hangs >= MAX_HANGS:
                        raise InputError(f"not tried, since it has timed out {MAX_HANGS} times in this batch")
                    if method.answers:
                        estimates.append(_answered(Path(method.answers, part.record_name(variant, replicate)), case))
                    else:
                        key = f"{index}/{replicate}"
                        data = archive[key] if key in archive else simulated_data(part, variant, replicate)
                        estimates.append(estimated(method, case, data))
                except (InputError, TimedOut) as error:
                    hangs += isinstance(error, TimedOut)
                    reason = for_command(error).partition("\n")[0].rstrip(":")
                    failures.append(f"{name} on variant {variant}, replicate {replicate}: {reason}")
                    estimates.append({})
            by_variant.append(stack(estimates, np.nan))
        if method.file:
            implementation(method).close()
    write_quantities(output, by_variant, failures, causes)


def _answered(folder: Path, case: Case) -> Quantities:
    """Its time and memory were spent elsewhere, and stand as 0."""
    cost = Series(("seconds", "peak_mb"), np.zeros((1, 1, 2, 1)))
    return {"cost": cost} | on_grid(read_answer(folder, case), case.scoring.quantities, case.grid, SOURCES)


def estimated(method: Method, case: Case, data: Floats) -> Quantities:
    """Those of a tuned method are named ``k|quantity`` for its candidate k, beside the cost of all together."""
    module, settings = implementation(method), case.settings_for(method) | own_settings(method)
    wanted = case.scoring.quantities
    if method.tune and BAND not in method.tune:
        wanted = [name for family in method.tuned_for for name in FAMILIES[family].quantities if name in wanted]
    tables = list(dict.fromkeys(SOURCES[quantity].table for quantity in wanted))
    tables += ["coupling"] if method.debiased and tables.count("direction") > tables.count("coupling") else []
    results: dict[str, dict[str, pd.DataFrame]] = {}  # Candidates that differ in debiasing alone share a run.
    runs, phases = [], {}
    quietly = warnings.catch_warnings(action="ignore", category=InferenceWarning)  # Flags are scored.
    with quietly, sharing() if method.tune else nullcontext(), measured() as cost:
        for candidate in method.candidates():
            tried = settings | candidate
            tried["window"], unbiased = min(tried["window"], case.sampling.duration), tried.pop("debiased", False)
            if repr(tried) not in results:
                results[repr(tried)] = run_on(case, module, data, tried, tables, phases)
            runs.append(debiased(results[repr(tried)]) if unbiased else results[repr(tried)])
    quantities = {"cost": Series(tuple(cost), np.reshape([*cost.values()], (1, 1, -1, 1)))}
    for k, run_tables in enumerate(runs):
        on = on_grid(run_tables, wanted, case.grid, SOURCES)
        if method.tune:
            quantities |= {f"{k}|{name}": series for name, series in on.items() if name.removeprefix(NEAREST) in wanted}
        else:
            quantities |= on | ({"phase": taken_phases(run_tables["phases"], case)} if "phases" in run_tables else {})
    return quantities

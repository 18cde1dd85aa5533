"""Run one method on a batch, and put its estimates on the scenario's time grid."""

import warnings
from collections.abc import Sequence
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

from ....common.errors import for_command
from ....common.storage import open_arrays
from ....inference import InferenceWarning, InputError
from ....simulators.spec import Floats
from ...configuration.method import Method
from ...configuration.scenario import Case
from ...methods import TimedOut, implementation, own_settings
from ...quantities.estimates import on_grid
from ...quantities.observation import taken_phases
from ...quantities.series import Quantities, Series, stack, write_quantities
from ...scoring.catalogue import SOURCES
from ...scoring.tuned import BAND, TUNED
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
                key = f"{index}/{replicate}"
                data = archive[key] if key in archive else simulated_data(part, variant, replicate)
                try:
                    if hangs >= MAX_HANGS:
                        raise InputError(f"not tried, since it has timed out {MAX_HANGS} times in this batch")
                    estimates.append(_estimate(method, case, data))
                except (InputError, TimedOut) as error:
                    hangs += isinstance(error, TimedOut)
                    reason = for_command(error).partition("\n")[0].rstrip(":")
                    failures.append(f"{name} on variant {variant}, replicate {replicate}: {reason}")
                    estimates.append({})
            by_variant.append(stack(estimates, np.nan))
        if method.file:
            implementation(method).close()
    write_quantities(output, by_variant, failures, causes)


def _estimate(method: Method, case: Case, data: Floats) -> Quantities:
    module, settings = implementation(method), case.settings_for(method) | own_settings(method)
    if not method.tune:
        return _estimate_once(module, settings, case, case.scoring.quantities, data)
    wanted = case.scoring.quantities if BAND in method.tune else TUNED
    return {
        f"{k}|{quantity}": series
        for k, candidate in enumerate(method.candidates())
        for quantity, series in _estimate_once(module, settings | candidate, case, wanted, data).items()
        if quantity in wanted
    }


def _estimate_once(
    module: ModuleType, settings: dict[str, Any], case: Case, wanted: Sequence[str], data: Floats
) -> Quantities:
    tables = list(dict.fromkeys(SOURCES[quantity].table for quantity in wanted))
    with warnings.catch_warnings(action="ignore", category=InferenceWarning), measured() as cost:  # Flags are scored.
        found = run_on(case, module, data, settings, tables)
    quantities = on_grid(found, wanted, case.grid, SOURCES)
    if "phases" in found:
        quantities["phase"] = taken_phases(found["phases"], case)
    return quantities | {"cost": Series(tuple(cost), np.reshape([*cost.values()], (1, 1, -1, 1)))}

"""Run one method on a batch, and put its estimates on the scenario's time grid."""

from pathlib import Path

import numpy as np

from ....inference import InputError
from ...estimates import SOURCES, on_grid
from ...methods import implementation
from ...series import stack, write_quantities
from ...storage import open_arrays
from ..plan import ScenarioPlan
from .simulate import batch_of, simulated_phases


def run(part: ScenarioPlan, output: Path) -> None:
    batch, name = batch_of(output), output.parent.name.rpartition("-")[0]
    method = part.methods[name]
    by_variant, failures = [], []
    with open_arrays(Path(part.phases(batch))) as archive:
        stored = set(archive)
        for index, (variant, case) in enumerate(part.scenario.cases.items()):
            wanted, settings, grid = case.scoring.quantities, case.settings_for(method), case.grid
            names = list(dict.fromkeys(SOURCES[quantity].table for quantity in wanted))
            estimates = []
            for replicate in part.batches[batch]:
                key = f"{index}/{replicate}"
                phases = archive[key] if key in stored else simulated_phases(part, variant, replicate)
                try:
                    tables = implementation(method.kind).run(phases, case.sampling.fs, settings, names)
                except InputError as error:
                    tables, reason = {}, str(error).partition("\n")[0].rstrip(":")
                    failures.append(f"{name} on variant {variant}, replicate {replicate}: {reason}")
                estimates.append(on_grid(tables, wanted, grid))
            by_variant.append(stack(estimates, np.nan))
    write_quantities(output, by_variant, failures)

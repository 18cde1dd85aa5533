"""Run the methods on a batch, and put their estimates on the scenario's time grid."""

import warnings
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ....inference import InferenceWarning, InputError, find_rhythm
from ....inference.signals.extract import thinning
from ....simulators.spec import Floats
from ...configuration.scenario import Case
from ...methods import TimedOut, implementation
from ...quantities.estimates import SOURCES, on_grid
from ...quantities.observation import phase_series
from ...quantities.series import Quantities, Series, stack, write_quantities
from ...scoring.tuned import TUNED
from ...storage import open_arrays, write_text
from ..cost import measured
from ..plan import ScenarioPlan
from .simulate import batch_of, simulated_data

MAX_HANGS = 3


def run(part: ScenarioPlan, output: Path) -> None:
    batch = batch_of(output)
    pending = [name for name in part.methods if not Path(part.estimates(name, batch)).exists()]
    estimates: dict[str, list[list[Quantities]]] = {name: [[] for _ in part.scenario.cases] for name in pending}
    failures: dict[str, list[str]] = {name: [] for name in pending}
    hangs: Counter[str] = Counter()
    with open_arrays(Path(part.phases(batch))) as archive:
        stored = set(archive)
        for index, (variant, case) in enumerate(part.scenario.cases.items()):
            for replicate in part.batches[batch]:
                if not (due := [name for name in pending if replicate in part.replicates_of(name)]):
                    continue
                key = f"{index}/{replicate}"
                phases = archive[key] if key in stored else simulated_data(part, variant, replicate)
                for name in due:
                    try:
                        if hangs[name] >= MAX_HANGS:
                            raise InputError(f"not tried, since it has timed out {MAX_HANGS} times in this batch")
                        found = _estimate(part, name, case, phases.copy())
                    except (InputError, TimedOut) as error:
                        hangs[name] += isinstance(error, TimedOut)
                        found, reason = {}, str(error).partition("\n")[0].rstrip(":")
                        failures[name].append(f"{name} on variant {variant}, replicate {replicate}: {reason}")
                    estimates[name][index].append(found)
    for name in pending:
        by_variant = [stack(replicates, np.nan) for replicates in estimates[name]]
        write_quantities(Path(part.estimates(name, batch)), by_variant, failures[name])
    if any(part.methods[name].file for name in pending):
        implementation("python").close()
    write_text(output, "")


def _estimate(part: ScenarioPlan, name: str, case: Case, phases: Floats) -> Quantities:
    method = part.methods[name]
    settings = case.settings_for(method) | method.outside()
    if not method.tune:
        return _estimate_once(method.module, settings, case, case.scoring.quantities, phases)
    return {
        f"{k}|{quantity}": series
        for k, candidate in enumerate(method.candidates())
        for quantity, series in _estimate_once(method.module, settings | candidate, case, TUNED, phases).items()
        if quantity in TUNED
    }


def _estimate_once(
    kind: str, settings: dict[str, Any], case: Case, wanted: Sequence[str], phases: Floats
) -> Quantities:
    tables = list(dict.fromkeys(SOURCES[quantity].table for quantity in wanted))
    module = implementation(kind)
    with warnings.catch_warnings(action="ignore", category=InferenceWarning), measured() as cost:  # Flags are scored.
        fs, extra = case.sampling.fs, {}
        if case.waveforms:
            rhythms = [find_rhythm(signal, fs, method=settings.get("phase", "wavelet")) for signal in phases.T]
            phases = np.column_stack([rhythm.trusted_phase() for rhythm in rhythms])
            extra = {"phase": phase_series(phases, fs)}
            every = thinning(fs, max(rhythm.band[1] for rhythm in rhythms), int(np.max(settings["order"])))
            phases, fs = phases[::every], fs / every
        found = module.run(phases, fs, settings, tables)
    return (
        on_grid(found, wanted, case.grid)
        | extra
        | {"cost": Series(tuple(cost), np.reshape([*cost.values()], (1, 1, -1, 1)))}
    )

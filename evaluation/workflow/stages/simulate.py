"""Simulate a batch. The data and the truth go to separate files, and methods are given only the first."""

import json
from collections.abc import Iterator
from dataclasses import asdict
from functools import cache, partial
from pathlib import Path

from ....common.arrays import Floats
from ....common.modules import forget_modules
from ....common.storage import write_arrays
from ....simulators.bounds import least_errors
from ....simulators.seeds import replicate_seed
from ....simulators.simulation import drawn, simulate
from ....simulators.truth_check import TruthCheck, check_truth
from ...quantities.observation import realised_truth
from ...quantities.series import Quantities, stack, write_quantities
from ...quantities.truth import as_quantities, true_quantities
from ...suite.checksums import check_record
from ...users.causes import collected, watch_this_process
from ...users.recordings import known_links, recorded_data
from ..plan import ScenarioPlan


def run(part: ScenarioPlan, output: Path) -> None:
    (_read if part.scenario.recorded else _simulate)(part, output)


def _read(part: ScenarioPlan, output: Path) -> None:
    batch, cases = batch_of(output), part.scenario.cases
    arrays = (
        (f"{index}/{replicate}", simulated_data(part, variant, replicate))
        for index, variant in enumerate(cases if part.stores_phases else ())
        for replicate in part.batches[batch]
    )
    write_arrays(output, arrays)
    write_quantities(Path(part.truth(batch)), [known_links(case) for case in cases.values()])


def _simulate(part: ScenarioPlan, output: Path) -> None:
    batch, truths, checks = batch_of(output), [], []
    known: dict[tuple[object, ...], Quantities] = {}  # Replicates and variants mostly share their system.
    checked: dict[tuple[object, ...], TruthCheck | None] = {}

    def arrays() -> Iterator[tuple[str, Floats]]:
        for index, (variant, case) in enumerate(part.scenario.cases.items()):
            of_variant, is_bounded = [], "best" in case.scoring.metrics and not (case.observe or case.waveforms)
            for replicate in part.batches[batch]:
                seed = replicate_seed(part.profile.seed, part.scenario.name, variant, replicate)
                system = drawn(case.system, seed)
                asked = case.scoring.ratios, "gain" in case.scoring.quantities
                if (key := (system.model_dump_json(), case.grid.tobytes(), *asked)) not in known:
                    known[key] = true_quantities(system, case.grid, *asked)
                simulation = cache(partial(simulate, case.system, case.sampling, seed, part.profile.integrator))
                of_run = realised_truth(simulation(), case) if part.has_own_truth(case) else {}
                of_run |= as_quantities(least_errors(simulation(), case.grid)) if is_bounded else {}
                of_variant.append(known[key] | of_run if of_run else known[key])
                if system.is_checked and replicate == 0:
                    if (key, case.sampling) not in checked:
                        checked[key, case.sampling] = check_truth(simulation(), case.sampling, part.profile.integrator)
                    if check := checked[key, case.sampling]:
                        checks.append(json.dumps({"variant": variant} | asdict(check)))
                if part.stores_phases or variant in part.frozen:
                    data = case.observed(simulation(), seed)
                    if variant in part.frozen:
                        check_record(part.record_name(variant, replicate), data, known[key])
                    yield from [(f"{index}/{replicate}", data)] * part.stores_phases
            truths.append(
                of_variant[0] if all(truth is of_variant[0] for truth in of_variant) else stack(of_variant, 0.0)
            )

    with collected() as causes:
        if part.has_users_system:
            watch_this_process()
            forget_modules()  # So that whatever the file reads as it loads is seen.
        write_arrays(output, arrays())
    write_quantities(Path(part.truth(batch)), truths, checks, causes)


def batch_of(output: Path) -> str:
    return "-".join(output.stem.split("-")[-2:])


def simulated_data(part: ScenarioPlan, variant: str, replicate: int, observed: bool = True) -> Floats:
    """What the methods get, or else the true phases."""
    case = part.scenario.cases[variant]
    if case.is_recorded:
        return recorded_data(case, part.home, replicate)
    seed = replicate_seed(part.profile.seed, part.scenario.name, variant, replicate)
    run = simulate(case.system, case.sampling, seed, part.profile.integrator)
    return case.observed(run, seed) if observed else run.phases

"""Simulate a batch. The data and the truth go to separate files, and methods are given only the first."""

from collections.abc import Iterator
from pathlib import Path

from ....common.arrays import Floats
from ....common.modules import forget_modules
from ....common.storage import write_arrays
from ....simulators.seeds import replicate_seed
from ....simulators.simulation import drawn, simulate
from ...quantities.observation import realised_truth
from ...quantities.series import Quantities, stack, write_quantities
from ...quantities.truth import true_quantities
from ...users.causes import collected, watch_this_process
from ..plan import ScenarioPlan


def run(part: ScenarioPlan, output: Path) -> None:
    batch, truths = batch_of(output), []
    known: dict[tuple[object, ...], Quantities] = {}  # Replicates and variants mostly share their system.

    def arrays() -> Iterator[tuple[str, Floats]]:
        for index, (variant, case) in enumerate(part.scenario.cases.items()):
            of_variant = []
            for replicate in part.batches[batch]:
                seed = replicate_seed(part.profile.seed, part.scenario.name, variant, replicate)
                system = drawn(case.system, seed)
                asked = case.scoring.ratios, "gain" in case.scoring.quantities
                if (key := (system.model_dump_json(), case.grid.tobytes(), *asked)) not in known:
                    known[key] = true_quantities(system, case.grid, *asked)
                of_variant.append(known[key])
                if part.stores_phases or case.seen_as != "phases":
                    simulation = simulate(case.system, case.sampling, seed, part.profile.integrator)
                    of_variant[-1] = (
                        of_variant[-1] | realised_truth(simulation, case)
                        if case.seen_as != "phases"
                        else of_variant[-1]
                    )
                    if part.stores_phases:
                        yield f"{index}/{replicate}", case.observed(simulation, seed)
            truths.append(
                of_variant[0] if all(truth is of_variant[0] for truth in of_variant) else stack(of_variant, 0.0)
            )

    with collected() as causes:
        if part.has_users_system:
            watch_this_process()
            forget_modules()  # So that whatever the file reads as it loads is seen.
        write_arrays(output, arrays())
    write_quantities(Path(part.truth(batch)), truths, causes=causes)


def batch_of(output: Path) -> str:
    return "-".join(output.stem.split("-")[-2:])


def simulated_data(part: ScenarioPlan, variant: str, replicate: int, observed: bool = True) -> Floats:
    """What the methods get, or else the true phases."""
    case = part.scenario.cases[variant]
    seed = replicate_seed(part.profile.seed, part.scenario.name, variant, replicate)
    run = simulate(case.system, case.sampling, seed, part.profile.integrator)
    return case.observed(run, seed) if observed else run.phases

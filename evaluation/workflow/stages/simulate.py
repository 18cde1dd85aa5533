"""Simulate a batch. The phases and the truth go to separate files, and methods are given only the first."""

from collections.abc import Iterator
from pathlib import Path

from ....simulators.simulation import drawn, simulate
from ....simulators.spec import Floats
from ...seeds import replicate_seed
from ...series import Quantities, stack, write_quantities
from ...storage import write_arrays
from ...truth import true_quantities
from ..plan import ScenarioPlan


def run(part: ScenarioPlan, output: Path) -> None:
    batch = batch_of(output)

    def arrays() -> Iterator[tuple[str, Floats]]:
        for index, variant in enumerate(part.scenario.cases):
            for replicate in part.batches[batch]:
                yield f"{index}/{replicate}", simulated_phases(part, variant, replicate)

    write_arrays(output, arrays() if part.stores_phases else ())
    known: dict[tuple[object, ...], Quantities] = {}  # Replicates and variants mostly share their system.
    truths = []
    for variant, case in part.scenario.cases.items():
        keys = []
        for replicate in part.batches[batch]:
            system = drawn(case.system, replicate_seed(part.profile.seed, part.scenario.name, variant, replicate))
            keys.append((system.model_dump_json(), case.grid.tobytes(), case.scoring.ratios))
            if keys[-1] not in known:
                known[keys[-1]] = true_quantities(system, case.grid, case.scoring.ratios)
        truths.append(known[keys[0]] if len(set(keys)) == 1 else stack([known[key] for key in keys], 0.0))
    write_quantities(Path(part.truth(batch)), truths)


def batch_of(output: Path) -> str:
    return "-".join(output.stem.split("-")[-2:])


def simulated_phases(part: ScenarioPlan, variant: str, replicate: int) -> Floats:
    case = part.scenario.cases[variant]
    seed = replicate_seed(part.profile.seed, part.scenario.name, variant, replicate)
    return simulate(case.system, case.sampling, seed, part.profile.integrator).phases

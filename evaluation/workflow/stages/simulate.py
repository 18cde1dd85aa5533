"""Simulate a batch. The phases and the truth go to separate files, and methods are given only the first."""

from collections.abc import Iterator
from pathlib import Path

from ....simulators.simulation import simulate
from ....simulators.spec import Floats
from ...seeds import replicate_seed
from ...series import Quantities, write_quantities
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
    truths: dict[tuple[str, bytes], Quantities] = {}  # The variants of a window sweep share their system.
    keys = []
    for case in part.scenario.cases.values():
        keys.append((case.system.model_dump_json(), case.grid.tobytes()))
        if keys[-1] not in truths:
            truths[keys[-1]] = true_quantities(case.system.truth(case.grid))
    write_quantities(Path(part.truth(batch)), [truths[key] for key in keys])


def batch_of(output: Path) -> str:
    return output.stem.partition("-")[2]


def simulated_phases(part: ScenarioPlan, variant: str, replicate: int) -> Floats:
    case = part.scenario.cases[variant]
    seed = replicate_seed(part.profile.seed, part.scenario.name, variant, replicate)
    return simulate(case.system, case.sampling, seed, part.profile.integrator).phases

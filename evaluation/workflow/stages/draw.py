"""Draw the figures of a scenario."""

from dataclasses import asdict
from functools import lru_cache, partial
from pathlib import Path

from ...figures.benchmark.kinds import scenario_pictures
from ...figures.benchmark.material import Material
from ...scoring.summary import summarise
from ...storage import write_json
from ..plan import ScenarioPlan
from .score import read_all, read_scores
from .simulate import simulated_data


def run(part: ScenarioPlan, output: Path) -> None:
    read, phases = lru_cache(maxsize=32)(partial(read_all, part)), partial(simulated_data, part, replicate=0)
    material = Material(part.scenario, list(part.methods), summarise(read_scores(part)), read, phases)
    write_json(output, {"pictures": [asdict(picture) for picture in scenario_pictures(material, part.profile.figures)]})

"""Draw the figures of a scenario."""

from dataclasses import asdict
from pathlib import Path

from ...figures.material import Material
from ...figures.scenario import scenario_pictures
from ...scoring.summary import summarise
from ...series import Quantities, read_quantities
from ...storage import write_json
from ..plan import ScenarioPlan
from .score import read_scores


def run(part: ScenarioPlan, output: Path) -> None:
    variants = list(part.scenario.cases)

    def batches(variant: str, method: str | None) -> list[Quantities]:
        paths = [part.estimates(method, b) if method else part.truth(b) for b in part.batches]
        return [read_quantities(Path(path), variants.index(variant)) for path in paths]

    material = Material(part.scenario, list(part.methods), summarise(read_scores(part)), batches)
    write_json(output, {"pictures": [asdict(picture) for picture in scenario_pictures(material)]})

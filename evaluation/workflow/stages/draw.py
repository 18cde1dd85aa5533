"""Draw the figures of a scenario."""

from dataclasses import asdict
from functools import lru_cache, partial
from pathlib import Path

from ....common.canvas import style
from ....common.discovery import exported, module
from ....common.storage import write_json
from ...configuration.scenario import FIGURES
from ...figures.material import Material
from ...quantities.series import Quantities
from ...scoring.summary import summarise
from ..plan import ScenarioPlan
from .score import read_all, read_scores
from .simulate import simulated_data


def run(part: ScenarioPlan, output: Path) -> None:
    @lru_cache(maxsize=32)
    def read(variant: str, method: str | None) -> Quantities:
        """A tuned method has no course of its own to draw, and those of all its candidates are slow to read."""
        return read_all(part, variant, method, ["cost"] if method and part.methods[method].tune else None)

    data = partial(simulated_data, part, replicate=0)
    summary, phases = summarise(read_scores(part)), partial(simulated_data, part, replicate=0, observed=False)
    material = Material(part.scenario, list(part.methods), summary, read, data, phases)
    with style(part.profile.figures, part.profile.figure_width):
        pictures = [
            asdict(picture)
            for spec in part.scenario.figures
            for picture in getattr(module(FIGURES, exported(FIGURES)[spec.kind]), spec.kind)(material, spec)
        ]
    write_json(output, {"pictures": pictures})

"""The figures that a scenario's file asks for."""

from .canvas import Picture, style
from .material import Material
from .surfaces import surfaces
from .sweeps import spread, sweep
from .tracks import tracks

KINDS = {"tracks": tracks, "surfaces": surfaces, "sweep": sweep, "spread": spread}


def scenario_pictures(material: Material) -> list[Picture]:
    with style():
        return [found for spec in material.scenario.figures for found in KINDS[spec.kind](material, spec)]

"""The figures that a scenario's file asks for."""

from collections.abc import Sequence

from ..canvas import Picture, style
from .locking import locking, modulation, return_maps
from .material import Material
from .networks import breakdown, function_grid, graphs, scaling
from .plane import classifiers, tongues
from .signals import bars, waveforms
from .surfaces import surfaces
from .sweeps import spread, sweep
from .tracks import tracks

KINDS = {
    "tracks": tracks,
    "surfaces": surfaces,
    "sweep": sweep,
    "spread": spread,
    "return_maps": return_maps,
    "locking": locking,
    "tongues": tongues,
    "classifiers": classifiers,
    "modulation": modulation,
    "graphs": graphs,
    "function_grid": function_grid,
    "scaling": scaling,
    "breakdown": breakdown,
    "waveforms": waveforms,
    "bars": bars,
}


def scenario_pictures(material: Material, formats: Sequence[str]) -> list[Picture]:
    with style(formats):
        return [found for spec in material.scenario.figures for found in KINDS[spec.kind](material, spec)]

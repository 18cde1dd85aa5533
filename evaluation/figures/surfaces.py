"""True and inferred coupling functions of pairs."""

from collections.abc import Iterator

import numpy as np

from ...common.arrays import Floats
from ...common.canvas import Picture, panels, picture, surface
from ...common.terms import parse_terms
from ...inference.conclude.function import design_matrix, phase_grid
from ..configuration.scenario import FigureSpec
from ..quantities.keys import link_of, oscillators_in
from ..quantities.series import Series
from .material import Material

__all__ = ["surfaces"]

POINTS = 28
FINE_POINTS = 49


def surfaces(material: Material, spec: FigureSpec) -> Iterator[Picture]:
    """Several times stand side by side, with a row a method. At one time the methods stand side by side."""
    for variant in material.variants(spec):
        case = material.scenario.cases[variant]
        first = {
            who or "truth": material.read(variant, who)
            for who in (None, *material.giving(spec, variant, "coefficient"))
        }
        series = {name: estimates["coefficient"] for name, estimates in first.items() if "coefficient" in estimates}
        moments = [int(np.abs(case.grid - time).argmin()) for time in spec.times]
        views = [(link, moment) for link in spec.links for moment in moments]
        shape = (len(series), len(views)) if len(moments) > 1 else (len(views), len(series))
        figure, grid = panels(*shape, height=min(2.3, 8.5 / shape[1]), subplot_kw={"projection": "3d"})
        grid = grid if len(moments) > 1 else grid.T
        points = POINTS if set(case.scoring.ratios) <= {"1:1"} else FINE_POINTS
        values = np.array(
            [
                [function_values(coefficients, *view, case.system.size, points) for view in views]
                for coefficients in series.values()
            ]
        )
        limit = float(np.abs(np.nan_to_num(values)).max())
        for name, axes_row, row in zip(series, grid, values, strict=True):
            for (link, moment), axes, function in zip(views, axes_row, row, strict=True):
                source, target = oscillators_in(link)
                surface(axes, function, limit, (f"φ{target}", f"φ{source}"))
                axes.set_title(f"{name}: {source} → {target}, {case.grid[moment]:g} s", y=0.97, fontsize=9)
        caption = "What the source adds to the target's phase velocity, in rad/s, in the first replicate."
        yield picture(figure, caption, variant)


def function_values(coefficients: Series, link: str, moment: int, size: int, points: int = POINTS) -> Floats:
    """A link's function in the first replicate, against the target's phase and the source's.

    A joint function is against its first two sources, with the other phases at 0.
    """
    *sources, target = oscillators_in(link)
    axes = [number - 1 for number in (sources[:2] if len(sources) > 1 else (target, sources[0]))]
    keys = [key for key in coefficients.keys if link_of(key) == link]
    terms = [parse_terms(key.partition(":")[2], size)[0] for key in keys]
    design = design_matrix(terms, axes, phase_grid(2, points))
    return (design @ coefficients.select(keys).value[0, moment]).reshape(points, points)

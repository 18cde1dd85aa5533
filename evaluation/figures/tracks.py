"""Truth against estimate over time, in the first replicate."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...common.arrays import Floats
from ...common.canvas import FLAGGED, TRUTH, Picture, frame, legend, panels, picture
from ..configuration.scenario import FigureSpec
from ..scoring.families.function import compare, function_links
from .material import Material, axis_label

__all__ = ["tracks"]

MAX_COLUMNS = 6
_CAPTION = (
    "Truth and estimate in the first replicate, with the 95% interval as a band and flagged windows shaded. "
    "A strength's interval allows for the upward bias of the norm, so the estimate may lie above it. "
    "Outliers run off the scale."
)


@dataclass(frozen=True)
class _Track:
    truth: Floats
    parts: Floats


def tracks(material: Material, spec: FigureSpec) -> Iterator[Picture]:
    """The columns are methods, with a figure a variant. In a sweep they are variants, with a figure a method."""
    variants = material.variants(spec)
    methods = material.giving(spec, variants[0], *spec.quantities)
    if material.scenario.sweep:
        for method in methods:
            yield from _figures(material, spec, {f"{method}, {material.label(v)}": (v, method) for v in variants}, "")
    else:
        for variant in variants:
            yield from _figures(material, spec, {method: (variant, method) for method in methods}, variant)


def _figures(
    material: Material, spec: FigureSpec, columns: dict[str, tuple[str, str]], variant: str
) -> Iterator[Picture]:
    """As few as leave each column room for its title."""
    titles, count = list(columns), -(-len(columns) // MAX_COLUMNS)
    for k in range(count):
        own = titles[k * len(titles) // count : (k + 1) * len(titles) // count]
        yield from _figure(material, spec, {title: columns[title] for title in own}, variant)


def _figure(
    material: Material, spec: FigureSpec, columns: dict[str, tuple[str, str]], variant: str
) -> Iterator[Picture]:
    tracks = [dict(_tracks(material, spec, *column)) for column in columns.values()]
    labels = list(dict.fromkeys(label for column in tracks for label in column))
    if not labels:
        return
    figure, grid = panels(len(labels), len(columns), 1.75, sharex=True, sharey="row")
    for axes_column, (title, column), by_label in zip(grid.T, columns.items(), tracks, strict=True):
        axes_column[0].set_title(title)
        axes_column[-1].set_xlabel("Time (s)")
        for axes, label in zip(axes_column, labels, strict=True):
            if label in by_label:
                _draw(axes, material, *column, by_label[label])
    for axes, label in zip(grid[:, 0], labels, strict=True):
        axes.set_ylabel(label)
        row = [by_label[label] for by_label in tracks if label in by_label]
        # The bands of the steadier half of the columns set the scale.
        steady = sorted(row, key=lambda track: np.nan_to_num(np.abs(track.parts[:, 0] - track.truth)).mean())
        bands = [track.parts for track in steady[: len(row) // 2 + 1]]
        frame(axes, [track.truth for track in row], bands + [track.parts[:, 0] for track in steady[:3]])
    legend(figure)
    yield picture(figure, _CAPTION, variant)


def _tracks(material: Material, spec: FigureSpec, variant: str, method: str) -> Iterator[tuple[str, _Track]]:
    for quantity in spec.quantities:
        if quantity == "function":
            estimate, truth = (material.read(variant, who).get("coefficient") for who in (method, None))
            for link in function_links(truth, material.focus(variant)) if estimate and truth else ():
                assert estimate and truth
                correlation = compare(estimate, truth, link)[1][0]
                yield axis_label(quantity, link), _Track(np.ones_like(correlation), correlation[:, None])
        elif pair := material.paired(variant, method, quantity):
            for k, key in enumerate(pair[0].keys):
                yield axis_label(quantity, key), _Track(pair[1].value[0, :, k], pair[0].data[0, :, k])


def _draw(axes: Any, material: Material, variant: str, method: str, track: _Track) -> None:
    case, shade = material.scenario.cases[variant], material.colour(method)
    x, parts = material.stairs(variant), np.repeat(track.parts, 2, axis=0)
    flagged = material.read(variant, method).get("flagged")
    if flagged and (where := np.repeat(flagged.value[0, :, 0] > 0, 2)).any():
        options = {"color": FLAGGED, "lw": 0, "transform": axes.get_xaxis_transform()}
        axes.fill_between(x, 0, 1, where=where, label="flagged", **options)
    if parts.shape[1] == 3:
        axes.fill_between(x, parts[:, 1], parts[:, 2], color=shade, alpha=0.25, lw=0)
    axes.plot(case.grid, track.truth, color=TRUTH, lw=1.2, label="truth", zorder=4)
    axes.plot(x, parts[:, 0], color=shade, lw=1.1, label=method)
    axes.set_xlim(x[0], x[-1])

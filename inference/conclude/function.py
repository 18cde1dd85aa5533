"""Coupling functions on a grid of phases."""

from collections.abc import Sequence

import numpy as np

from ...common.arrays import Floats
from ...common.terms import Term


def phase_grid(dimensions: int, points: int) -> Floats:
    """Even steps from 0 to below 2π on each axis, shape (points ** dimensions, dimensions)."""
    axis = np.arange(points) * 2 * np.pi / points
    return np.stack(np.meshgrid(*[axis] * dimensions, indexing="ij"), axis=-1).reshape(-1, dimensions)


def design_matrix(terms: Sequence[Term], oscillators: Sequence[int], grid: Floats) -> Floats:
    """The terms at each row of ``grid``, whose columns are the phases of ``oscillators``."""
    angles = grid @ np.array([[term.wave[i] for term in terms] for i in oscillators], dtype=float)
    return np.where([term.function == "sin" for term in terms], np.sin(angles), np.cos(angles))

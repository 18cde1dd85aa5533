"""The sums through which a window's data enter the inference.

With P the basis at the midpoints and v the centred velocities: G = PᵀP, B = vᵀP, V = vᵀv and
D[l] = Σ ∂P/∂φ_l. A product of two sinusoids is a sum of two, so G and D follow from the moments
Σ exp(i k·φ*), of which a pair at order 2 has 41. Large bases go through P itself, where BLAS is faster.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from weakref import WeakKeyDictionary

import numpy as np

from ....common.arrays import Floats, Integers
from ....common.terms import Wave
from ...model.basis import Basis
from . import kernels
from .samples import Samples

MAX_WAVES_BY_MOMENTS = 40
_CHUNK = 1024


@dataclass(frozen=True)
class WindowSums:
    """WindowSums over ``count`` increments of length ``h``, in the columns of a basis."""

    h: float
    count: int
    mean_velocity: Floats
    G: Floats
    B: Floats
    V: Floats
    D: Floats

    @cached_property
    def mean_square(self) -> Floats:
        """Of each phase velocity, before centring."""
        return self.mean_velocity**2 + self.V.diagonal() / self.count


@dataclass(frozen=True)
class Recipe:
    """The moments a basis needs. G is ``(weights * moments.ravel()[places]).sum(axis=0)``."""

    products: Integers
    places: Integers
    weights: Floats


def recipe_for(basis: Basis) -> Recipe | None:
    """Bases share one if their waves are the same but for the oscillators that they leave out."""
    if basis not in _recipes:
        waves = basis.waves[:, basis.waves.any(axis=0) | (np.arange(basis.waves.shape[1]) == 0)]
        _recipes[basis] = _recipe(tuple(map(tuple, waves.tolist()))) if len(waves) <= MAX_WAVES_BY_MOMENTS else None
    return _recipes[basis]


_recipes: WeakKeyDictionary[Basis, Recipe | None] = WeakKeyDictionary()


@lru_cache(maxsize=64)
def _recipe(listed: tuple[Wave, ...]) -> Recipe:
    waves = np.array(listed)
    count = len(waves)
    a, b, sign = (axis.ravel() for axis in np.meshgrid(range(count), range(count), [1, -1], indexing="ij"))
    small = waves.astype(np.int16)
    combined = small[a] + sign.astype(np.int16)[:, None] * small[b]
    # The moments of k and −k are conjugate, so one of the two is computed.
    lead = np.where(combined[np.arange(len(a)), (combined != 0).argmax(axis=1)] < 0, -1, 1).astype(np.int16)
    _, first, moment = np.unique(combined * lead[:, None], axis=0, return_index=True, return_inverse=True)
    moment = moment.ravel()
    conjugate = lead * lead[first][moment]

    # Axes: wave a, (sin, cos), wave b, (sin, cos), (a + b, a − b).
    shape = (count, 1, count, 1, 2)
    imaginary = np.array([[0, 1], [1, 0]]).reshape(1, 2, 1, 2, 1)
    signs = np.array([[[-1, 1], [1, 1]], [[1, -1], [1, 1]]]).reshape(1, 2, 1, 2, 2)
    places = 2 * moment.reshape(shape) + imaginary
    weights = signs * np.where(imaginary, conjugate.reshape(shape), 1) / 2

    def by_column(table: np.ndarray) -> np.ndarray:  # The sine of the zero wave is no column.
        return np.moveaxis(table.reshape(2 * count, 2 * count, 2)[1:, 1:], 2, 0).copy()

    products = np.column_stack([a[first], b[first], sign[first]]).astype(np.intp)
    return Recipe(products, by_column(places), by_column(weights))


def by_moments(
    recipe: Recipe, v: Floats, cos: Floats, sin: Floats, waves: Integers, length: int, counts: Floats | None = None
) -> tuple[Floats, Floats]:
    """G and B in each block of ``length`` increments.

    If some are missing, their v, cos and sin are 0, and ``counts`` says how many are left in each block.
    """
    plain, weighted = kernels.moments(v, cos, sin, waves, recipe.products, length)
    plain = plain.reshape(len(plain), -1)
    if counts is not None:
        plain[:, recipe.places[0, 0, 0]] = counts
    G = recipe.weights[0] * plain.take(recipe.places[0], axis=1)
    G += recipe.weights[1] * plain.take(recipe.places[1], axis=1)
    return G, weighted[..., ::-1].reshape(len(plain), len(v), -1)[:, :, 1:].copy()


def window_sums(samples: Samples, basis: Basis) -> WindowSums:
    v, waves = samples.velocity, basis.waves
    if recipe := recipe_for(basis):
        (G,), (B,) = by_moments(recipe, v, samples.cos, samples.sin, waves, v.shape[1])
    else:
        G, B = np.zeros((2 * len(waves) - 1,) * 2), np.zeros((len(v), 2 * len(waves) - 1))
        for start in range(0, v.shape[1], _CHUNK):
            P = kernels.design(samples.cos, samples.sin, waves, start, start + _CHUNK)
            G += P @ P.T
            B += v[:, start : start + _CHUNK] @ P.T
    of_targets, D = waves[1:, basis.targets].T, np.zeros_like(B)
    D[:, 1::2], D[:, 2::2] = of_targets * G[0, 2::2], -of_targets * G[0, 1::2]
    return WindowSums(samples.h, v.shape[1], samples.mean_velocity, G, B, kernels.gram(v), D)

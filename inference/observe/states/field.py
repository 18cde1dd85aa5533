"""What the shape of a cycle says of the motion beside it.

The data on the cycle give the vector field there. A field that is smooth goes on in the same way a little off the
cycle, and so the shape narrows down the field's Jacobian. A sharp and lopsided cycle narrows it much. An ellipse does
not, since a nonlinear field can vanish on it unseen.
"""

from functools import cache
from itertools import product

import numpy as np
from numpy.polynomial import chebyshev

from ....common.arrays import Floats, Integers
from .cycle import PHASES, POINTS, Cycle

HARMONICS = 20
"""Of the cycle, in which the field must match its velocity."""
REACH = 16
"""Of the degrees of a term's variables, each plus 1 and all multiplied. So a high degree comes with few variables."""
LINEAR, CUBIC = 1.0, 0.3
"""Per radian. Any field may have linear and cubic terms of these sizes, as every oscillator does near its onset."""
TRIED, CHAINS, MOVES, DRAWS = 128, 20, 8, 10
"""So many priors are tried at random, so many of them then move so often, and each gives so many fields."""
TEMPER = 0.5
"""The power to which the evidence is raised, since no prior is quite true."""


def jacobians(cycle: Cycle, phases: Floats, error: float) -> Floats:
    """Draws of the Jacobian at ``phases``, per radian, with the shape (draws, phases, variables, variables).

    The field is a series of Chebyshev polynomials. ``error`` is that of the cycle's harmonics.
    """
    size, rng = cycle.states.shape[1], np.random.default_rng(0)
    centre, scale = (cycle.states.max(axis=0) + cycle.states.min(axis=0)) / 2, 0.55 * np.ptp(cycle.states, axis=0) + 0.1
    degrees, multiples = _degrees(size), np.arange(1, HARMONICS + 1)
    angles = np.outer(multiples, PHASES)
    harmonics = np.vstack([np.full(POINTS, 0.5), np.cos(angles), np.sin(angles)]) * 2 / POINTS
    # An error of the cycle counts once through its velocity, and once through the field itself.
    harmonics /= error * np.hypot(np.r_[0, multiples, multiples], 3)[:, None]
    design, velocity = harmonics @ _terms((cycle.states - centre) / scale, degrees), harmonics @ cycle.tangents
    priors, misfits = _variances(_likely_priors(design, velocity, degrees, rng), degrees)

    # A draw from the prior, moved so that it fits the data, is a draw from the posterior.
    free = rng.normal(size=(CHAINS, size, DRAWS, len(degrees))) * np.sqrt(priors)[:, :, None]
    noise = rng.normal(size=(CHAINS, size, DRAWS, len(design))) * np.sqrt(misfits)[:, :, None, None]
    left = (velocity.T[:, None] - free @ design.T - noise).swapaxes(2, 3)
    weights = (
        free + np.linalg.solve(_spreads(design, priors, misfits), left).swapaxes(2, 3) @ design * priors[:, :, None]
    )
    places = (cycle.at(phases)[0] - centre) / scale
    slopes = np.array([_terms(places, degrees, v) / scale[v] for v in range(size)])
    return np.einsum("cidf,jpf->dcpij", weights, slopes, optimize=True).reshape(-1, len(phases), size, size)


def _likely_priors(design: Floats, velocity: Floats, degrees: Integers, rng: np.random.Generator) -> Floats:
    """Settings of `_variances` for each chain and each variable's equation, by Metropolis's rule."""

    def evidence(settings: Floats, velocities: Floats) -> Floats:
        roots = np.linalg.cholesky(_spreads(design, *_variances(settings, degrees)))
        squares = (np.linalg.solve(roots, velocities) ** 2).sum(axis=-2)
        return -TEMPER * (squares / 2 + np.log(np.einsum("...ii->...i", roots)).sum(axis=-1, keepdims=True))

    size = degrees.shape[1]
    tried = rng.random((TRIED, size + 3))
    scores = evidence(tried, velocity[None])
    best = np.argsort(-scores, axis=0)[:CHAINS]
    settings, scores = tried[best], np.take_along_axis(scores, best, 0)
    for move in range(MOVES):
        trial = 1 - np.abs(1 - np.abs(settings + rng.normal(scale=0.15, size=settings.shape)))
        gains = evidence(trial, velocity.T[None, :, :, None])[..., 0] - scores
        taken = gains > np.log(rng.random(gains.shape))
        settings, scores = np.where(taken[..., None], trial, settings), scores + np.where(taken, gains, 0)
        if move < MOVES // 2:  # Hopeless chains start again from better ones.
            kept = np.argsort(-scores, axis=0)[np.arange(CHAINS) * 3 // 4]
            settings, scores = np.take_along_axis(settings, kept[..., None], 0), np.take_along_axis(scores, kept, 0)
    return settings


def _variances(settings: Floats, degrees: Integers) -> tuple[Floats, Floats]:
    """The prior variance of each term, and that of the misfit over the cycle's own error, from numbers from 0 to 1.

    They set how fast the terms shrink with their degree in each variable and with each further variable that they
    hold, the size of the field, and the misfit.
    """
    decays, (mixing, size, misfit) = settings[..., :-3], np.moveaxis(settings[..., -3:], -1, 0)
    further, total = np.maximum(np.count_nonzero(degrees, axis=1) - 1, 0), degrees.sum(axis=1)
    logarithms = (
        -(0.2 + 8 * decays**2) @ degrees.T + (3 - 12 * mixing[..., None] ** 2) * further + 9 * size[..., None] - 2
    )
    floor = np.where(total <= 1, LINEAR, CUBIC / 4.0 ** ((total - 1) / 2) * (total <= 3))
    return np.exp(logarithms) + floor**2, 100 ** (misfit**2)


def _spreads(design: Floats, priors: Floats, misfits: Floats) -> Floats:
    products = (design[:, None] * design).reshape(-1, design.shape[1])
    spreads = (priors.reshape(-1, design.shape[1]) @ products.T).reshape(*misfits.shape, len(design), len(design))
    return spreads + (misfits + 1e-13 * spreads[..., 0, 0])[..., None, None] * np.eye(len(design))


@cache
def _degrees(size: int) -> Integers:
    """Of each variable in each term, shape (terms, variables)."""
    degrees = np.zeros((1, 0), np.intp)
    for _ in range(size):
        degrees = np.array([[*before, k] for before, k in product(degrees.tolist(), range(REACH))])
        degrees = degrees[(degrees + 1).prod(axis=1) <= REACH]
    return degrees


def _terms(places: Floats, degrees: Integers, along: int | None = None) -> Floats:
    """At each place, or their derivatives ``along`` one variable."""
    table = chebyshev.chebvander(places, REACH - 1)
    if along is not None:
        table[:, along] = table[:, along, :-1] @ chebyshev.chebder(np.eye(REACH))
    return table[:, np.arange(places.shape[1]), degrees].prod(axis=2)

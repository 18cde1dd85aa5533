"""The posterior of one window: the paper's Eq. 7, iterated on the sums to its fixed point.

    E = h/n · (V − C Bᵀ − B Cᵀ + C G Cᵀ)
    Ξ = Ξ_prior + h · (E⁻¹ ⊗ G)
    r = Ξ_prior c_prior + h · (E⁻¹ B − D/2)
    c = Ξ⁻¹ r

The paper prints Ξ_prior⁻¹ in r, which is a misprint.
"""

from dataclasses import dataclass, field, replace

import numpy as np

from ..arrays import Floats
from ..model.basis import Basis
from .linear import cholesky, invert, invert_factored, solve_factored
from .sums import Sums

MAX_ITERATIONS = 200
TOLERANCE = 1e-8


@dataclass(frozen=True)
class Gaussian:
    mean: Floats
    covariance: Floats
    correction: "Gaussian | None" = field(default=None, kw_only=True)
    """What to add to the mean and the covariance, once coloured noise has made them wrong."""


@dataclass(frozen=True)
class Posterior(Gaussian):
    noise: Floats
    prior_concentration: Floats


def solve(sums: Sums, basis: Basis, prior: Gaussian | None, singular: bool) -> Posterior | None:
    """The posterior, or None if the iteration has no fixed point. A ``prior`` of None is flat.

    A coefficient above π/h would move a phase by half a turn in one sample, so no data can mean that.
    Locked phases or a short window (G is then ``singular``) can leave a coefficient freer than this, or let
    the D term grow without bound. A weak prior about zero then keeps the posterior proper. Its width is the
    RMS phase velocity, narrowed tenfold at a time until there is a fixed point.
    """
    shift = np.zeros(len(basis.terms))
    shift[basis.constants] = sums.mean_velocity
    concentration = None if prior is None else invert(prior.covariance)
    exact = not singular or concentration is not None
    if prior is None or concentration is None:
        concentration, pull = np.zeros((len(shift), len(shift))), np.zeros(len(shift))
    else:
        pull = concentration @ (prior.mean - shift)
    found = _iterate(sums, basis, concentration, pull, 0.0) if exact else None
    if found and found.covariance.diagonal().max() > (np.pi / sums.h) ** 2:
        found = None
    for share in (1.0, 0.1, 0.01):
        found = found or _iterate(sums, basis, concentration, pull, 1 / (share**2 * sums.mean_square.max() + 1e-30))
    return replace(found, mean=found.mean + shift) if found else None


def _iterate(sums: Sums, basis: Basis, Xi_prior: Floats, r_prior: Floats, weak: float) -> Posterior | None:
    h, n, G, B, V = sums.h, sums.count, sums.G, sums.B, sums.V
    row, column = basis.equation, basis.column
    hG = h * G.take(column, 0).take(column, 1)
    hD = h * sums.D[row, column]
    # Noise below the rounding error of the sums cannot be measured. The floor keeps E invertible.
    floor = np.diag(h * (1e-12 * V.diagonal() / n + 1e-18 * sums.mean_velocity**2) + 1e-30)
    C = np.zeros_like(B)
    E = h / n * V + floor
    for _ in range(MAX_ITERATIONS):
        E_inverse = invert(E)
        if E_inverse is None:
            return None
        Xi_data, Xi_before = E_inverse.take(row, 0).take(row, 1) * hG, Xi_prior
        if weak:
            Xi_before = Xi_prior + np.diag(np.maximum(weak, 1e-10 * Xi_data.diagonal()))
        r = r_prior + h * (E_inverse @ B)[row, column] - hD / 2
        factor = cholesky(Xi_before + Xi_data)
        if factor is None:
            return None
        C[row, column] = c = solve_factored(factor, r)
        CB = C @ B.T
        E, last = h / n * (V - CB - CB.T + C @ G @ C.T) + floor, E
        level = E.diagonal()
        if not (level.min() > 0 and level.max() * h < np.pi**2):
            return None  # The D term has run away: the likelihood has no maximum.
        slack = np.sqrt(TOLERANCE * level + 1e-13 * h * (C * C).sum(axis=1))
        if (np.abs(E - last) <= slack[:, None] * slack).all():
            return Posterior(c, invert_factored(factor), (E + E.T) / 2, Xi_before)
    return None

"""The posterior of one window: the paper's Eq. 7, iterated on the sums to its fixed point.

    E = h/n · (V − C Bᵀ − B Cᵀ + C G Cᵀ)
    Ξ = Ξ_prior + h · (E⁻¹ ⊗ G)
    r = Ξ_prior c_prior + h · (E⁻¹ B − D/2)
    c = Ξ⁻¹ r

The paper prints Ξ_prior⁻¹ in r, which is a misprint.
"""

from dataclasses import dataclass, field

import numpy as np

from ....common.arrays import Floats, Integers
from ...model.basis import Basis
from ...model.compiled import inner, kernel
from .linear import invert, invert_factored
from .sums import WindowSums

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


def solve(sums: WindowSums, basis: Basis, prior: Gaussian | None, singular: bool) -> Posterior | None:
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
    posterior = _iterate(sums, basis, concentration, pull, 0.0) if exact else None
    if posterior and posterior.covariance.diagonal().max() > (np.pi / sums.h) ** 2:
        posterior = None
    for share in (1.0, 0.1, 0.01):
        posterior = posterior or _iterate(
            sums, basis, concentration, pull, 1 / (share**2 * sums.mean_square.max() + 1e-30)
        )
    return posterior


def _iterate(sums: WindowSums, basis: Basis, Xi_prior: Floats, r_prior: Floats, weak: float) -> Posterior | None:
    G, B, V, D, Xi_prior = map(np.ascontiguousarray, (sums.G, sums.B, sums.V, sums.D, Xi_prior))
    converged, c, L, E, added = _fixed_point(
        G, B, V, D, Xi_prior, r_prior, sums.mean_velocity, basis.equation, basis.column, sums.h, sums.count, weak
    )
    c[basis.constants] += sums.mean_velocity
    return Posterior(c, invert_factored(L), E, Xi_prior + np.diag(added) if weak else Xi_prior) if converged else None


@kernel
def _fixed_point(
    G: Floats,
    B: Floats,
    V: Floats,
    D: Floats,
    Xi_prior: Floats,
    r_prior: Floats,
    mean_velocity: Floats,
    row: Integers,
    column: Integers,
    h: float,
    n: int,
    weak: float,
) -> tuple[bool, Floats, Floats, Floats, Floats]:
    """Whether there is one, then c, the Cholesky factor of Ξ, E, and the weak prior's concentrations."""
    size, count = len(V), len(row)
    c, added, L, Xi = np.zeros(count), np.zeros(count), np.zeros((count, count)), np.empty((count, count))
    E, root, E_inverse, hG = (
        np.zeros((size, size)),
        np.zeros((size, size)),
        np.empty((size, size)),
        np.empty((count, count)),
    )
    for a in range(count):
        for b in range(count):
            hG[a, b] = h * G[column[a], column[b]]
    for iteration in range(MAX_ITERATIONS):
        last, E, squares = E, np.empty((size, size)), np.zeros(size)
        for i in range(size):
            for j in range(size):
                E[i, j] = h / n * V[i, j]
            # Noise below the rounding error of the sums cannot be measured. The floor keeps E invertible.
            E[i, i] += h * (1e-12 * V[i, i] / n + 1e-18 * mean_velocity[i] * mean_velocity[i]) + 1e-30
        for a in range(count):
            squares[row[a]] += c[a] * c[a]
            for j in range(size):
                E[row[a], j] -= h / n * c[a] * B[j, column[a]]
                E[j, row[a]] -= h / n * c[a] * B[j, column[a]]
            for b in range(count):
                E[row[a], row[b]] += c[a] * hG[a, b] * c[b] / n
        settled = iteration > 0
        for i in range(size):
            if not 0 < E[i, i] * h < np.pi * np.pi:
                return False, c, L, E, added  # The D term has run away: the likelihood has no maximum.
            for j in range(i + 1):
                E[j, i] = E[i, j]
                slack = (TOLERANCE * E[i, i] + 1e-13 * h * squares[i]) * (TOLERANCE * E[j, j] + 1e-13 * h * squares[j])
                settled = settled and abs(E[i, j] - last[i, j]) <= np.sqrt(slack)
        if settled or not _cholesky(E, root):
            return settled, c, L, E, added

        for i in range(size):
            for j in range(size):
                E_inverse[i, j] = i == j
            _solve(root, E_inverse[i])
        for a in range(count):
            for b in range(a + 1):
                Xi[a, b] = Xi_prior[a, b] + E_inverse[row[a], row[b]] * hG[a, b]
            added[a] = max(weak, 1e-10 * E_inverse[row[a], row[a]] * hG[a, a]) if weak else 0.0
            Xi[a, a] += added[a]
            c[a] = r_prior[a] - h / 2 * D[row[a], column[a]]
            for j in range(size):
                c[a] += h * E_inverse[row[a], j] * B[j, column[a]]
        if not _cholesky(Xi, L):
            break
        _solve(L, c)
    return False, c, L, E, added


@inner
def _cholesky(A: Floats, L: Floats) -> bool:
    """From the lower triangle of A into that of L. False if A is not positive definite."""
    for i in range(len(A)):
        row = L[i]
        for j in range(i + 1):
            other, total = L[j], A[i, j]
            for k in range(j):
                total -= row[k] * other[k]
            if j == i and not total > 0:
                return False
            row[j] = np.sqrt(total) if j == i else total / other[j]
    return True


@inner
def _solve(L: Floats, x: Floats) -> None:
    """x becomes (L Lᵀ)⁻¹ x."""
    for i in range(len(x)):
        total = x[i]
        for k in range(i):
            total -= L[i, k] * x[k]
        x[i] = total / L[i, i]
    for i in range(len(x) - 1, -1, -1):
        x[i] = value = x[i] / L[i, i]
        for k in range(i):
            x[k] -= L[i, k] * value

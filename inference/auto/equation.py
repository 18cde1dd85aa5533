"""One equation: choose each coefficient's path model, and smooth them together, in turn."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Integers
from ..model.terms import Term
from .observations import BlockSums, Observations
from .paths import Path, constant_path, varying_paths
from .smoother import Smoothed, smooth

FREQUENCY_ODDS, TERM_ODDS = 1.0, 0.1
"""The prior odds that a frequency changes, and that a term which is there does."""
STRETCHES = 12
FREE = Path("constant", np.inf)
RIVAL_WEIGHT = 0.35
"""The power to which the odds are raised when the models are averaged. None of them is ever quite true."""
MIN_WEIGHT = 0.1
JITTER = 1.5
"""Jitter lasts into the next block, where differences miss part of it."""


@dataclass(frozen=True)
class Tracked:
    """``shift`` and ``widening`` are added to the smoothed means and variances, which ``rotation`` then turns back."""

    smoothed: Smoothed
    rotation: Floats
    paths: list[Path]
    shift: Floats
    widening: Floats

    @property
    def kinds(self) -> list[str]:
        """For each term of the basis, how it moves: as the livelier of the two that it is made from."""
        sources = [[self.paths[k] for k in np.flatnonzero(row)] for row in self.rotation]
        return [max(paths, key=lambda path: bool(path.weights)).kind for paths in sources]

    def at(self, positions: Floats) -> tuple[Floats, Floats]:
        """Means and covariances at positions counted in blocks, where 0 is the first block's centre."""
        blocks = np.arange(len(self.shift))
        mean = np.column_stack([np.interp(positions, blocks, column) for column in (self.smoothed.mean + self.shift).T])
        nearest: Integers = np.clip(np.rint(positions).astype(np.intp), 0, blocks[-1])
        covariance = self.smoothed.covariances(nearest) + self.widening[nearest, None] * np.eye(mean.shape[1])
        return mean @ self.rotation.T, self.rotation @ covariance @ self.rotation.T


def track(source: BlockSums | Observations, terms: Sequence[Term], widest: float, sweeps: int) -> Tracked:
    """The first term is the constant, which is measured from an offset near its mean."""

    def observations(mean: Floats | float) -> Observations:
        return source if isinstance(source, Observations) else source.observations(source.noise(mean + 0 * source.B))

    data, paths = observations(0.0), [FREE] * len(terms)
    state = smooth(data, paths, widest)
    paths[0] = _options(data, state.mean, 0, 0.0)[0][1]
    state = smooth(data, paths, widest)
    rotation = _principal_axes(data, state.mean, terms)
    # What the data alone say of each term, with all the others free. Locked phases make it far less than it seems.
    first = len(state.fixed) - len(terms) + 1
    variances = np.append(0, (rotation[1:, 1:].T @ state.of_fixed[first:, first:] @ rotation[1:, 1:]).diagonal())
    mean, options = state.mean @ rotation, []
    for sweep in range(sweeps):
        data, options = observations(mean @ rotation.T).rotated(rotation), []
        for k in range(len(terms)):
            if jitter := _jitter(*_conditional(data, mean, k)):
                data = data.blurred(k, jitter)
        for k, variance in enumerate(variances):
            options.append(_options(data, mean, k, variance))
            if options[k][0][1].weights:  # So that the next term does not explain the same again.
                mean[:, k] = _alone(data, mean, k, options[k][0][1], widest).mean[:, 0]
        before, paths = paths, [own[0][1] for own in options]
        state = smooth(data, paths, widest)
        mean = state.mean.copy()
        if sweep and [path.kind for path in before] == [path.kind for path in paths]:
            break
    found = [_averaged(data, mean, k, own, widest) for k, own in enumerate(options)]
    return Tracked(state, rotation, paths, *np.transpose(found, (1, 2, 0)))


def _conditional(data: Observations, mean: Floats, k: int) -> tuple[Floats, Floats]:
    """One coefficient's scores and precisions, with the others at ``mean``."""
    precision = np.ascontiguousarray(data.J[:, k, k])
    return data.eta[:, k] - (data.J[:, k] * mean).sum(axis=1) + precision * mean[:, k], precision


def _jitter(t: Floats, p: Floats) -> float:
    """The variance with which a coefficient scatters between blocks beyond what the noise explains, if it clearly does.

    A limit cycle's amplitude makes its coupling do so. Taking that for change would leave the path chasing it.
    """
    usable = p > 0.2 * np.median(p)
    if usable.sum() < 20:
        return 0.0
    estimates, variances = t[usable] / p[usable], 1 / p[usable]
    squares = np.diff(estimates, 2) ** 2 / np.convolve(variances, [1, 4, 1], mode="valid")
    # Second differences ignore a smooth change, and the cap a few jumps.
    excess = np.minimum(squares, 20 * np.median(squares)).mean() - 1
    return float(JITTER * excess * np.median(variances)) if excess > 2 * np.sqrt(4 / len(squares)) else 0.0


def _options(data: Observations, mean: Floats, k: int, variance: float) -> list[tuple[float, Path]]:
    """The paths that a coefficient may follow with their log odds, the best first."""
    t, p = _conditional(data, mean, k)
    constant = FREE
    if k and p.sum() > 0:
        constant = max(constant_path(t.sum(), p.sum()), constant_path(0, 1 / variance), key=lambda path: path.variance)
    found = [(0.0, constant), *varying_paths(t, p, np.log(TERM_ODDS if k else FREQUENCY_ODDS), bool(k))]
    return sorted(found, key=lambda option: -option[0])


def _alone(data: Observations, mean: Floats, k: int, path: Path, widest: float) -> Smoothed:
    t, p = _conditional(data, mean, k)
    return smooth(Observations(p[:, None, None], t[:, None]), [path], widest)


def _averaged(
    data: Observations, mean: Floats, k: int, options: list[tuple[float, Path]], widest: float
) -> tuple[Floats, Floats]:
    """What averaging over a coefficient's models adds to the mean and the variance under the best one."""
    best, blocks = options[0][1], np.arange(len(mean))
    # Shrinking a term to zero lowers the error, but must not claim to know it better than the data do.
    total = data.J[:, k, k].sum()
    widening = np.full(
        len(mean), 1 / (total * (1 + total * best.variance)) if k and total > 0 and not best.weights else 0.0
    )
    weights = np.exp(RIVAL_WEIGHT * (np.array([odds for odds, _ in options]) - options[0][0]))
    weights = weights[weights > MIN_WEIGHT]
    if len(weights) == 1:
        return np.zeros(len(mean)), widening
    fits = [_alone(data, mean, k, path, widest) for _, path in options[: len(weights)]]
    means, variances = (
        np.array([fit.mean[:, 0] for fit in fits]),
        np.array([fit.covariances(blocks)[:, 0, 0] for fit in fits]),
    )
    average = np.average(means, axis=0, weights=weights)
    spread = np.average(variances + (means - average) ** 2, axis=0, weights=weights)
    return average - means[0], np.maximum(widening, spread - variances[0])


def _principal_axes(data: Observations, mean: Floats, terms: Sequence[Term]) -> Floats:
    """Turn each wave's sine and cosine so that the first holds most of the coupling.

    A coupling mostly changes in size and not in timing, so one of the two can then stay at zero, wherever the
    phases happen to have their origin.
    """
    rotation, starts = np.eye(len(terms)), np.unique(np.arange(STRETCHES) * len(mean) // STRETCHES)
    for k in range(1, len(terms) - 1):
        if terms[k].wave == terms[k + 1].wave:
            own = slice(k, k + 2)
            others = np.einsum("bij,bj->bi", data.J[:, own], mean) - np.einsum(
                "bij,bj->bi", data.J[:, own, own], mean[:, own]
            )
            scores = np.add.reduceat(data.eta[:, own] - others, starts)
            whole = scores.sum(axis=0)
            rotation[own, own] = np.linalg.eigh(scores.T @ scores + np.outer(whole, whole) / 2)[1][:, ::-1]
    return rotation

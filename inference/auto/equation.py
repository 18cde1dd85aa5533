"""One equation: choose each coefficient's path model, and smooth them together, in turn."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Integers
from ..likelihoods.base import Evidence, Observations
from .paths import Path, constant_path, varying_paths
from .smoother import Smoothed, smooth
from .tuning import Tuning

FREE = Path("constant", np.inf)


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
        """How each term of the basis moves. It mixes two turned coefficients, and changes if either of them does."""
        sources = [[self.paths[k] for k in np.flatnonzero(row)] for row in self.rotation]
        return [max(paths, key=lambda path: bool(path.weights)).kind for paths in sources]

    def at(self, positions: Floats) -> tuple[Floats, Floats]:
        """Means and covariances at positions counted in blocks, where 0 is the first block's centre."""
        blocks = np.arange(len(self.shift))
        mean = np.column_stack([np.interp(positions, blocks, column) for column in (self.smoothed.mean + self.shift).T])
        nearest: Integers = np.clip(np.rint(positions).astype(np.intp), 0, blocks[-1])
        covariance = self.smoothed.covariances(nearest) + self.widening[nearest, None] * np.eye(mean.shape[1])
        return mean @ self.rotation.T, self.rotation @ covariance @ self.rotation.T


def track(source: Evidence, terms: Sequence[object], widest: float, sweeps: int, tuning: Tuning) -> Tracked:
    """``terms`` are the labels of `Evidence.tracked`."""
    data, paths = source.observations(0.0), [FREE] * len(terms)
    state = smooth(data, paths, widest)
    paths[0] = _options(data, state.mean, 0, 0.0, tuning)[0][1]
    state = smooth(data, paths, widest)
    rotation = _principal_axes(data, state.mean, terms, tuning.axis_stretches)
    # What the data alone say of each term, with all the others free. Locked phases make it far less than it seems.
    first = len(state.fixed) - len(terms) + 1
    variances = np.append(0, (rotation[1:, 1:].T @ state.of_fixed[first:, first:] @ rotation[1:, 1:]).diagonal())
    mean, options = state.mean @ rotation, []
    for sweep in range(sweeps):
        data, options = source.observations(mean @ rotation.T).rotated(rotation), []
        for k in range(len(terms)):
            if jitter := _jitter(*_conditional(data, mean, k), tuning):
                data = data.blurred(k, jitter)
        for k, variance in enumerate(variances):
            options.append(_options(data, mean, k, variance, tuning))
            if options[k][0][1].weights:  # So that the next term does not explain the same again.
                mean[:, k] = _alone(data, mean, k, options[k][0][1], widest).mean[:, 0]
        if tuning.weigh_together:
            options = _weighed_together(data, options, variances, widest, tuning)
        before, paths = paths, [own[0][1] for own in options]
        state = smooth(data, paths, widest)
        mean = state.mean.copy()
        if sweep and [path.kind for path in before] == [path.kind for path in paths]:
            break
    found = [_averaged(data, mean, k, own, widest, tuning) for k, own in enumerate(options)]
    return Tracked(state, rotation, paths, *np.transpose(found, (1, 2, 0)))


def _conditional(data: Observations, mean: Floats, k: int) -> tuple[Floats, Floats]:
    """One coefficient's scores and precisions, with the others at ``mean``."""
    precision = np.ascontiguousarray(data.J[:, k, k])
    return data.eta[:, k] - (data.J[:, k] * mean).sum(axis=1) + precision * mean[:, k], precision


def _jitter(t: Floats, p: Floats, tuning: Tuning) -> float:
    """The variance with which a coefficient scatters between blocks beyond what the noise explains, if it clearly does.

    A limit cycle's amplitude makes its coupling do so. Taking that for change would leave the path chasing it.
    """
    usable = p > tuning.jitter_precision * np.median(p)
    if usable.sum() < tuning.jitter_blocks:
        return 0.0
    estimates, variances = t[usable] / p[usable], 1 / p[usable]
    squares = np.diff(estimates, 2) ** 2 / np.convolve(variances, [1, 4, 1], mode="valid")
    # Second differences ignore a smooth change, and the cap a few jumps.
    excess = np.minimum(squares, tuning.jitter_cap * np.median(squares)).mean() - 1
    clear = excess > tuning.jitter_evidence * np.sqrt(4 / len(squares))
    return float(tuning.jitter_factor * excess * np.median(variances)) if clear else 0.0


def _options(data: Observations, mean: Floats, k: int, variance: float, tuning: Tuning) -> list[tuple[float, Path]]:
    """The paths that a coefficient may follow with their log odds, the best first."""
    t, p = _conditional(data, mean, k)
    constant = FREE
    if k and p.sum() > 0:
        both = constant_path(t.sum(), p.sum(), tuning), constant_path(0, 1 / variance, tuning)
        constant = max(both, key=lambda path: path.variance)
    found = [
        (0.0, constant),
        *varying_paths(t, p, np.log(tuning.term_odds if k else tuning.frequency_odds), bool(k), tuning),
    ]
    return sorted(found, key=lambda option: -option[0])


def _weighed_together(
    data: Observations, options: list[list[tuple[float, Path]]], variances: Floats, widest: float, tuning: Tuning
) -> list[list[tuple[float, Path]]]:
    """With each constant term's evidence taken anew, with the other coefficients integrated out and not held.

    Two terms whose errors correlate can cancel each other. With either held at its estimate, the other looks certain.
    """
    paths = [own[0][1] for own in options]
    state = smooth(data, paths, widest)
    covariance, mean, found = state.of_fixed, state.mean[0, state.fixed], list(options)
    order = [(place, k) for place, k in enumerate(state.fixed.tolist()) if k and not paths[k].weights]
    order.sort(key=lambda entry: mean[entry[0]] ** 2 / covariance[entry[0], entry[0]])
    for place, k in order * 2:
        own, before = covariance[place, place], 1 / min(paths[k].variance, widest)
        both = (
            constant_path(mean[place] / own, max(1 / own - before, 1e-9 / own), tuning),
            constant_path(0, 1 / float(variances[k]), tuning),
        )
        paths[k] = max(both, key=lambda path: path.variance)
        found[k] = [(options[k][0][0], paths[k]), *options[k][1:]]
        added = 1 / min(paths[k].variance, widest) - before
        gain = covariance[place] * added / max(1 + added * own, 1e-9)
        mean, covariance = mean - gain * mean[place], covariance - np.outer(gain, covariance[place])
    return found


def _alone(data: Observations, mean: Floats, k: int, path: Path, widest: float) -> Smoothed:
    t, p = _conditional(data, mean, k)
    return smooth(Observations(p[:, None, None], t[:, None]), [path], widest)


def _averaged(
    data: Observations, mean: Floats, k: int, options: list[tuple[float, Path]], widest: float, tuning: Tuning
) -> tuple[Floats, Floats]:
    """What averaging over a coefficient's models adds to the mean and the variance under the best one."""
    best, blocks = options[0][1], np.arange(len(mean))
    # Shrinking a term to zero lowers the error, but must not claim to know it better than the data do.
    total = data.J[:, k, k].sum()
    widening = np.full(
        len(mean), 1 / (total * (1 + total * best.variance)) if k and total > 0 and not best.weights else 0.0
    )
    weights = np.exp(tuning.rival_power * (np.array([odds for odds, _ in options]) - options[0][0]))
    weights = weights[weights > tuning.min_rival_weight]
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


def _principal_axes(data: Observations, mean: Floats, terms: Sequence[object], stretches: int) -> Floats:
    """Turn each wave's sine and cosine so that the first holds most of the coupling.

    A coupling mostly changes in size and not in timing, so one of the two can then stay at zero, wherever the
    phases happen to have their origin.
    """
    rotation, starts = np.eye(len(terms)), np.unique(np.arange(stretches) * len(mean) // stretches)
    for k in range(1, len(terms) - 1):
        if terms[k] == terms[k + 1]:
            own = slice(k, k + 2)
            others = np.einsum("bij,bj->bi", data.J[:, own], mean) - np.einsum(
                "bij,bj->bi", data.J[:, own, own], mean[:, own]
            )
            scores = np.add.reduceat(data.eta[:, own] - others, starts)
            whole = scores.sum(axis=0)
            rotation[own, own] = np.linalg.eigh(scores.T @ scores + np.outer(whole, whole) / 2)[1][:, ::-1]
    return rotation

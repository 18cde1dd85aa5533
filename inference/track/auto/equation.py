"""One equation: choose each coefficient's path model, and smooth them together, in turn."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ....common.arrays import Floats, Integers, median
from ...model.tuning import Tuning
from ...observe.likelihood import Evidence, Observations
from .averaging import averaged
from .axes import along_forms, principal_axes
from .course import Scores, conditional
from .paths import Path, constant_path, varying_paths
from .smoother import Smoothed, smooth, smooth_alone

FREE = Path("constant", np.inf)


@dataclass(frozen=True)
class Tracked:
    """``shift`` and ``widening`` are added to the smoothed means and variances, which ``rotation`` then turns back."""

    data: Observations
    smoothed: Smoothed
    rotation: Floats
    paths: list[Path]
    shift: Floats
    widening: Floats

    @property
    def kinds(self) -> list[str]:
        """How each term of the basis moves. It mixes turned coefficients, and changes if any of them does."""
        sources = [[self.paths[k] for k in np.flatnonzero(row)] for row in self.rotation]
        return [max(paths, key=lambda path: bool(path.weights)).kind for paths in sources]

    def mean_at(self, positions: Floats) -> Floats:
        """Positions are counted in blocks, where 0 is the first block's centre."""
        blocks, turned = np.arange(len(self.shift)), self.smoothed.mean + self.shift
        return np.column_stack([np.interp(positions, blocks, column) for column in turned.T]) @ self.rotation.T

    def covariance_at(self, positions: Floats) -> Floats:
        nearest: Integers = np.clip(np.rint(positions).astype(np.intp), 0, len(self.shift) - 1)
        covariance = self.smoothed.covariances(nearest) + self.widening[nearest, None] * np.eye(len(self.rotation))
        return self.rotation @ covariance @ self.rotation.T

    def turned_back(self, fit: Smoothed) -> tuple[Floats, Floats]:
        """The mean and the covariance of the constants of another fit of the same data."""
        turn = self.rotation[:, fit.fixed]
        return turn @ fit.mean[0, fit.fixed], turn @ fit.of_fixed @ turn.T


def track(
    source: Evidence, terms: Sequence[object], links: Sequence[object], widest: float, sweeps: int, tuning: Tuning
) -> Tracked:
    """``terms`` are the labels of `Evidence.tracked`, and ``links`` say which belong to one link, if that is known."""
    data, paths = source.observations(0.0), [FREE] * len(terms)
    state = smooth(data, paths, widest)
    paths[0] = _options(conditional(data, state.mean, 0, tuning), 0.0)[0][1]
    state = smooth(data, paths, widest)
    # What the data alone say of each term, with all the others free. Locked phases make it far less than it seems.
    first = len(state.fixed) - len(terms) + 1
    rotation = principal_axes(data, state.mean, np.append(1, state.of_fixed.diagonal()[first:]), terms, links, tuning)
    rotation = along_forms(rotation, source.forms)
    variances = np.append(0, (rotation[1:, 1:].T @ state.of_fixed[first:, first:] @ rotation[1:, 1:]).diagonal())
    mean, options = state.mean @ rotation, []
    for sweep in range(sweeps):
        data, options = source.observations(mean @ rotation.T).rotated(rotation), []
        for k in range(len(terms)):
            if jitter := _jitter(conditional(data, mean, k, tuning)):
                data = data.blurred(k, jitter)
        for k, variance in enumerate(variances.tolist()):
            options.append(_options(scores := conditional(data, mean, k, tuning), variance))
            if options[k][0][1].weights:  # So that the next term does not explain the same again.
                mean[:, k] = smooth_alone(scores.t, scores.p, options[k][0][1], widest)[0]
        if tuning.weigh_together:
            options = _weighed_together(data, options, variances, widest, tuning)
        before, paths = paths, [ranked[0][1] for ranked in options]
        state = smooth(data, paths, widest)
        mean = state.mean.copy()
        if sweep and [path.kind for path in before] == [path.kind for path in paths]:
            break
    averages = [averaged(conditional(data, mean, k, tuning), ranked, widest) for k, ranked in enumerate(options)]
    return Tracked(data, state, rotation, paths, *np.transpose(averages, (1, 2, 0)))


def _jitter(scores: Scores) -> float:
    """The variance with which a coefficient scatters between blocks beyond what the noise explains, if it clearly does.

    A limit cycle's amplitude makes its coupling do so. Taking that for change would leave the path chasing it.
    """
    t, p, tuning = scores.t, scores.p, scores.tuning
    usable = p > tuning.jitter_precision * median(p)
    if np.count_nonzero(usable) < tuning.jitter_blocks:
        return 0.0
    estimates, variances = t[usable] / p[usable], 1 / p[usable]
    squares = (estimates[2:] - 2 * estimates[1:-1] + estimates[:-2]) ** 2
    squares /= variances[2:] + 4 * variances[1:-1] + variances[:-2]
    # Second differences ignore a smooth change, and the cap a few jumps.
    excess = np.minimum(squares, tuning.jitter_cap * median(squares)).sum() / len(squares) - 1
    clear = excess > tuning.jitter_evidence * np.sqrt(4 / len(squares))
    return float(tuning.jitter_factor * excess * median(variances)) if clear else 0.0


def _options(scores: Scores, variance: float) -> list[tuple[float, Path]]:
    """The paths that a coefficient may follow with their log odds, the best first."""
    constant, tuning = FREE, scores.tuning
    if scores.sparse and scores.total > 0:
        both = constant_path(scores.mean * scores.total, scores.total, tuning), constant_path(0, 1 / variance, tuning)
        constant = max(both, key=lambda path: path.variance)
    return sorted([(0.0, constant), *varying_paths(scores)], key=lambda option: -option[0])


def _weighed_together(
    data: Observations, options: list[list[tuple[float, Path]]], variances: Floats, widest: float, tuning: Tuning
) -> list[list[tuple[float, Path]]]:
    """With each constant term's evidence taken anew, with the other coefficients integrated out and not held.

    Two terms whose errors correlate can cancel each other. With either held at its estimate, the other looks certain.
    """
    paths = [ranked[0][1] for ranked in options]
    state = smooth(data, paths, widest)
    covariance, mean, reweighed = state.of_fixed, state.mean[0, state.fixed], list(options)
    order = [(place, k) for place, k in enumerate(state.fixed.tolist()) if k and not paths[k].weights]
    order.sort(key=lambda entry: mean[entry[0]] ** 2 / covariance[entry[0], entry[0]])
    for place, k in order * 2:
        variance, before = covariance.item(place, place), 1 / min(paths[k].variance, widest)
        both = (
            constant_path(mean.item(place) / variance, max(1 / variance - before, 1e-9 / variance), tuning),
            constant_path(0, 1 / float(variances[k]), tuning),
        )
        paths[k] = max(both, key=lambda path: path.variance)
        reweighed[k] = [(options[k][0][0], paths[k]), *options[k][1:]]
        added = 1 / min(paths[k].variance, widest) - before
        gain = covariance[place] * added / max(1 + added * variance, 1e-9)
        mean, covariance = mean - gain * mean[place], covariance - gain[:, None] * covariance[place]
    return reweighed

"""What each short cell of the record adds to the estimate of a link, from which its test is calibrated."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ....common.arrays import Floats, Integers, matrix_power
from ....common.terms import Term
from ...model.basis import Link
from ...observe.likelihood import Evidence
from ..rows import EquationScores, WholeLink
from .equation import Tracked
from .smoother import smooth

RIDGE = 1e-10
"""Keeps terms that repeat each other from making the precision singular."""


def equation_scores(
    blocks: Evidence, tracked: Tracked, terms: Sequence[Term], target: int, widest: float, fs: float
) -> list[EquationScores]:
    """For each kind of `Evidence.cells`."""
    return [_scores(cells, blocks.length, tracked, terms, target, widest, fs) for cells in blocks.cells()]


def _scores(
    cells: Evidence, block: float, tracked: Tracked, terms: Sequence[Term], target: int, widest: float, fs: float
) -> EquationScores:
    """``tracked`` was fitted on blocks of ``block`` samples, and ``cells`` are the same evidence more finely."""
    labels, middles = cells.tracked(terms), (np.arange(len(cells)) + 0.5) * cells.length
    course = tracked.mean_at(middles / block - 0.5)
    data = cells.observations(course)  # Without the jitter, of which a window's own test knows nothing.
    ridge = np.diag(1 / widest + RIDGE * data.total.diagonal())
    covariance = np.linalg.inv(precision := data.total + ridge)
    jittered = np.linalg.inv(tracked.rotation @ tracked.data.total @ tracked.rotation.T + ridge)
    places = _places(labels, terms, target)
    firsts = {link: [k for k in tracks[:-1].tolist() if labels[k] == labels[k + 1]] for link, tracks in places.items()}

    course = _with_steady_timing(course, [k for link in firsts.values() for k in link], precision)
    course += covariance @ (data.eta - np.einsum("bij,bj->bi", data.J, course)).sum(axis=0)
    added = (data.eta - np.einsum("bij,bj->bi", data.J, course)) @ covariance
    shares = np.maximum(np.einsum("bij,ij->b", data.J, covariance), 0)

    free = [path if path.weights else replace(path, variance=np.inf) for path in tracked.paths]
    mean, spread = tracked.turned_back(smooth(tracked.data, free, widest))
    changes = np.array([kind != "constant" for kind in tracked.kinds])
    links = {}
    for link, tracks in places.items():
        block_of, sines = np.ix_(tracks, tracks), np.searchsorted(tracks, firsts[link])
        whiten = matrix_power(covariance[block_of], -0.5)
        of_link = np.einsum("bij,bj->bi", data.J[:, :, tracks], course[:, tracks]) @ covariance[:, tracks]
        left, whole = (_as_complex(part @ whiten, sines) for part in (added[:, tracks], added[:, tracks] + of_link))
        waves = np.array([labels[k] for k in firsts[link]], np.intp).reshape(len(sines), len(terms[0].wave))
        waves[:, target] = 0
        wider, allowed = whiten @ jittered[block_of] @ whiten, np.ones(len(tracks))
        for k in sines.tolist():
            allowed[k : k + 2] = max(np.linalg.eigvalsh(wider[k : k + 2, k : k + 2])[0], 1)
        links[link] = WholeLink(
            shown=np.array([term.wave in labels for term in terms if term.sources(target) == link[0]]),
            sines=sines,
            sources=waves,
            whole=whole,
            across=(left * np.exp(-1j * np.angle(whole.sum(axis=0)))).imag,
            mean=mean[tracks],
            covariance=spread[block_of],
            allowed=allowed,
            changes=bool(changes[tracks].any()),
        )
    return EquationScores(middles / fs, shares / (shares.sum() + 1e-300), links)


def _with_steady_timing(course: Floats, sines: list[int], precision: Floats) -> Floats:
    """The nearest course in which each wave changes only in size, as a real coupling mostly does."""
    axes, typical = np.eye(len(precision)), course.mean(axis=0)
    for k in sines:
        angle = np.arctan2(typical[k + 1], typical[k])
        axes[k : k + 2, k] = np.cos(angle), np.sin(angle)
    axes = np.delete(axes, np.add(sines, 1, dtype=np.intp), axis=1) if sines else axes
    return typical + (course - typical) @ np.linalg.solve(axes.T @ precision @ axes, axes.T @ precision).T @ axes.T


def _as_complex(coefficients: Floats, sines: Integers) -> np.ndarray:
    return coefficients[:, sines + 1] + 1j * coefficients[:, sines]


def _places(labels: list[object], terms: Sequence[Term], target: int) -> dict[Link, Integers]:
    """Of each link's coefficients among those that are tracked."""
    sources = {term.wave: term.sources(target) for term in terms}
    places: dict[Link, list[int]] = {}
    for k, label in enumerate(labels):
        if isinstance(label, tuple) and sources.get(label):
            places.setdefault((sources[label], target), []).append(k)
    return {link: np.array(tracks) for link, tracks in places.items()}

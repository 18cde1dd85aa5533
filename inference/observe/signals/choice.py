"""Which coefficients the whole record shows beyond doubt, and which reading to take where two fit alike."""

from collections.abc import Collection

import numpy as np

from ....common.arrays import Floats
from .design import Design, is_difference

BEYOND_DOUBT = 12.0
"""What a coefficient must take off the sum of squares. A second one in its group needs 3 more."""
MIN_HARMONICS = 0.02
"""Σ n²·power over a waveform's higher harmonics. With this much, they tell its own modulation from an added line."""
MAX_PULL = 0.3
"""A line that would take a coupling of over this share of the phase velocity is taken for an added one."""


def clear_values(
    design: Design, J: Floats, eta: Floats, shape: Floats, velocity: float, offered: np.ndarray, leaky: Collection[int]
) -> tuple[Floats, np.ndarray]:
    """The values that the information J and the scores η support, and the columns that are left to estimate.

    A line at the source's own frequency has two readings in each quadrature. In step with the source it is taken for
    mixing, unless that needs a coupling of over twice the size that a pulled amplitude would, and the source is not
    ``leaky``, which is to say that it holds no share of this signal in return. A quarter cycle off it is taken for the
    response of a limit cycle, unless the harmonics say otherwise, or the coupling would be absurd.
    Only the columns that are ``offered`` get a value.
    """
    groups, allowed = _groups(design), offered.copy()
    rivals = [k for source in design.sources for name in ("pulled", "lagged") for k in design.place(name, source)]
    allowed[rivals] = False
    values = _pruned(J, eta, allowed, groups)
    distinct = np.arange(2, len(shape) + 1) ** 2 @ (shape[1:] ** 2).sum(axis=1) > MIN_HARMONICS

    def reading(add: str, drop: str, source: int) -> tuple[Floats, np.ndarray]:
        other = allowed.copy()
        other[design.place(add, source)], other[design.place(drop, source)] = True, False
        return _pruned(J, eta, other, groups), other

    for source in design.sources:
        sine, cosine = (design.difference(source, function) for function in ("sin", "cos"))
        if values[design.place("forced", source)].any() or (distinct and values[sine].any()):
            absurd = np.abs(values[sine]).sum() > MAX_PULL * velocity
            if absurd or distinct:
                trial = reading("lagged", "" if distinct else "forced", source)
                values, allowed = trial if trial[0][design.place("lagged", source)].any() else (values, allowed)
        if values[design.place("mixed", source)].any() and source not in leaky:
            trial = reading("pulled", "mixed", source)
            if np.abs(trial[0][cosine]).sum() < np.abs(values[cosine]).sum() / 2:
                values, allowed = trial
    values[0] = 0  # The lag of the frequency is only ever a nuisance.
    allowed[: design.drives] = True
    return values, allowed


def on_offer(design: Design, collinear: np.ndarray) -> np.ndarray:
    """The columns but for the terms of the equation that are ``collinear``, and all that acts at their sources' rates.

    Locked to the own phase, they are part of the waveform, and a filter that was given them would lose its way.
    """
    offered = np.ones(design.size, bool)
    offered[1 : design.drives] = ~collinear[design.members]
    locked = {
        source
        for term, is_offered in zip(design.terms, offered[1:], strict=False)
        if not is_offered
        for source in term.sources(design.target)
    }
    offered[design.drives :] = [nuisance.source not in locked for nuisance in design.nuisances]
    return offered


def _groups(design: Design) -> list[np.ndarray]:
    """The columns that are kept or dropped together. The two of a phase difference are apart: mixing mimics one."""
    labels: list[object] = ["lag"]
    labels += [term if is_difference(term) else term.wave for term in design.terms]
    labels += [nuisance.group for nuisance in design.nuisances]
    return [np.flatnonzero([label == other for other in labels]) for label in dict.fromkeys(labels[1:])]


def _pruned(J: Floats, eta: Floats, allowed: np.ndarray, groups: list[np.ndarray]) -> Floats:
    """The values that remain when the least clear group is dropped until all are beyond doubt."""
    covariance = np.zeros_like(J)
    covariance[np.ix_(allowed, allowed)] = np.linalg.inv(J[np.ix_(allowed, allowed)])
    pairs = np.array([group[[0, -1]] for group in groups if allowed[group[0]]], np.intp).reshape(-1, 2)
    values = covariance @ eta
    while len(pairs):
        (a, b), (u, v), single = pairs.T, values[pairs.T], pairs[:, 0] == pairs[:, 1]
        aa, bb, ab = covariance[a, a], covariance[b, b], np.where(single, 0, covariance[a, b])
        margins = (u * u * bb - 2 * u * v * ab + v * v * aa * ~single) / np.maximum(aa * bb - ab * ab, 1e-300)
        margins -= BEYOND_DOUBT + 3 * ~single
        if margins.min() > 0:
            break
        for k in np.unique(pairs[weakest := margins.argmin()]):
            column = covariance[:, k] / max(covariance[k, k], 1e-300)
            values, covariance = values - column * values[k], covariance - np.outer(column, covariance[k])
            values[k] = 0
        pairs = np.delete(pairs, weakest, axis=0)
    values[~np.isin(np.arange(len(values)), np.append(0, pairs))] = 0
    return values

"""Noise that is stronger in one part of the cycle, as that of a real oscillator is where its response curve is high.

Each term keeps its variance, but the errors of terms that differ only in the target's phase then correlate. A test of
all of them together that took no account of it would fire twice as often as it should.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from scipy.special import chdtri

from ...common.arrays import Floats
from ...common.terms import Term
from ..model.basis import Link
from ..model.flags import Flag
from ..model.turns import steps_of
from ..observe.phases.likelihood import COLOURED_SHARE
from ..observe.windows import WindowResult
from ..track.rows import Rows
from .calibration import Calibration
from .function import design_matrix, phase_grid

PARTS, JUDGED = 32, 20_000
LEAST_SPREAD = 0.25
"""The standard deviation of the intensity round the cycle, over its mean, below which the noise counts as even."""
LEVEL = 0.01
"""At which the test is made exact. It is a little cautious at higher levels."""


def under_uneven_noise(
    rows: Rows, calibrations: Mapping[Link, Calibration], phases: Floats
) -> tuple[Rows, Mapping[Link, Calibration]]:
    """Both as the tests of the links are to take them. Coloured noise has a test that needs no such care."""
    basis, flags = rows.basis, rows.flag_values([[i] for i in range(rows.basis.size)])
    is_white = (flags & Flag.CORRELATED_RESIDUALS.value > 0).mean(axis=0) <= COLOURED_SHARE
    profiles = {target: _profile(phases[:, target]) for target in {i for _, i in calibrations if is_white[i]}}
    excess = {
        link: _excess([basis.terms[k] for k in basis.links[link]], link[0][0], link[1], profile)
        for link in calibrations
        if len(link[0]) == 1 and (profile := profiles.get(link[1])) is not None
    }
    if not excess or rows.alone is None:
        return rows, calibrations

    def of_row(result: WindowResult) -> WindowResult:
        covariance = result.covariance
        for link in excess if result.has_uncertainty else ():
            covariance = covariance.with_block(basis.links[link], excess[link] * covariance.take(basis.links[link]))
        return replace(result, covariance=covariance)

    def of_record(link: Link) -> Calibration:
        record = calibrations[link].record
        return replace(calibrations[link], record=replace(record, covariance=excess[link] * record.covariance))

    tested = replace(rows, results=list(map(of_row, rows.results)), alone=list(map(of_row, rows.alone)))
    return tested, {**calibrations, **{link: of_record(link) for link in excess}}


def _profile(phase: Floats) -> Floats | None:
    """The intensity in each part of the cycle over its mean, unless that is even."""
    steps = steps_of(phase[:JUDGED])
    known = np.isfinite(steps)
    parts = np.rint((phase[: len(steps)] + steps / 2)[known] * PARTS / (2 * np.pi)).astype(np.intp) % PARTS
    if (counts := np.bincount(parts, None, PARTS)).min() < 20:
        return None
    squares = (steps[known] - (np.bincount(parts, steps[known]) / counts)[parts]) ** 2
    profile = np.bincount(parts, squares) / counts / (squares.mean() + 1e-300)
    chance = np.mean(1 / counts) * squares.var() / (squares.mean() ** 2 + 1e-300)
    return profile if profile.var() > LEAST_SPREAD**2 + 2 * chance else None


def _excess(terms: Sequence[Term], source: int, target: int, profile: Floats) -> float:
    """The factor on the covariance of a link's terms that gives Wald's test its `LEVEL`, by Satterthwaite's rule."""
    design = design_matrix(terms, [target, source], phase_grid(2, PARTS))
    correlations = 2 * (design.T * np.repeat(profile, PARTS)) @ design / len(design)
    scale = max(float((correlations**2).sum() / correlations.trace()), 1)
    return float(scale * chdtri(len(terms) / scale, LEVEL) / chdtri(len(terms), LEVEL))

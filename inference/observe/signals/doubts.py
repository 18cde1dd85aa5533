"""What speaks against a link that was found in signals or events."""

from collections.abc import Mapping, Sequence

import numpy as np

from ....common.arrays import Floats
from ...model.basis import Basis, Link
from ...model.flags import Flag
from ..phases import kernels
from ..phases.window import MAX_COLLINEARITY
from ..windows import Doubt
from .base import FilterPass, Observer
from .rigidity import is_rigid
from .rounds import MIN_MIXING, ObservedEquation

MAX_FEEDBACK = 0.12
"""Of the shares that two signals have of each other, multiplied. Above it neither can be cleared of the other."""
UNEXPLAINED = 0.1
"""The share of the coupling that mixing mimics which may be left after it has been taken out."""


def link_doubts(
    observers: Sequence[Observer],
    equations: Sequence[ObservedEquation],
    tracks: Sequence[FilterPass],
    basis: Basis,
    isochrons: Mapping[int, bool],
) -> dict[Link, Doubt]:
    """``isochrons`` says of each oscillator whose states were given whether those have fixed them."""
    doubts: dict[Link, Doubt] = {}
    for sources, target in basis.links:
        doubt = {Flag.PER_CYCLE: np.inf} if sources in equations[target].design.merged else {}
        equation, design = equations[target], equations[target].design
        for source in sources:
            if not (
                isochrons[target]
                if target in isochrons
                else is_rigid(observers[target], tracks[target], equations, target, source)
            ):
                doubt[Flag.APPARENT] = np.inf
            beat = abs(tracks[source].velocity - tracks[target].velocity)
            pull = equation.value(design.difference(source, "sin"))
            if len(sources) == 1 and 0.5 * pull < beat * equation.value(design.place("forced", source)) < 2 * pull:
                doubt[Flag.ONE_SIDEBAND] = np.inf
            least, share = sorted((equation.mixing.get(source, 0), equations[source].mixing.get(target, 0)))
            if least * share > MAX_FEEDBACK:
                doubt[Flag.CROSSTALK] = np.inf
            elif share >= MIN_MIXING:
                # A share m of the source swings the phase by m radians, at the beat or as fast as the two drift apart.
                noise = sum(equations[i].sums.kicks.sum() / equations[i].sums.seconds.sum() for i in (source, target))
                doubt[Flag.CROSSTALK] = max(doubt.get(Flag.CROSSTALK, 0), share * (UNEXPLAINED * beat + noise))
            ripple = float(np.linalg.norm(equation.shown[design.place("ripple", source)]))
            if ripple and tracks[source].velocity > tracks[target].velocity:
                # The heart shows in a breathing signal, by more or less as the lungs fill. That mimics a coupling.
                doubt[Flag.CROSSTALK] = max(doubt.get(Flag.CROSSTALK, 0), ripple * beat)
        if doubt:
            doubts[sources, target] = doubt
    return doubts


def collinear_terms(phases: Floats, basis: Basis) -> list[np.ndarray]:
    """For each equation, the terms that even the whole record cannot tell apart, as when the phases are locked."""
    known = phases[np.isfinite(phases).all(axis=1)]
    angles = known[np.random.default_rng(0).integers(len(known), size=min(2 * len(known), 20_000))].T.copy()
    by_equation = []
    for i, equation in enumerate(basis.equations):
        alone = Basis((equation,), (i,))
        design = kernels.design(*kernels.on_circle(angles), alone.waves, 0, angles.shape[1])[alone.column]
        by_equation.append(
            np.linalg.inv(2 * design @ design.T / design.shape[1] + 1e-9 * np.eye(len(design))).diagonal()
            > MAX_COLLINEARITY
        )
    return by_equation

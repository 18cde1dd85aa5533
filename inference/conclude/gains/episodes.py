"""The gains within each cluster, over stretches in which they do not change."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise

import numpy as np

from ....common.arrays import Floats, Integers
from ...model.flags import Flag
from .copies import is_copy
from .equations import Equation, Stretch
from .estimate import changes, estimate, misfits

FEWEST_CYCLES = 12
LONGEST_WAIT = 4
"""In cycles. Noise that is foretold for longer allows no estimate."""
SMOOTH = 0.15
"""Steps that correlate by more than this share some of their noise."""
CHANGE = 13.0
"""The χ² at which the gains of a pair are taken to have changed. Chance reaches it in about one record in a hundred."""
MAX_PER_STEP = 1.8
"""The total gain times the step. A deviation that is gone within one step has no rate that can be measured."""

Pair = tuple[int, int]


@dataclass(frozen=True)
class Episode:
    """The gains of a ``stretch`` between two samples. The matrices are by target and source, counted in its cluster."""

    stretch: Stretch
    start: int
    stop: int
    gains: Floats
    errors: Floats
    freedom: float
    flags: dict[Pair, Flag]


def episodes(
    stretch: Stretch, may_pull: Callable[[int, int], bool], edges: Integers, pooled: bool
) -> Iterator[Episode]:
    """The gains may change at the ``edges``. Unless they are ``pooled``, they do so at every one."""
    members = stretch.cluster.members
    sources = {
        i: pulling
        for i, target in enumerate(members)
        if (pulling := [j for j, source in enumerate(members) if j != i and may_pull(source, target)])
    }
    equations = _equations(stretch, sources)
    cuts = _cuts(list(equations.values()), edges) if pooled else edges.tolist()
    copies: dict[Pair, bool] = {}
    for start, stop in pairwise(cuts):
        gains, errors = np.full((2, len(members), len(members)), np.nan)
        freedom = np.inf
        for i, equation in equations.items():
            if stop - start >= FEWEST_CYCLES * stretch.cycle and (fit := estimate(equation.between(start, stop))):
                gains[i, sources[i]], errors[i, sources[i]] = fit.gains, fit.errors
                freedom = min(freedom, fit.freedom)
        flags = {}
        for a, b in combinations(range(len(members)), 2):
            if len(members) == 2 or (np.abs(gains[[a, b], [b, a]]) > errors[[a, b], [b, a]]).any():
                if (a, b) not in copies:
                    copies[a, b] = is_copy(stretch, a, b)
                flags |= {(a, b): Flag.COPY, (b, a): Flag.COPY} if copies[a, b] else {}
        for i, j in flags:
            gains[i, j] = errors[i, j] = np.nan
        yield Episode(stretch, start, stop, *_in_continuous_time(stretch, gains, errors), freedom, flags)


def _equations(stretch: Stretch, sources: dict[int, list[int]]) -> dict[int, Equation]:
    """With the instruments as late as the noise allows. A lag that spoils one equation of a pair spoils both."""
    wait, accepted = 0, {}
    for i, pulling in sources.items():
        if not stretch.trace.reach[stretch.cluster.members[i]]:  # Phases that were given may have been filtered.
            wait = max(
                wait, _smooth_for(stretch.equation(i, pulling[:1], 0).steps, round(LONGEST_WAIT * stretch.cycle))
            )
    while wait <= LONGEST_WAIT * stretch.cycle and len(accepted) < len(sources):
        equations = {i: stretch.equation(i, pulling, wait) for i, pulling in sources.items() if i not in accepted}
        sound = {
            i: equation
            for i, equation in equations.items()
            if not ((fit := estimate(equation)) and misfits(equation, fit))
        }
        if len(sound) == len(equations) or len(sources) > 2:
            accepted |= sound
        wait = max(round(1.6 * wait), round(stretch.cycle / 8), wait + 1)
    return accepted


def _smooth_for(steps: Floats, most: int) -> int:
    """The samples over which the steps stay correlated."""
    lags = range(1, min(most + 2, len(steps)))
    return next((lag - 1 for lag in lags if steps[lag:] @ steps[:-lag] <= SMOOTH * (steps @ steps)), most + 1)


def _cuts(equations: Sequence[Equation], edges: Integers) -> list[int]:
    """The first and the last edge, and those between them at which a gain clearly changes."""
    parts = [equation.between(edges[0], edges[-1]) for equation in equations] if len(edges) > 2 else []
    scores = [changes(part, fit, edges[1:-1]) for part in parts if (fit := estimate(part))]
    tests = sum(part.pulls.shape[1] for part in parts)
    if not scores or np.max(scores) < CHANGE + 2 * np.log(tests / 2):
        return [int(edges[0]), int(edges[-1])]
    at = int(np.max(scores, axis=0).argmax()) + 1
    return _cuts(equations, edges[: at + 1])[:-1] + _cuts(equations, edges[at:])


def _in_continuous_time(stretch: Stretch, gains: Floats, errors: Floats) -> tuple[Floats, Floats]:
    """A deviation that decays is not straight between two samples, which for events are a whole cycle apart."""
    trace = stretch.trace
    step = np.array([[trace.reach[i] if i in trace.events else 1 / trace.fs] for i in stretch.cluster.members])
    known = np.nan_to_num(gains)
    half = np.clip((known + known.T) * step, 1e-9, None) / 2
    half[half > MAX_PER_STEP / 2] = np.nan
    factor = np.arctanh(half) / half
    return gains * factor, errors * np.where(known > known.T, 1 / (1 - half**2), factor)

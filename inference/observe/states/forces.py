"""The forces by which a source may act on an oscillator's variables, and the coupling function that they make."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from ....common.arrays import Floats, Integers
from .cycle import PHASES, POINTS

HARMONICS = 4
"""Of the source's phase, in a force that is no multiple of one of its variables."""
PHASE_ORDER = 2
"""Of the terms that push the phase itself."""

Part = tuple[Floats, Floats, int, int, Floats | float]
"""One group of the `Forces`: its functions of the two phases, its source, its way and its weights."""


@dataclass(frozen=True)
class Forces:
    """Each column is a function of the target's phase times a function of the phase of one of its ``sources``.

    ``of_target`` and ``of_source`` hold those functions, shape (POINTS, columns). The columns are sorted by their
    ``ways``: 0 pushes the phase, the next ones each push a variable, and the last ones each add to a variable's
    samples, as a leak does. Columns of one of the ``groups`` share a prior variance, times their ``weights``.
    """

    of_target: Floats
    of_source: Floats
    sources: Integers
    ways: Integers
    groups: Integers
    weights: Floats

    def only(self, columns: np.ndarray) -> "Forces":
        groups = np.unique(self.groups[columns], return_inverse=True)[1]
        of_target, of_source = (np.ascontiguousarray(table[:, columns]) for table in (self.of_target, self.of_source))
        return Forces(of_target, of_source, self.sources[columns], self.ways[columns], groups, self.weights[columns])

    def at(self, target: Floats, sources: dict[int, Floats]) -> Floats:
        """At the target's phases and each source's, shape (samples, columns). An unknown phase gives 0."""
        columns = _looked_up(self.of_target, target)
        for source in np.unique(self.sources).tolist():
            own = slice(None) if np.ptp(self.sources) == 0 else self.sources == source
            columns[:, own] *= _looked_up(self.of_source[:, own], sources[source])
        return columns


def _looked_up(table: Floats, phases: Floats) -> Floats:
    points = np.rint(np.nan_to_num(phases) * (POINTS / (2 * np.pi))).astype(np.intp) % POINTS
    return np.vstack([table, 0 * table[0]])[np.where(np.isnan(phases), POINTS, points)]


def forces_on(states: Floats, sources: dict[int, tuple[Floats, float]], step: float) -> Forces:
    """On a cycle with these ``states``, over a ``step`` that is this share of it. So sizes have no unit of time.

    Each source comes with the variables on its own cycle, if any are seen, and its own step in cycles. A force on a
    variable is most likely a multiple of one of those. It may also be any smooth function of the source's phase, or
    that times the variable itself, as at a synapse.
    """
    size, one = states.shape[1], np.ones((POINTS, 1))
    parts: list[Part] = [(one, one[:, :0], 0, 0, 1.0)]
    harmonics, decay = _harmonics(HARMONICS), np.repeat(1 / np.arange(1, HARMONICS + 1) ** 2, 2)
    pairs = np.hsplit(_harmonics(PHASE_ORDER), PHASE_ORDER)
    for source, (variables, own_step) in sources.items():
        variables = variables - variables.mean(axis=0)
        # A force is taken in the middle of a step, and a leak at its end.
        leaks = np.roll(variables, -round(own_step / 2 * POINTS), axis=0)
        for own, other in product([one, *pairs], pairs):
            parts.append((np.repeat(own, 2, axis=1), step * np.tile(other, own.shape[1]), source, 0, 2.0))
        for v in range(size):
            parts += [(one, step * variable[:, None], source, 1 + v, 1.0) for variable in variables.T]
            parts += [(factor, step * harmonics, source, 1 + v, decay) for factor in (one, states[:, [v]])]
            parts += [(one, leak[:, None], source, 1 + size + v, 0.01) for leak in leaks.T]
    return _joined(sorted(parts, key=lambda part: part[3]))


def _harmonics(count: int) -> Floats:
    angles = np.outer(PHASES, np.arange(1, count + 1))
    return np.stack([np.sin(angles), np.cos(angles)], axis=2).reshape(POINTS, -1)


def _joined(parts: Sequence[Part]) -> Forces:
    of_target, of_source, sources, ways, weights = zip(*parts, strict=True)
    counts = [table.shape[1] for table in of_source]
    return Forces(
        np.hstack([np.broadcast_to(table, (POINTS, count)) for table, count in zip(of_target, counts, strict=True)]),
        np.hstack(of_source),
        np.repeat(sources, counts),
        np.repeat(ways, counts),
        np.repeat(np.arange(len(parts)), counts),
        np.concatenate([np.broadcast_to(weight, count) for weight, count in zip(weights, counts, strict=True)]),
    )


def spectra(
    forces: Forces, sizes: Floats, responses: Floats, middles: Floats, waves: Integers
) -> tuple[np.ndarray, np.ndarray]:
    """What the forces add to a step of the phase, as cosine − i·sine of each wave of the target's phase and a source's.

    ``responses`` are each model's to a force on each variable, at the phases ``middles``. The first result is of each
    model at these ``sizes``, and the second of each column on its own under the first model.
    """
    by_way = np.concatenate([np.ones_like(responses[:, :, :1]), responses, 0 * responses], axis=2)
    own = by_way[:, :, forces.ways] * _looked_up(forces.of_target, middles)
    (multiples, places), lines = np.unique(waves[:, 0], return_inverse=True), np.fft.fft(forces.of_source, axis=0)
    of_target = own.swapaxes(1, 2) @ np.exp(-1j * np.outer(middles, multiples)) * 2 / (len(middles) * POINTS)
    others, ranks = np.unique(waves[:, 1], return_inverse=True)
    return (lines[others] * sizes @ of_target)[:, ranks, places], of_target[0][:, places] * lines[waves[:, 1]].T

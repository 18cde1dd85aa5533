"""What each short block of a record of phases says about one equation's coefficients."""

from dataclasses import dataclass
from itertools import groupby

import numpy as np

from ....common.arrays import Floats
from ...model.basis import Basis
from ...model.tuning import Tuning
from ..likelihood import DirectEvidence, Observations
from . import kernels
from .quiet import TESTED, is_uneven, with_quiet_mean
from .sums import by_moments, recipe_for

_VALUES_AT_A_TIME = 2**21


@dataclass(frozen=True)
class BlockSums(DirectEvidence):
    """The sums of one equation in each block, with the velocity less its typical value.

    ``D`` is the D term for unit noise in the equation's own phase, and holds what the other noises share with it.
    """

    h: float
    prior_samples: float
    count: Floats
    G: Floats
    B: Floats
    V: Floats
    D: Floats

    def __len__(self) -> int:
        return len(self.count)

    def noise(self, coefficients: Floats) -> Floats:
        """Each block's intensity, drawn a little towards the median. A block with a burst of noise counts for less."""
        squares = self.V + (coefficients * ((self.G @ coefficients[:, :, None])[:, :, 0] - 2 * self.B)).sum(axis=1)
        squares = np.maximum(squares, 0)
        each = (squares / np.maximum(self.count, 1))[self.count > 0]
        typical = (
            max(np.median(each), 1e-6 * each.mean()) + 1e-20
        )  # A phase that mostly stands still has a median of 0.
        return self.h * (squares + self.prior_samples * typical) / (self.count + self.prior_samples)

    def observations(self, coefficients: Floats | float) -> Observations:
        weight = self.h / self.noise(coefficients + 0 * self.B)
        return Observations(weight[:, None, None] * self.G, weight[:, None] * self.B - self.h / 2 * self.D)


def block_sums(
    phases: Floats, h: float, basis: Basis, length: int, offsets: Floats, shares: Floats, tuning: Tuning
) -> list[BlockSums]:
    """For blocks of ``length`` increments, the last of which may be shorter. ``shares[i, j]`` is E_ij / E_ii."""
    equations = [Basis((equation,), (i,)) for i, equation in enumerate(basis.equations)]
    alike = [list(group) for _, group in groupby(range(len(equations)), basis.equations.__getitem__)]
    # Larger arrays would be fresh memory each time, which costs more than the sums.
    most = min(_VALUES_AT_A_TIME // max(2 * basis.longest, basis.size), TESTED + length)
    span = length * max(1, most // length)
    by_target: list[list[tuple[Floats, ...]]] = [[] for _ in equations]
    uneven: list[bool] = []
    for start in range(0, len(phases) - 1, span):
        v, cos, sin, known = _whole_blocks(phases[start : start + span + 1], h, offsets, length)
        counts = known.reshape(-1, length).sum(axis=1, dtype=float)
        uneven = uneven or [is_uneven(np.where(known, row, np.nan), tuning.uneven_noise) for row in v]
        for targets in alike:
            part, rows = equations[targets[0]], slice(targets[0], targets[-1] + 1)
            recipe, c, design = recipe_for(part), part.column, np.empty(0)
            if not recipe or any(uneven[rows]):
                design = kernels.design(cos, sin, part.waves, 0, len(known))
                design = (design if known.all() else design * known).reshape(len(design), -1, length).swapaxes(0, 1)
            in_blocks = v[rows].reshape(len(targets), -1, length)
            if recipe:
                G, B = by_moments(recipe, v[rows], cos, sin, part.waves, length, counts)
            else:
                G, B = design @ design.swapaxes(1, 2), in_blocks.swapaxes(0, 1) @ design.swapaxes(1, 2)
            for k, (i, velocity) in enumerate(zip(targets, in_blocks, strict=True)):
                rates, D = part.waves[1:] @ shares[i], np.zeros(G.shape[:2])
                D[:, 1::2], D[:, 2::2] = rates * G[:, 0, 2::2], -rates * G[:, 0, 1::2]
                sums = G, B[:, k], np.einsum("bt,bt->b", velocity, velocity)
                own_G, own_B, V = with_quiet_mean(design, velocity, *sums) if uneven[i] else sums
                in_order = own_G if np.array_equal(c, np.arange(G.shape[1])) else own_G[:, c[:, None], c]
                by_target[i].append((counts, in_order, own_B[:, c], V, D[:, c]))
    return [
        BlockSums(
            length,
            offset,
            len(terms),
            True,
            h,
            tuning.noise_prior_samples,
            *map(np.concatenate, zip(*chunks, strict=True)),
        )
        for offset, terms, chunks in zip(offsets.tolist(), basis.equations, by_target, strict=True)
    ]


def _whole_blocks(phases: Floats, h: float, offsets: Floats, length: int) -> tuple[Floats, Floats, Floats, np.ndarray]:
    """Velocity less its offset, cosine and sine, which are 0 but at the increments that are known; and those."""
    spare = np.full((-(len(phases) - 1) % length, phases.shape[1]), np.nan)
    v, cos, sin, _, _ = kernels.midpoints(np.vstack([phases, spare]) if len(spare) else phases, h)
    v -= offsets[:, None]
    known = np.asarray(np.isfinite(v).all(axis=0))
    unknown = np.flatnonzero(~known)
    v[:, unknown] = cos[:, unknown] = sin[:, unknown] = 0
    return v, cos, sin, known

"""A greedy search for the terms that the evidence supports.

Each round scores every candidate against the residuals, adds those whose Bayes factor beats their prior odds, and
drops those that the others have made needless. The fits here are least squares in blocks, with the basis at the
start of each step and not at its midpoint, so that a wave with no effect has a score of mean zero.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..model.basis import Basis, Link
from ..model.families import Order, from_waves, orders
from ..model.terms import Wave
from ..solver import kernels
from ..solver.colour import is_coloured
from ..solver.samples import take_samples
from .candidates import Candidates, candidates
from .evidence import log_bayes_factor

ROUNDS, NEW_IN_A_ROUND = 6, 8
BLOCK_CYCLES, MIN_BLOCK, MAX_BLOCKS = 50, 400, 27
FALSE_TERMS = 0.2
"""A shape that the network has not shown yet gets prior odds of this many terms an equation, over all candidates."""
EXTRA_SOURCE = 20
"""Each source beyond the first divides the odds by this, or a locked pair's constant difference would join in."""
MAX_PROBED = 12
"""In a network of up to this size, a pair with no term of its own gets one all the same, so that it has a test."""

Place = tuple[int, int]


@dataclass(frozen=True)
class _Block:
    velocity: Floats
    cos: Floats
    sin: Floats


def select_basis(
    phases: Floats, fs: float, names: Sequence[str], order: Order, absent: frozenset[Link]
) -> tuple[Basis, str]:
    """The basis, and a sentence on how it came about. A single ``order`` is that of pairs; joint terms get 1."""
    size = len(names)
    pool = candidates(size, orders(order, 3) if np.ndim(order) else (*orders(order, 1), 1, 1), absent)
    blocks, mean_velocity = _blocks(phases, fs, names)
    chosen: list[list[Place]] = [[] for _ in range(size)]
    tried = pool.shape < 0
    residuals = [block.velocity for block in blocks]
    for round_ in range(ROUNDS if blocks else 0):
        # The first terms to be found tell which shapes this network has, and so make more of those likelier.
        needed = _needed_evidence(pool, chosen)
        level = _noise_level(residuals, pool.frequencies(mean_velocity) / fs)
        scores = np.array(
            [pool.scores(r, (b.cos + 1j * b.sin).astype(np.complex64)) for r, b in zip(residuals, blocks, strict=True)]
        )
        # With equal precisions in all blocks, most of the evidence is the same for every candidate.
        scale = np.sqrt(level * residuals[0].shape[1] / 2).astype(np.float32)
        evidence = log_bayes_factor(scores / scale, np.ones((len(blocks), 1, 1, 1), np.float32))
        gain = np.where(tried, -np.inf, evidence - needed)
        if round_ and gain.max() <= 0:
            break
        residuals = [block.copy() for block in residuals]
        for i in np.flatnonzero(gain.max(axis=(1, 2)) > 0).tolist():
            best = np.argsort(-gain[i], axis=None)[:NEW_IN_A_ROUND]
            new = [
                (int(k), int(row))
                for k, row in zip(*np.unravel_index(best, gain[i].shape), strict=True)
                if gain[i, k, row] > 0
            ]
            tried[i, *zip(*new, strict=True)] = True
            chosen[i] = _refit(pool, blocks, residuals, i, chosen[i] + new, level, needed[i])
    waves = [{pool.wave(i, *place) for place in own} for i, own in enumerate(chosen)]
    found = sum(map(len, waves))
    note = f"{found} of {np.count_nonzero(pool.shape >= 0):,} candidate waves were chosen by their evidence"
    most = max(np.count_nonzero(pool.waves, axis=1))
    note += f", from terms with up to {most} source{'s' if most > 1 else ''}. "
    if size > MAX_PROBED:
        return from_waves(waves), note + "Links with no chosen term are left out of the tables."
    _add_probes(pool, chosen, waves)
    return from_waves(waves), note + "Each other pair has one wave, so that it can be tested."


def _blocks(phases: Floats, fs: float, names: Sequence[str]) -> tuple[list[_Block], Floats]:
    """Stretches of equal length with no gap, and the mean phase velocities."""
    steps = np.angle(np.exp(1j * np.diff(phases[:2000], axis=0)))
    typical = np.median(np.abs(np.nan_to_num(steps).mean(axis=0)))
    length = int(np.clip(2 * np.pi * BLOCK_CYCLES / max(typical, 1e-9), MIN_BLOCK, max(len(phases), MIN_BLOCK)))
    length = len(phases) // min(max(len(phases) // length, 1), MAX_BLOCKS)
    blocks: list[_Block] = []
    velocities: list[Floats] = []
    while not blocks and length >= min(MIN_BLOCK, len(phases)):
        for start in range(0, len(phases) - length + 1, length):
            part = phases[start : start + length]
            if np.isfinite(part).all() and (samples := take_samples(part, 1 / fs, names)):
                blocks.append(_Block(samples.velocity, *kernels.on_circle(part[:-1].T.copy())))
                velocities.append(samples.mean_velocity)
        length //= 2
    return blocks, np.mean(velocities, axis=0) if blocks else np.zeros(len(names))


def _needed_evidence(pool: Candidates, chosen: list[list[Place]]) -> Floats:
    """The log prior odds against each candidate."""
    offered = np.bincount(pool.shape[pool.shape >= 0], minlength=pool.shape.max() + 1)
    shapes = np.array([pool.shape[i][place] for i, own in enumerate(chosen) for place in own], dtype=np.intp)
    found = np.maximum(np.bincount(shapes, minlength=len(offered)) - 1, 0)  # One term does not vouch for itself.
    chance = FALSE_TERMS * len(chosen) / offered.sum() + np.minimum(found / np.maximum(offered, 1), 0.1)
    return -np.log(chance)[pool.shape] + np.log(EXTRA_SOURCE) * np.maximum(np.count_nonzero(pool.waves, axis=1) - 1, 0)


def _noise_level(residuals: list[Floats], frequencies: Floats) -> Floats:
    """The residuals' variance, or if they are coloured the most power that they have from half of each frequency up."""
    variance = np.mean([block.var(axis=1) for block in residuals], axis=0) + 1e-20
    if not is_coloured(residuals[0], 0):
        return np.broadcast_to(variance[:, None, None], frequencies.shape)
    power = np.mean([np.abs(np.fft.rfft(block, norm="ortho")) ** 2 for block in residuals], axis=0)
    power = np.maximum.accumulate(power[:, ::-1], axis=1)[:, ::-1] + 1e-20
    bins = np.minimum(frequencies / 2 / np.pi * (power.shape[1] - 1), power.shape[1] - 1).astype(int)
    return power[np.arange(len(power))[:, None, None], bins]


def _refit(
    pool: Candidates,
    blocks: list[_Block],
    residuals: list[Floats],
    target: int,
    places: list[Place],
    level: Floats,
    needed: Floats,
) -> list[Place]:
    """Fit one equation, drop the terms that lack evidence given the rest, and update its residuals."""
    waves = np.array([(0,) * pool.waves.shape[1], *(pool.wave(target, *place) for place in places)], dtype=np.intp)
    designs = [kernels.design(block.cos, block.sin, waves, 0, block.cos.shape[1]) for block in blocks]
    G = np.array([P @ P.T for P in designs]) + 1e-6 * designs[0].shape[1] * np.eye(2 * len(waves) - 1)
    B = np.array([P @ block.velocity[target] for P, block in zip(designs, blocks, strict=True)])
    kept = list(range(len(places)))
    while True:
        columns = [0, *(2 * k + part for k in kept for part in (1, 2))]
        inverse = np.linalg.inv(G[:, columns][:, :, columns])
        fit = np.einsum("bij,bj->bi", inverse, B[:, columns])
        if not kept:
            break
        # Each wave's own 2 × 2 precision. Locked phases fix one of its two directions far better than the other.
        own = np.linalg.inv(np.stack([inverse[:, k : k + 2, k : k + 2] for k in range(1, len(columns), 2)], axis=1))
        own /= np.array([level[target][places[k]] for k in kept])[:, None, None]
        scores = np.einsum("bkij,bkj->bki", own, fit[:, 1:].reshape(len(blocks), -1, 2))
        evidence = log_bayes_factor(scores @ [1, 1j], np.linalg.eigvalsh(own)[..., 1])
        gain = evidence - [needed[places[k]] for k in kept]
        if gain.min() > 0:
            break
        del kept[gain.argmin()]
    for residual, block, P, c in zip(residuals, blocks, designs, fit, strict=True):
        residual[target] = block.velocity[target] - c @ P[columns]
    return [places[k] for k in kept]


def _add_probes(pool: Candidates, chosen: list[list[Place]], waves: list[set[Wave]]) -> None:
    """Give each pair that has no term the commonest wave of those that have, or else the phase difference."""
    single = np.count_nonzero(pool.waves, axis=1) == 1
    used = Counter((k, pool.waves[row].sum()) for own in chosen for k, row in own if single[row])
    k, multiplier = used.most_common(1)[0][0] if used else (len(pool.own) // 2 - 1, 1)
    for i, own in enumerate(chosen):
        have = {int(pool.waves[row].argmax()) for _, row in own if single[row]}
        for row in np.flatnonzero(single & (pool.waves.sum(axis=1) == multiplier) & (pool.shape[i, k] >= 0)):
            if pool.waves[row].argmax() not in have:
                waves[i].add(pool.wave(i, k, int(row)))

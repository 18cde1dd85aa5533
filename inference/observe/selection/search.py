"""A greedy search for the terms that the evidence supports.

Each round scores every candidate against the residuals, adds those whose Bayes factor beats their prior odds, and
drops those that the others have made needless. The fits here are least squares in blocks, with the basis at the
start of each step and not at its midpoint, so that a wave with no effect has a score of mean zero.
"""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from ....common.arrays import Floats, Integers
from ....common.progress import counted
from ...model.basis import Basis, Link
from ...model.families import Order, from_waves, orders
from ..phases import kernels
from ..phases.colour import is_coloured
from ..phases.samples import take_samples
from ..waves import LeftOut
from .candidates import Candidates, candidates
from .evidence import log_bayes_factor
from .screen import PhaseSteps, Screen

ROUNDS, NEW_IN_A_ROUND = 6, 8
BLOCK_CYCLES, MIN_BLOCK, MAX_BLOCKS = 50, 400, 27
FALSE_TERMS = 0.2
"""A shape that the network has not shown yet gets prior odds of this many terms an equation, over all candidates."""
EXTRA_SOURCE = 20
"""Each source beyond the first divides the odds by this, or a locked pair's constant difference would join in."""
CANDIDATES_AT_A_TIME = 2_000_000
MAX_PROBED = 12
"""In a network of up to this size, a pair with no term gets one all the same, and so a test in every window."""

Place = tuple[int, int]


def select_basis(
    phases: Floats, fs: float, names: Sequence[str], order: Order, absent: frozenset[Link]
) -> tuple[Basis, str, LeftOut | None]:
    """A single ``order`` is that of pairs; joint terms get 1."""
    size = len(names)
    pool = candidates(size, orders(order, 3) if np.ndim(order) else (*orders(order, 1), 1, 1), absent)
    blocks, mean_velocity = _blocks(phases, fs, names)
    chosen: list[list[Place]] = [[] for _ in range(size)]
    tried = pool.shape < 0
    residuals = [block.velocity - block.velocity.mean(axis=1, keepdims=True) for block in blocks]
    evidence, level = np.zeros(pool.shape.shape), np.full(pool.shape.shape, np.nan)
    for round_ in range(ROUNDS if blocks else 0):
        # The first terms to be found tell which shapes this network has, and so make more of those likelier.
        needed = _needed_evidence(pool, chosen)
        before, level = level, _noise_level(residuals, pool.frequencies(mean_velocity) / fs)
        changed = np.flatnonzero((level != before).any(axis=(1, 2)))  # A new term changes its equation's residuals.
        at_once = max(CANDIDATES_AT_A_TIME // pool.shape[0].size, 1)
        for start in counted(range(0, len(changed), at_once), f"Choosing terms (round {round_ + 1})"):
            targets = changed[start : start + at_once]
            evidence[targets] = _evidence(pool, blocks, residuals, targets, level)
        gain = np.where(tried, -np.inf, evidence - needed)
        if round_ and gain.max() <= 0:
            break
        for i in np.flatnonzero(gain.max(axis=(1, 2)) > 0).tolist():
            best = np.argsort(-gain[i], axis=None)[:NEW_IN_A_ROUND]
            new = [
                (int(k), int(row))
                for k, row in zip(*np.unravel_index(best, gain[i].shape), strict=True)
                if gain[i, k, row] > 0
            ]
            tried[i, *zip(*new, strict=True)] = True
            chosen[i] = _refit(pool, blocks, residuals, i, chosen[i] + new, level, needed[i])
    waves = [{pool.wave(i, *place) for place in places} for i, places in enumerate(chosen)]
    chosen_count = sum(map(len, waves))
    note = f"{chosen_count} of {np.count_nonzero(pool.shape >= 0):,} candidate waves were chosen by their evidence"
    most = max(pool.sources)
    note += f", from terms with up to {most} source{'s' if most > 1 else ''}. "
    of_target, other = _commonest(pool, chosen)
    rows = _rows_of(pool, other)
    unlinked = [
        np.setdiff1d(
            np.flatnonzero(pool.shape[i, of_target, rows] >= 0),
            [pool.waves[row].argmax() for _, row in places if pool.sources[row] == 1],
        )
        for i, places in enumerate(chosen)
    ]
    if size <= MAX_PROBED:
        probed = [waves[i] | {pool.wave(i, of_target, rows[j]) for j in unlinked[i]} for i in range(size)]
        return from_waves(probed), note + "Each other pair has one wave, so that it can be tested.", None
    left_out = None
    if blocks:
        level = _noise_level(residuals, pool.frequencies(mean_velocity)[:, [of_target]][:, :, rows] / fs)[:, 0]
        excess = level / (np.mean([block.var(axis=1) for block in residuals], axis=0)[:, None] + 1e-20)
        del residuals, evidence
        left_out = Screen(blocks, int(pool.of_target[of_target]), other).tests(waves, unlinked, excess)
    note += "Each other pair was tested with one wave over the whole record, which it keeps if it stands out."
    return from_waves(waves), note, left_out


def _blocks(phases: Floats, fs: float, names: Sequence[str]) -> tuple[list[PhaseSteps], Floats]:
    """Stretches of equal length with no gap, and the mean phase velocities."""
    steps = np.angle(np.exp(1j * np.diff(phases[:2000], axis=0)))
    typical = np.median(np.abs(np.nan_to_num(steps).mean(axis=0)))
    length = int(np.clip(2 * np.pi * BLOCK_CYCLES / max(typical, 1e-9), MIN_BLOCK, max(len(phases), MIN_BLOCK)))
    length = len(phases) // min(max(len(phases) // length, 1), MAX_BLOCKS)
    blocks: list[PhaseSteps] = []
    velocities: list[Floats] = []
    while not blocks and length >= min(MIN_BLOCK, len(phases)):
        for start in range(0, len(phases) - length + 1, length):
            part = phases[start : start + length]
            if np.isfinite(part).all() and (samples := take_samples(part, 1 / fs, names)):
                velocity = samples.velocity + samples.mean_velocity[:, None]
                blocks.append(PhaseSteps(velocity, *kernels.on_circle(part[:-1].T.copy())))
                velocities.append(samples.mean_velocity)
        length //= 2
    return blocks, np.mean(velocities, axis=0) if blocks else np.zeros(len(names))


def _evidence(
    pool: Candidates, blocks: list[PhaseSteps], residuals: list[Floats], targets: Integers, level: Floats
) -> Floats:
    """The log Bayes factor of each candidate of the ``targets``."""
    scores = np.empty((len(blocks), len(targets), *pool.shape.shape[1:]), np.complex64)
    for k, (left, block) in enumerate(zip(residuals, blocks, strict=True)):
        scores[k] = pool.scores(targets, left, block.turns())
    # With equal precisions in all blocks, most of the evidence is the same for every candidate.
    scores /= np.sqrt(level[targets] * residuals[0].shape[1] / 2).astype(np.float32)
    parts = np.array_split(scores, min(scores[0].size // 20_000 + 1, len(targets)), axis=1)  # These fit the cache.
    return np.concatenate([log_bayes_factor(part, np.ones((len(blocks), 1, 1, 1), np.float32)) for part in parts])


def _needed_evidence(pool: Candidates, chosen: list[list[Place]]) -> Floats:
    """The log prior odds against each candidate."""
    offered = np.bincount(pool.shape[pool.shape >= 0], minlength=pool.shape.max() + 1)
    shapes = np.array([pool.shape[i][place] for i, places in enumerate(chosen) for place in places], dtype=np.intp)
    seen = np.maximum(np.bincount(shapes, minlength=len(offered)) - 1, 0)  # One term does not vouch for itself.
    chance = FALSE_TERMS * len(chosen) / offered.sum() + np.minimum(seen / np.maximum(offered, 1), 0.1)
    return -np.log(chance)[pool.shape] + np.log(EXTRA_SOURCE) * np.maximum(pool.sources - 1, 0)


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
    blocks: list[PhaseSteps],
    residuals: list[Floats],
    target: int,
    places: list[Place],
    level: Floats,
    needed: Floats,
) -> list[Place]:
    """Fit one equation, drop the terms that lack evidence given the rest, and update its residuals."""
    waves = np.array([(0,) * pool.waves.shape[1], *(pool.wave(target, *place) for place in places)], dtype=np.intp)
    designs = [block.design(waves) for block in blocks]
    G = np.array([P @ P.T for P in designs]) + 1e-6 * designs[0].shape[1] * np.eye(2 * len(waves) - 1)
    rates = [block.velocity[target] - block.velocity[target].mean() for block in blocks]
    B = np.array([P @ rate for P, rate in zip(designs, rates, strict=True)])
    kept = list(range(len(places)))
    while True:
        columns = [0, *(2 * k + part for k in kept for part in (1, 2))]
        inverse = np.linalg.inv(G[:, columns][:, :, columns])
        fit = np.einsum("bij,bj->bi", inverse, B[:, columns])
        if not kept:
            break
        # Each wave's own 2 × 2 precision. Locked phases fix one of its two directions far better than the other.
        precisions = np.linalg.inv(
            np.stack([inverse[:, k : k + 2, k : k + 2] for k in range(1, len(columns), 2)], axis=1)
        )
        precisions /= np.array([level[target][places[k]] for k in kept])[:, None, None]
        scores = np.einsum("bkij,bkj->bki", precisions, fit[:, 1:].reshape(len(blocks), -1, 2))
        evidence = log_bayes_factor(scores @ [1, 1j], np.linalg.eigvalsh(precisions)[..., 1])
        gain = evidence - [needed[places[k]] for k in kept]
        if gain.min() > 0:
            break
        del kept[gain.argmin()]
    for residual, rate, P, c in zip(residuals, rates, designs, fit, strict=True):
        residual[target] = rate - c @ P[columns]
    return [places[k] for k in kept]


def _commonest(pool: Candidates, chosen: list[list[Place]]) -> tuple[int, int]:
    """A pair's commonest wave, or else their difference: its place in ``of_target``, and the source's multiple."""
    single = pool.sources == 1
    used = Counter((k, int(pool.waves[row].sum())) for places in chosen for k, row in places if single[row])
    return used.most_common(1)[0][0] if used else (len(pool.of_target) // 2 - 1, 1)


def _rows_of(pool: Candidates, multiplier: int) -> list[int]:
    """For each source, the row of ``waves`` that holds it alone with this multiplier."""
    return np.flatnonzero((pool.sources == 1) & (pool.waves.sum(axis=1) == multiplier)).tolist()

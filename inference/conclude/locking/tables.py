"""The locking of pairs, window by window."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from ....common.arrays import Floats
from ....common.checks import InputError
from ....common.progress import counted
from ....common.threads import one_thread
from ...model.basis import Basis
from ...model.flags import Flag
from ...model.ratios import RatioChoice, Resonance, resonances
from ...observe.windows import WindowResult
from .probability import Locking, PairModel

VERDICTS = ["locked", "supported", "locked_at_mean"]
COLUMNS = ["time", "a", "b", "ratio", "p_sync", "p_sync_error", *VERDICTS, "undefined", "flags"]
WEAK_EVIDENCE = 0.01
MAX_UNDEFINED = 0.2
NO_FORCE = 0.1
"""Noise that is not white can pass for a pull in the terms. A p-value of the gains above this then overrules them."""
SYNC_FLAGS = Flag.WEAK_EVIDENCE | Flag.NO_MAP | Flag.COPY | Flag.ONE_CHANNEL


class LockingEvidence(NamedTuple):
    """What `Gains.restoring` says of a pair, its p-value against shuffled trials, and whether it holds a drive.

    ``doubts`` are the flags of its links that give another cause for their terms. Those terms ``are_chance`` if they
    had to beat the source moved in time, and did not.
    """

    restoring: float
    is_plain: bool
    flags: Flag
    shuffled: float
    has_drive: bool
    doubts: Flag
    are_chance: bool


def pair_models(basis: Basis, names: Sequence[str], ratios: RatioChoice | None) -> list[PairModel]:
    """With no ``ratios``, a scan over every ratio whose resonant term the basis holds."""
    if ratios is None:
        resonant = set()
        for wave in basis.waves.tolist():
            used = [i for i, k in enumerate(wave) if k]
            if len(used) == 2 and wave[used[1]] < 0:
                n, m = wave[used[0]], -wave[used[1]]
                resonant.add(Resonance(used[0], used[1], n // math.gcd(n, m), m // math.gcd(n, m)))
        return [model for at in sorted(resonant) if (model := PairModel(basis, at)).is_held]
    models = [PairModel(basis, at) for at in resonances(ratios, names)]
    for model in models:
        if not model.is_held:
            at = model.resonance
            raise InputError(
                f"the basis has no term for {at.ratio} locking of {names[at.a]} and {names[at.b]}; "
                f"pass ratios=[{at.ratio!r}] to infer"
            )
    return models


@one_thread()
def sync_table(
    models: list[PairModel],
    names: Sequence[str],
    times: Floats,
    results: list[WindowResult],
    samples: int,
    seed: int,
    evidence: Callable[[int, Resonance], LockingEvidence],
) -> tuple[pd.DataFrame, list[Flag]]:
    """The table, and the flags that its rows add to those of their windows."""
    rows, flags = [], []
    for row, (time, result) in enumerate(zip(times.tolist(), counted(results, "Testing for locking"), strict=True)):
        for model in models:
            at, members = model.resonance, model.members
            # A seed for each window and ratio gives the same result whichever others are asked for.
            rng = np.random.default_rng([seed, round(time * 1e6), *at])
            covariance = (result.dynamics_covariance or result.covariance).take(members)
            sampled = model.locking(result.dynamics[members], covariance, result.anchor, samples, rng)
            locked, row_flags = _verdict(model, result, sampled, evidence(row, at))
            flags.append(row_flags)
            verdicts = (locked, locked and not flags[-1] & (SYNC_FLAGS | Flag.SWEEP), sampled.at_mean == 1)
            key = (time, names[at.a], names[at.b], at.ratio)
            rows.append((*key, sampled.p_sync, sampled.error, *verdicts, sampled.undefined, flags[-1].text))
    return pd.DataFrame(rows, columns=COLUMNS).astype(dict.fromkeys(VERDICTS, bool)), [f & SYNC_FLAGS for f in flags]


def _verdict(model: PairModel, result: WindowResult, sampled: Locking, evidence: LockingEvidence) -> tuple[bool, Flag]:
    """Whether the pair is locked, and the flags of its row."""
    at = model.resonance
    # Locked phases are always unidentifiable, and the verdict holds all the same.
    window = result.flags[at.a] | result.flags[at.b]
    flags = window & ~Flag.UNIDENTIFIABLE | evidence.flags | evidence.doubts
    if evidence.is_plain and evidence.shuffled <= 0.05:
        return True, flags & ~Flag.SWEEP
    locked = sampled.at_mean == 1 if math.isnan(sampled.p_sync) else sampled.p_sync > 0.5
    # Beside a drive, any smooth wandering of a phase that stays near it passes for a pull too.
    is_refuted = (Flag.CORRELATED_RESIDUALS in window and evidence.restoring > NO_FORCE) or (
        evidence.has_drive and Flag.UNIDENTIFIABLE in window
    )
    has_force = evidence.restoring <= WEAK_EVIDENCE or (
        not (is_refuted or evidence.doubts or evidence.are_chance) and _is_pulled(model, result)
    )
    if locked and not (has_force and evidence.shuffled <= 0.05):
        flags |= Flag.WEAK_EVIDENCE
    if sampled.undefined > MAX_UNDEFINED or (not flags & (Flag.MISSING | Flag.FAILED) and math.isnan(sampled.at_mean)):
        flags |= Flag.NO_MAP
    return locked, flags


def _is_pulled(model: PairModel, result: WindowResult) -> bool:
    """Under ``auto`` it is judged on the reported terms, since a free fit finds a pull in any slow wandering."""
    mean = result.mean if result.paths else result.dynamics
    return model.resonance_p(mean[model.members], result.covariance.take(model.members)) <= WEAK_EVIDENCE


def map_table(model: PairModel, result: WindowResult, points: int) -> pd.DataFrame:
    """M(ψ) at the posterior mean, over 4π about the observed ψ."""
    at = model.resonance
    offsets = np.linspace(-2 * np.pi, 2 * np.pi, points)
    shift = model.flow(np.tile(result.dynamics[model.members], (points, 1)), result.anchor).advance(offsets)[0]
    psi = offsets + np.angle(np.exp(1j * (at.n * result.anchor[at.a] - at.m * result.anchor[at.b])))
    return pd.DataFrame({"psi": psi, "next_psi": psi + shift})

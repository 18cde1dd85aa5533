"""Given phases that are mere angles, such as that of two variables, and so advance unevenly round their cycle.

A phase equation may have terms in the own phase too. But those are few and leave the noise even, whereas an angle
stretches the noise with the phase, or needs many harmonics. The constant of such an equation is no natural frequency.
"""

from collections.abc import Collection

import numpy as np

from ...common.arrays import Floats
from ..model.turns import unwrapped
from ..rhythm.protophase import true_phase
from .selection.harmonics import harmonics, phase_steps

UNEVEN = 0.05
"""The standard deviation of the speed round the cycle over its mean, below which a phase is left as it is."""
HIGHER = 0.02
"""The size that a harmonic beyond the usual order must have, over the mean speed."""
STRETCHED = 0.25
"""The least power of the speed by which the noise of an angle grows. It is 0 in a phase equation."""
JUDGED, PARTNERS, HARMONICS = 20_000, 4, 32
"""So many samples are judged, beside so many other phases that might explain them. The transform has so many terms."""


def made_even(phases: Floats, drivers: Collection[int]) -> tuple[Floats, list[int]]:
    """The phases with each protophase transformed to one that advances evenly, and the places of those."""
    places = [i for i in range(phases.shape[1]) if i not in drivers and _is_protophase(phases, i)]
    even = phases.copy() if places else phases
    for i in places:
        known = np.isfinite(angle := unwrapped(phases[:, i]))
        even[known, i] = true_phase(np.nan_to_num(angle), known, HARMONICS)[known]
    return even, places


def _is_protophase(phases: Floats, target: int) -> bool:
    steps, middles, _ = phase_steps(phases[:JUDGED], target, target)
    if (known := np.isfinite(steps)).sum() < 100 or abs(steps[known].sum()) < 10 * np.pi:
        return False
    steps, turn = steps[known] / steps[known].mean(), np.exp(1j * middles[known])
    if np.sqrt(2) * np.linalg.norm(np.cumprod(np.tile(turn, (4, 1)), axis=0).mean(axis=1)) < UNEVEN:
        return False
    partners = [i for i in range(phases.shape[1]) if i != target][:PARTNERS] or [target]
    by_partner = [harmonics(*phase_steps(phases[:JUDGED], target, i)).of_coupling(False) for i in partners]
    mean = abs(np.nanmean(phase_steps(phases[:JUDGED], target, target)[0]))
    if all((own.taken & (own.sizes > HIGHER * mean)).any() for own in by_partner):
        return True
    design = np.column_stack([np.ones(len(turn)), *(part(turn**k) for k in (1, 2) for part in (np.real, np.imag))])
    speed = design @ np.linalg.lstsq(design, steps)[0]
    noise = np.diff(steps - speed)
    is_rough = np.median(np.abs(noise)) > max(np.median(np.abs(steps - speed)), 1e-3) and speed.min() > 0
    return bool(
        is_rough and np.polyfit(np.log(speed[1:] * speed[:-1]) / 2, np.log(np.abs(noise) + 1e-9), 1)[0] > STRETCHED
    )

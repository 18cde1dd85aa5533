"""Given phases that are mere angles, such as that of two variables, and so advance unevenly round their cycle.

A phase equation may have terms in the own phase too. But those are few and leave the noise even, whereas an angle
stretches the noise with the phase, or needs many harmonics. The constant of such an equation is no natural frequency.
"""

from collections.abc import Collection

import numpy as np

from ...common.arrays import Floats
from ...common.sharing import shared
from ..model.settings import PAPER_ORDER
from ..model.turns import steps_of, unwrapped
from ..rhythm.protophase import true_phase
from .phases.kernels import on_circle
from .selection.harmonics import harmonics, phase_steps

UNEVEN = 0.05
"""The standard deviation of the speed round the cycle over its mean, below which a phase is left as it is."""
HIGHER = 0.02
"""The size that a harmonic beyond the usual order must have, over the mean speed."""
STRETCHED = 0.25
"""The least power of the speed by which the noise of an angle grows. It is 0 in a phase equation."""
JUDGED, SAMPLES_A_CYCLE, PARTNERS = 20_000, 100, 4
"""So many samples are judged, at this density, beside so many other phases that might explain them."""
HARMONICS = 32
"""Of the transform, which must undo the jumps of a relaxation oscillator."""


def made_even(phases: Floats, drivers: Collection[int]) -> tuple[Floats, list[int]]:
    """The phases with each protophase transformed to one that advances evenly, and the places of those."""
    own = tuple(i for i in range(phases.shape[1]) if i not in drivers)
    places = shared(lambda: [i for i in own if _is_protophase(phases, i)], phases, made_even, own)
    even = phases.copy() if places else phases
    for i in places:
        known = np.isfinite(angle := unwrapped(phases[:, i]))
        even[known, i] = true_phase(np.nan_to_num(angle), known, HARMONICS)[known]
    return even, places


def _is_protophase(phases: Floats, target: int) -> bool:
    judged = _judged(phases, target)
    steps, middles, _ = phase_steps(judged, target, target)
    if (known := np.isfinite(steps)).sum() < 100 or abs(steps[known].sum()) < 10 * np.pi:
        return False
    mean, (cos, sin) = steps[known].mean(), on_circle(np.outer(np.arange(1, 5), middles[known]))
    if np.sqrt(2) * np.linalg.norm([cos.mean(axis=1), sin.mean(axis=1)]) < UNEVEN:
        return False
    partners = [i for i in range(phases.shape[1]) if i != target][:PARTNERS] or [target]
    by_partner = (harmonics(*phase_steps(judged, target, i)).of_coupling(False) for i in partners)
    has_harmonics = all((own.taken & (own.sizes > HIGHER * abs(mean))).any() for own in by_partner)
    return has_harmonics or _stretches_its_noise(steps[known] / mean, [*cos[:PAPER_ORDER], *sin[:PAPER_ORDER]])


def _judged(phases: Floats, target: int) -> Floats:
    """From the first sample at which the target is known, and at no more than about `SAMPLES_A_CYCLE`."""
    phases = phases[np.isfinite(phases[:, target]).argmax() :]
    steps = steps_of(phases[:JUDGED, target])
    turn = abs(float(np.nansum(steps))) / max(np.count_nonzero(np.isfinite(steps)), 1) / (2 * np.pi)
    return phases[:: int(np.clip(1 / (turn * SAMPLES_A_CYCLE + 1e-9), 1, len(phases) // 100 + 1))][:JUDGED]


def _stretches_its_noise(steps: Floats, waves: list[Floats]) -> bool:
    """``steps`` have a mean of 1, and ``waves`` are the first harmonics of the phase at each."""
    design = np.vstack([np.ones(len(steps)), *waves]).T
    speed = design @ np.linalg.lstsq(design, steps)[0]
    noise = np.abs(np.diff(steps - speed))
    if speed.min() <= 0 or np.median(noise) <= max(np.median(np.abs(steps - speed)), 1e-3):
        return False  # What is left is smooth, and no noise.
    return bool(np.polyfit(np.log(speed[1:] * speed[:-1]) / 2, np.log(noise + 1e-9), 1)[0] > STRETCHED)

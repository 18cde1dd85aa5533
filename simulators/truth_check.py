"""A truth that was derived or written, against what the simulated phases do.

The phases' steps, less what the truth predicts, are regressed on the terms of a phase model. What those explain is
how far the truth is off. That is measured in a run with a hundredth of the noise, and beyond chance in the run itself.
"""

import itertools
from dataclasses import dataclass

import numpy as np
from scipy.special import chdtri

from ..common.arrays import Floats
from .integrators import IntegratorName
from .simulation import Simulation
from .systems.reduced import ReducedSystem
from .trajectory import Sampling, trajectory
from .truth import Truth

QUIET, QUIET_CYCLES, MOST_STEPS = 0.01, 200, 20_000
BRIEF_RUNS, BRIEF_CYCLES = 32, 3
CHANCE = 1e-4
ORDER, EVERY_PAIR = 2, 5
"""Of the terms that are sought. In a larger network than that, they are sought only along the true links."""
TOLERATED, OF_FREQUENCY = 0.15, 0.002
"""The share of the strongest coupling, or else of the frequency, by which a truth may be off with no warning."""


@dataclass(frozen=True)
class TruthCheck:
    """``error`` is in rad/s, on the scale of a strength. It is NaN if there is no phase model to check."""

    error: float
    is_doubtful: bool
    note: str


def check_truth(run: Simulation, sampling: Sampling, scheme: IntegratorName) -> TruthCheck | None:
    """None for a system whose truth is exact by its construction."""
    if not (system := run.system).is_checked:
        return None
    places = np.arange(0, sampling.samples - 1, sampling.samples // MOST_STEPS + 1)
    truth = system.truth(sampling.times[[*places, -1]])  # With the last, it mostly has the knots of the run.
    if truth.lacking:
        return TruthCheck(np.nan, False, f"The truth holds the links alone, since {truth.lacking}.")
    phases = system.true_phases(run.states, sampling.times) if system.measures_otherwise else run.phases
    if lost := int(np.isnan(phases).any(axis=1).sum()):
        return TruthCheck(np.inf, True, f"In {lost} samples a state has no phase, as when it has left its cycle.")
    sde, slowest = system.sde(), max(float(np.abs(truth.omega).mean(axis=0).min()), 1e-12)
    if not len(sde.varying):
        duration = min(sampling.duration, QUIET_CYCLES * 2 * np.pi / slowest)
        sampling = sampling.model_copy(update={"duration": max(duration, 2 / sampling.fs)})
    quiet = system.true_phases(
        trajectory(sde, run.states[0], sampling, np.random.SeedSequence(0), scheme, QUIET), sampling.times
    )
    of_force = _departure(quiet, places[places < len(quiet) - 1], run.fs, truth, 1.0)
    if isinstance(system, ReducedSystem):
        of_force = max(of_force, _departure_from_afar(system, truth, sampling, slowest, scheme))
    return _judged(of_force, _departure(phases, places, run.fs, truth, CHANCE), truth, slowest)


def _departure_from_afar(
    system: ReducedSystem, truth: Truth, sampling: Sampling, slowest: float, scheme: IntegratorName
) -> float:
    """A strong force locks the phases, which then show it at one difference only. Brief runs start from all others."""
    forces = [values**2 for (target, term), values in truth.coefficients.items() if term.sources(target)]
    time, seed = float(truth.times[np.argmax(sum(forces))]), np.random.SeedSequence(0)
    brief = sampling.model_copy(update={"duration": BRIEF_CYCLES * 2 * np.pi / slowest + 2 / sampling.fs, "burn_in": 0})
    starts = np.random.default_rng(seed).uniform(0, 2 * np.pi, (BRIEF_RUNS, system.size))
    sde = system.sde().frozen(time)
    states = np.vstack([trajectory(sde, system.state_at(start), brief, seed, scheme, 0) for start in starts])
    places = np.flatnonzero(np.arange(1, len(states) + 1) % brief.samples)[:: len(states) // MOST_STEPS + 1]
    phases = system.true_phases(states, times := np.full(len(states), time))
    return _departure(phases, places, sampling.fs, system.truth(times[places]), 1.0)


def _judged(of_force: float, of_noise: float, truth: Truth, frequency: float) -> TruthCheck:
    error, strength = max(of_force, of_noise), _strongest(truth)
    share = f"{error / frequency:.2%} of the rate"
    if error < strength:
        share = f"{error / strength:.0%} of the strongest coupling"
    note = f"The simulated phases depart from the true phase model by {error:.2g} rad/s, which is {share}."
    if error <= (tolerated := max(TOLERATED * strength, OF_FREQUENCY * frequency)):
        return TruthCheck(error, False, note)
    if of_force <= tolerated:
        cause = "The noise is too strong for that model"
    elif truth.is_written:
        cause = "The truth that you wrote does not fit them"
    else:
        cause = "A force is too strong or has several sources, a cycle changes too fast, or the substeps are too few"
    return TruthCheck(error, True, f"{note} {cause}, so do not trust the scores of strengths and rates.")


def _strongest(truth: Truth) -> float:
    squares: dict[object, float] = {}
    for (target, term), values in truth.coefficients.items():
        if sources := term.sources(target):
            squares[sources, target] = squares.get((sources, target), 0) + float(np.mean(values**2))
    return max(squares.values(), default=0) ** 0.5


def _departure(phases: Floats, places: np.ndarray, fs: float, truth: Truth, level: float) -> float:
    """Of the worst equation, from the steps that start at ``places``, less what chance gives at that ``level``."""
    size, count = phases.shape[1], len(places)
    # The middle of each step as it was foreseen, since the true one holds that step's noise.
    halves = truth.omega[:count] / fs / 2
    middles, rates, largest = phases[places] + halves, (phases[places + 1] - phases[places]) * fs, 0.0
    for target in range(size):
        terms = {term: values[:count] for (i, term), values in truth.coefficients.items() if i == target}
        predicted = np.zeros(count)
        for term, values in terms.items():
            wave = np.cos(middles @ term.wave - np.pi / 2 * (term.function == "sin"))
            predicted += values * wave * np.sinc(halves @ term.wave / np.pi)
        linked = {source for term in terms for source in term.sources(target)}
        angles = middles @ _waves(target, set(range(size)) - {target} if size <= EVERY_PAIR else linked, size).T
        design = np.column_stack([np.ones(count), predicted, np.sin(angles), np.cos(angles)])
        largest = max(largest, _explained(design, rates[:, target] - predicted, level))
    return largest


def _waves(target: int, sources: set[int], size: int) -> Floats:
    own, multiples = np.eye(size)[target], range(1, ORDER + 1)
    pairs = itertools.product(sources, multiples, range(-ORDER, ORDER + 1))
    return np.array([k * own for k in multiples] + [j * np.eye(size)[source] + k * own for source, j, k in pairs])


def _explained(design: Floats, rest: Floats, level: float) -> float:
    """The amplitude of a sine with the power that the design explains beyond chance. The noise may be uneven."""
    if (known := np.isfinite(rest + design.sum(axis=1))).sum() < 2 * design.shape[1]:
        return 0.0
    axes, sizes, _ = np.linalg.svd(design[known], full_matrices=False)
    axes, rest = axes[:, sizes > 1e-6 * sizes[0]], rest[known]
    fitted = axes @ (along := axes.T @ rest)
    scatter = (axes * (rest - fitted)[:, None] ** 2).T @ axes * len(rest) / (len(rest) - len(along))
    mean, square = np.trace(scatter) + 1e-300, np.sum(scatter**2) + 1e-300
    chance = square / mean * chdtri(mean**2 / square + 1e-9, level)  # Satterthwaite's approximation.
    return float(np.sqrt(2 * max(along @ along - chance, 0) / len(rest)))

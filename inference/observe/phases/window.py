"""One window from samples to a flagged result."""

from dataclasses import dataclass, replace

import numpy as np

from ....common.arrays import Floats
from ...model.basis import Basis, Link
from ...model.flags import Flag
from ...model.turns import turns
from ..windows import Blocks, WindowResult, no_result
from . import colour
from .linear import invert
from .posterior import Gaussian, Posterior, solve
from .samples import Samples
from .sums import WindowSums, window_sums
from .sweep import find_sweep

MAX_COLLINEARITY = 10.0
"""Above this, a coefficient's variance is ten times what evenly spread phases would give."""
MIN_TURNS = 6
"""That a term must make in a window of filtered phases to be tested."""
MAX_EXCESS_KURTOSIS = 6.0
"""Of the residuals of a filtered phase, for a term that holds it once. One that holds it twice bears an eighth."""
SINGULAR = 1e10
MAX_STEP_VARIANCE = 0.1
"""In rad². The midpoint likelihood is exact only as E·h goes to zero."""


@dataclass(frozen=True)
class Prepared:
    """All that a window's fit needs and no prior changes. The samples are ``steadied`` if a sweep was taken out."""

    sums: WindowSums
    collinearity: Floats
    worst: list[float]
    """The highest collinearity in each equation."""
    flags: Flag
    steadied: Samples | None

    def by_equation(self, more: Flag) -> tuple[Flag, ...]:
        flags = self.flags | more
        return tuple(flags | Flag.UNIDENTIFIABLE if value > MAX_COLLINEARITY else flags for value in self.worst)


def prepared(samples: Samples, basis: Basis, means_only: bool, may_sweep: bool) -> Prepared:
    """A sweep of the rate is fitted if the frequency ``may_sweep``. If not, it is flagged and nothing is tested,
    and the means are the paper's whatever the noise.
    """
    sums, steadied = window_sums(samples, basis), None
    sweep = None if means_only else find_sweep(samples, sums, basis)
    if sweep and may_sweep:
        steadied, sums, sweep = sweep.samples, sweep.sums, None
    flags = sampling_flags(samples, basis) | (Flag.SWEEP if sweep else Flag(0))
    collinearity = variance_inflation(sums, basis)
    return Prepared(sums, collinearity, np.maximum.reduceat(collinearity, basis.constants).tolist(), flags, steadied)


def infer_window(
    samples: Samples, ready: Prepared, basis: Basis, prior: Gaussian | None, means_only: bool, may_sweep: bool
) -> tuple[WindowResult, Posterior | None]:
    """The result to report, and the posterior to propagate."""
    samples, sums, collinearity = ready.steadied or samples, ready.sums, ready.collinearity
    posterior = solve(sums, basis, prior, max(ready.worst) > SINGULAR)
    if posterior is None:
        failed = no_result(basis, Flag(0))
        return replace(
            failed, mean_velocity=sums.mean_velocity, collinearity=collinearity, flags=ready.by_equation(Flag.FAILED)
        ), None
    covariance, left = posterior.covariance, None
    flags = noise_flags(posterior.noise.diagonal().tolist(), sums.h, sums.mean_square.tolist())
    if Flag.NOISELESS in flags or means_only:
        covariance = np.full_like(covariance, np.nan)
    else:
        if colour.is_coloured(colour.residuals(samples, basis, posterior.mean, colour.TESTED), basis.longest):
            left, flags = colour.residuals(samples, basis, posterior.mean), flags | Flag.CORRELATED_RESIDUALS
        posterior = colour.corrected(posterior, prior, samples, sums, basis, left)
    mean = dynamics = posterior.mean
    if correction := posterior.correction:
        dynamics, covariance = mean + correction.mean, covariance + correction.covariance
    if left is not None and may_sweep:
        # Measurement noise never moves the phase, and the D term that pays for it would make a pull out of nothing.
        mean = np.where(((left[:, 1:] * left[:, :-1]).sum(axis=1) < 0)[basis.equation], dynamics, mean)
    freedom, sweeps = np.maximum(sums.count - np.bincount(basis.equation), 1.0), Flag.SWEEP in ready.flags
    result = WindowResult(
        mean=mean,
        covariance=Blocks((covariance,)),
        noise=posterior.noise,
        mean_velocity=sums.mean_velocity,
        collinearity=collinearity,
        flags=ready.by_equation(flags),
        dynamics=dynamics,
        anchor=samples.anchor,
        freedom=freedom,
        noise_bias=freedom / sums.count,
        untested=np.full(len(mean), sweeps),
    )
    return result if left is None or sweeps else _with_testable_terms(result, samples, sums, basis, left), posterior


def _with_testable_terms(
    result: WindowResult, samples: Samples, sums: WindowSums, basis: Basis, left: Floats
) -> WindowResult:
    """The spectrum of the smooth residuals ``left`` gives the error of most terms, but not of two kinds.

    A term that hardly turns fits the residual, and leaves nothing of it from which to judge the noise. And where a
    phase jumps, the terms that hold it jump at the very moments at which the residual is largest.
    """
    waves, targets = basis.waves[(basis.column + 1) // 2], np.array(basis.targets)[basis.equation]
    rates, target_rates = waves @ samples.every_velocity, samples.every_velocity[targets]
    # A phase drawn straight from event to event has one value a cycle, to which a multiple of its own rate looks still.
    straight = (np.abs(np.diff(samples.velocity)) < 1e-7 * np.abs(samples.mean_velocity)[:, None]).mean(axis=1) > 0.3
    rates -= np.where(
        straight[basis.equation], target_rates * np.rint(rates / np.where(target_rates, target_rates, 1)), 0
    )
    slow = np.abs(rates) * samples.h * sums.count < 2 * np.pi * MIN_TURNS
    means = np.append(0, np.hypot(sums.G[0, 1::2], sums.G[0, 2::2]) / sums.count)
    uneven = np.flatnonzero(~slow & (means[(basis.column + 1) // 2] > 2 / (np.pi * MIN_TURNS)))
    # A strong coupling makes a term turn unevenly. It is slow only if it halts, as a sweep can make it.
    if len(uneven):
        phases = np.unwrap(np.arctan2(samples.sin, samples.cos)).T
        parts = turns(phases, waves[uneven], max(len(phases) // (2 * MIN_TURNS), 1))
        slow[uneven] = parts.min(axis=0) < parts.mean(axis=0) / 4
    kurtosis = (left**4).mean(axis=1) / ((left**2).mean(axis=1) ** 2 + 1e-300)
    multiples = np.abs(waves[np.arange(len(waves)), targets])
    jumpy = (kurtosis[basis.equation] - 3) * multiples**3 > MAX_EXCESS_KURTOSIS
    doubts: dict[Link, dict[Flag, float]] = {}
    for flag, marked in ((Flag.SLOW, slow), (Flag.JUMPS, jumpy)):
        for k in np.flatnonzero(marked).tolist():
            if sources := basis.terms[k].sources(targets[k]):
                doubts.setdefault((sources, int(targets[k])), {})[flag] = np.inf
    # The correction for slow noise matters only to a term that stands nearly still, and biases the others.
    still = any(Flag.SLOW in doubt for doubt in doubts.values())
    return replace(result, untested=slow | jumpy, doubts=doubts, dynamics=result.dynamics if still else result.mean)


def variance_inflation(sums: WindowSums, basis: Basis) -> Floats:
    """Of each coefficient: 1 when the phases fill the torus evenly."""
    inflations = []
    for columns in basis.column_sets:
        inverse = invert(sums.G.take(columns, 0).take(columns, 1))
        variances = np.full(len(columns), np.inf) if inverse is None else inverse.diagonal()
        inflations.append(variances * np.where(columns, 0.5, 1.0) * sums.count)
    return np.concatenate([inflations[i] for i in basis.column_set_of])


def noise_flags(intensities: list[float], h: float, mean_squares: list[float]) -> Flag:
    flags = Flag.UNDERSAMPLED if max(intensities) * h > MAX_STEP_VARIANCE else Flag(0)
    # What is left of noiseless phases is discretisation error, which a test would take for signal.
    is_noiseless = any(
        E * h <= 1e-8 * h**2 * square + 1e-28 for E, square in zip(intensities, mean_squares, strict=True)
    )
    return flags | Flag.NOISELESS if is_noiseless else flags


def sampling_flags(samples: Samples, basis: Basis) -> Flag:
    flags, count = Flag.GAPS if samples.places is not None else Flag(0), samples.velocity.shape[1]
    cycles = [velocity * samples.h * count / (2 * np.pi) for velocity in samples.mean_velocity.tolist()]
    if min(map(abs, cycles)) < 2 or count < 10 * basis.longest:
        flags |= Flag.SHORT
    if max(map(abs, (basis.waves @ samples.every_velocity).tolist())) * samples.h > np.pi:
        flags |= Flag.UNDERSAMPLED
    if min(cycles) <= -2:
        flags |= Flag.BACKWARD
    return flags

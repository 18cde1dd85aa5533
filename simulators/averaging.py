"""The true coupling functions of limit cycles: their exact phase drift, averaged over the amplitudes.

The drift of a phase depends on the amplitudes, which coupling and noise move away from 1. The coupling
function is the mean of the exact drift at given phases. It is measured on long runs with frozen parameters,
as a Fourier series fitted to the drift itself, which holds no dynamical noise. Runs are made at a few
parameter values that span the schedules, and interpolated between. The result is within about 2%.
"""

import itertools
from collections.abc import Sequence
from typing import Protocol

import numpy as np

from ..common.arrays import Floats, Integers
from .reduction.knots import spread_out
from .schedules import evaluate
from .sde import Sde
from .systems.base import on_unit_circle
from .trajectory import Sampling, trajectory
from .truth import Truth, add_term, uncoupled_series

Shape = dict[tuple[str, tuple[int, ...]], Floats]

TOTAL_SECONDS = 24_000
MAX_STEPS = 10_000_000
"""Above about 5 Hz this shortens the runs, and the truth is less exact."""
RADIANS_A_STEP = 0.08
UNVISITED_SHARE = 0.01
"""Locked phases leave most of the torus unvisited. This share of the samples is given random phases, so that
there the function is the drift at the amplitudes that do occur."""


class Link(Protocol):
    @property
    def involved(self) -> list[int]: ...

    def phase_drift(self, amplitudes: Floats, phases: Floats, time: float) -> Floats: ...


def averaged_truth(
    sde: Sde,
    omega: Floats,
    links: Sequence[Link],
    sizes: Sequence[tuple[tuple[int, ...], int, Floats]],
    times: Floats,
    shear: float = 0.0,
) -> Truth:
    """``sizes`` is what `System.links` gives. States are (x, y) pairs, with the phase arg z − shear · ln|z|."""
    size = omega.shape[1]
    series = uncoupled_series(omega)
    shapes = _shapes(sde, size, links, times, np.abs(omega).max(), shear)
    for (_, target, strength), shape in zip(sizes, shapes, strict=True):
        for (function, wave), values in shape.items():
            add_term(series, target - 1, function, wave, strength * values)
    return Truth(times, omega, series, None)


def _shapes(sde: Sde, size: int, links: Sequence[Link], times: Floats, fastest: float, shear: float) -> list[Shape]:
    """For each link, its Fourier coefficients at ``times`` for unit strength."""
    from scipy.interpolate import RBFInterpolator  # Slow to import, and only this needs it.

    if not links:
        return []
    parameters = evaluate(sde.schedules, times)
    spans = np.ptp(parameters, axis=0)
    points = parameters / np.where(spans > 0, spans, np.inf)
    knots = spread_out(points)
    substeps = 32
    fs = max(fastest, 1.0) / RADIANS_A_STEP / substeps
    sampling = Sampling(duration=min(TOTAL_SECONDS, MAX_STEPS / fs / substeps) / len(knots), fs=fs, substeps=substeps)
    waves = [_waves(link.involved, size) for link in links]
    fits = [_fit(sde, shear, sampling, links, waves, float(times[knot]), int(knot)) for knot in knots]
    shapes = []
    for link_waves, at_knots in zip(waves, zip(*fits, strict=True), strict=True):
        values = RBFInterpolator(points[knots], np.array(at_knots), kernel="linear")(points)
        terms = [("cos", tuple(wave)) for wave in link_waves.tolist()] + [
            ("sin", tuple(w)) for w in link_waves[1:].tolist()
        ]
        shapes.append(dict(zip(terms, values.T, strict=True)))
    return shapes


def _waves(involved: list[int], size: int) -> Integers:
    """The zero wave, then each wave up to sign: to order 3 for a pair, and 2 for more."""
    order = 3 if len(involved) == 2 else 2
    axes = [range(-order, order + 1) if i in involved else [0] for i in range(size)]
    waves = np.array(list(itertools.product(*axes)))
    return waves[len(waves) // 2 :]


def _fit(
    sde: Sde,
    shear: float,
    sampling: Sampling,
    links: Sequence[Link],
    waves: list[Integers],
    time: float,
    seed: int,
) -> list[Floats]:
    start = on_unit_circle(np.arange(waves[0].shape[1], dtype=float))
    states = trajectory(sde.frozen(time), start, sampling, np.random.SeedSequence([0, seed]), "numba")
    z = states[:, ::2] + 1j * states[:, 1::2]
    amplitudes, phases = np.abs(z), np.angle(z) - shear * np.log(np.abs(z))
    moved = phases[:: round(1 / UNVISITED_SHARE)]
    moved[:] = np.random.default_rng([1, seed]).uniform(0, 2 * np.pi, moved.shape)
    fits = []
    for link, link_waves in zip(links, waves, strict=True):
        angles = (phases @ link_waves.T).astype(np.float32)  # Ample for 2%, and several times faster.
        design = np.hstack([np.cos(angles), np.sin(angles[:, 1:])], dtype=float)
        drift = link.phase_drift(amplitudes, phases, time)
        fits.append(np.linalg.lstsq(design.T @ design, design.T @ drift, rcond=1e-9)[0])
    return fits

"""The least error that any method can have on a run of phase oscillators.

It is that of an estimator which is told the true terms, the noise and the law of every course. For a constant that is
the Cramér–Rao bound, and for an Ornstein–Uhlenbeck course the error of Kalman's smoother. Both are the posterior
variance of one linear Gaussian model, with a flat prior for each constant.
"""

import itertools

import numpy as np

from ..common.arrays import Floats
from ..common.terms import Term
from .measures import Values
from .random_schedules import OrnsteinUhlenbeck
from .schedules import evaluate
from .simulation import Simulation
from .systems.phase import PhaseOscillators

CELLS_A_MEMORY, MOST_UNKNOWNS = 10, 3000
"""A course is taken as constant within a cell of the grid, which must therefore be short."""


def least_errors(run: Simulation, times: Floats) -> dict[str, Values]:
    """Standard errors of ``least_frequency`` in Hz and of ``least_strength``, at evenly spaced ``times``.

    There are none where the phase model is not exact, or where a parameter takes another kind of course.
    """
    system, step = run.system, 2 * times[0]
    if type(system) is not PhaseOscillators or np.linalg.eigvalsh(system.noise_matrix)[0] <= 0:
        return {}
    unknowns = [(i, Term("cos", (0,) * system.size), rate) for i, rate in enumerate(system.omega_schedules)]
    for term, function in itertools.product(system.couplings, ("sin", "cos")):
        wave = tuple(term.phases.get(i + 1, 0) for i in range(system.size))
        unknowns += [(term.target - 1, Term(function, wave), law)] if (law := getattr(term, function)) else []
    targets, terms, laws = zip(*unknowns, strict=True)
    wanders = [
        isinstance(law, OrnsteinUhlenbeck) and law.sd > 0 and law.memory >= CELLS_A_MEMORY * step for law in laws
    ]
    counts = np.where(wanders, len(times), 1)
    if counts.sum() > MOST_UNKNOWNS or not all(map(lambda law, ou: ou or isinstance(law, float), laws, wanders)):
        return {}
    places = np.cumsum(counts) - counts + np.outer(range(len(times)), wanders)  # Of each term's value in each cell.

    precision = np.zeros((counts.sum(), counts.sum()))
    weights = np.linalg.inv(system.noise_matrix)[np.ix_(targets, targets)] / run.fs
    waves, shifts = np.array([term.wave for term in terms]), [np.pi / 2 * (term.function == "sin") for term in terms]
    cells = np.split(run.phases, np.rint(step * run.fs * np.arange(1, len(times))).astype(int))
    for phases, of_cell in zip(cells, places, strict=True):
        design = np.cos(phases @ waves.T - shifts)
        precision[np.ix_(of_cell, of_cell)] += weights * (design.T @ design)
    for law, of_law in zip(laws, places.T, strict=True):
        if isinstance(law, OrnsteinUhlenbeck):
            prior = law.sd**2 * np.exp(-np.abs(times - times[:, None]) / law.memory)
            precision[np.ix_(of_law, of_law)] += np.linalg.inv(prior)
    covariance = np.linalg.pinv(precision, hermitian=True)[places[:, :, None], places[:, None]]

    strengths, values = {}, evaluate(list(laws), times)
    for source, target in itertools.permutations(range(system.size), 2):
        along = values * [i == target and term.sources(i) == (source,) for i, term in zip(targets, terms, strict=True)]
        along /= np.linalg.norm(along, axis=1, keepdims=True) + 1e-300
        strengths[str(source + 1), str(target + 1)] = np.sqrt(np.einsum("ti,tij,tj->t", along, covariance, along))
    rates: Values = {(str(i + 1),): np.sqrt(covariance[:, i, i]) / (2 * np.pi) for i in range(system.size)}
    return {"least_frequency": rates, "least_strength": strengths}

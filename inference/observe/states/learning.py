"""The motion near the cycle and the forces on it, fitted together by the likelihood of the filter's errors.

The noise shows the isochrons: a displacement along one does not foretell a later advance. So does a force, since its
response at each frequency must fit one and the same motion.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ....common.arrays import Floats
from ...model.compiled import kernel
from .floquet import Motion
from .forces import Forces
from .kalman import Models, Passage, follow_states, responses
from .model import NearCycle

NUDGE = 0.01
"""The step of a derivative by a parameter."""
SETTLED, MAX_ROUNDS = 2.0, 12
"""The search ends when a round gains less than this in log likelihood."""
FIRST_SIZE, LEAST_SIZE = 0.05, 1e-3
"""The prior standard deviation of a group of forces over one cycle, at first and at least."""
WILD = 5.0
"""An error of so many standard deviations is an artefact, or a path far off the cycle, and teaches nothing."""
CLEAR = 8.0
"""The log evidence from which a source's force is beyond doubt."""
_ROWS_AT_A_TIME = 512


@dataclass(frozen=True)
class Stretches:
    """Samples ``h`` seconds apart, as `follow_states` takes them, with the ``columns`` of the ``forces`` at each."""

    y: Floats
    guide: Floats
    pace: Floats
    h: float
    columns: Floats
    forces: Forces

    def effects(self, sizes: Floats) -> Floats:
        """What forces of these sizes do in each way, shape (samples, ways)."""
        return self.columns @ (sizes[:, None] * (self.forces.ways[:, None] == np.arange(2 * self.y.shape[1] + 1)))


class Learned(NamedTuple):
    """The ``precision`` is of the ``parameters`` and then of the ``sizes`` of the forces."""

    parameters: Floats
    sizes: Floats
    precision: Floats


def followed(model: NearCycle, parameters: Floats, data: Stretches, effects: Floats) -> tuple[Passage, Models, Motion]:
    """The filter's passage under each row of ``parameters``, with these `Stretches.effects` of the forces."""
    moving = model.motion(parameters)
    models, count = model.models(parameters, moving), model.size + 1
    y, pushes = data.y - effects[:, count:], np.ascontiguousarray(effects[:, :count])
    return follow_states(y, data.guide, data.pace, pushes, model.cycle.table, models, data.h), models, moving


def best_start(model: NearCycle, data: Stretches) -> Floats:
    passage, _, moving = followed(model, starts := model.starts(), data, data.effects(np.empty(0)))
    costs = np.nansum(_costs(passage.errors, passage.variances), axis=(0, 1))
    return starts[np.lexsort((costs, ~moving.is_stable))[0]]


def learned(model: NearCycle, data: Stretches, parameters: Floats, sizes: Floats) -> Learned:
    """By Fisher scoring from these values, with Marquardt's damping. The cycle is kept stable."""
    count, damping, priors = len(parameters), 1.0, FIRST_SIZE**2 * data.forces.weights
    is_parameter = np.arange(count + len(sizes)) < count
    result = Learned(parameters, sizes, np.empty(0))
    for _ in range(MAX_ROUNDS):
        offsets = np.append(result.parameters - model.centre, result.sizes)
        information, slope, passage = _scored(model, data, result.parameters, result.sizes)
        held = np.append(model.widths**-2.0 + damping, np.zeros(len(sizes)))
        pull = slope + information @ offsets + damping * is_parameter * offsets
        priors = _relevance(information + np.diag(held), pull, data.forces, priors)
        prior = np.append(model.widths**-2.0, 1 / priors)
        result, gain = result._replace(precision=information + np.diag(prior)), 0.0
        before = _costs(passage.errors[..., :1], passage.variances[..., :1])
        for _ in range(6):
            step = np.linalg.solve(result.precision + np.diag(damping * is_parameter), slope - prior * offsets)
            trial = result._replace(parameters=result.parameters + step[:count], sizes=result.sizes + step[count:])
            passage, _, moving = followed(model, trial.parameters[None], data, data.effects(trial.sizes))
            gains = (before - _costs(passage.errors, passage.variances))[np.isfinite(before)]
            # A filter that loses the phase does not gain by it.
            gain = np.nan_to_num(gains, nan=-0.5).sum() + prior @ (offsets**2 - (offsets + step) ** 2) / 2
            if gain > 0 and moving.is_stable[0]:
                result, damping = trial, damping / 3
                break
            damping, gain = 6 * damping + 1, 0.0
        if gain < SETTLED:
            break
    return result


def clear_forces(model: NearCycle, parameters: Floats, data: Stretches) -> tuple[np.ndarray, Floats]:
    """The columns of the sources whose force is beyond doubt under these parameters, and the size of each column."""
    forces, sizes = data.forces, np.zeros(len(data.forces.ways))
    if not len(sizes):
        return sizes > 0, sizes
    passage, models, _ = followed(model, parameters[None], data, data.effects(sizes))
    information, pull = _normal_equations(passage, models, data)
    priors = _relevance(information, pull, forces, FIRST_SIZE**2 * forces.weights)

    def evidence(kept: np.ndarray) -> float:
        precision = information[np.ix_(kept, kept)] + np.diag(1 / priors[kept])
        return (
            pull[kept] @ np.linalg.solve(precision, pull[kept]) - np.linalg.slogdet(precision * priors[kept])[1]
        ) / 2

    whole, is_leak = evidence(sizes == 0), forces.ways > model.size
    clear = [j for j in np.unique(forces.sources) if whole - evidence(is_leak | (forces.sources != j)) > CLEAR]
    return np.isin(forces.sources, clear), np.linalg.solve(information + np.diag(1 / priors), pull)


def _relevance(information: Floats, pull: Floats, forces: Forces, priors: Floats) -> Floats:
    """The prior variances of the forces that make the data likeliest, by MacKay's iteration from the ``priors``.

    The forces are the last of the coefficients.
    """
    groups, first = forces.groups, len(pull) - len(priors)
    for _ in range(8 if len(priors) else 0):
        covariance = np.linalg.inv(information + np.diag(np.append(np.zeros(first), 1 / priors)))
        mean, fixed = (covariance @ pull)[first:], np.bincount(groups, 1 - covariance.diagonal()[first:] / priors)
        variances = np.bincount(groups, mean**2 / forces.weights) / np.maximum(fixed, 1e-9)
        priors = np.maximum(variances, LEAST_SIZE**2)[groups] * forces.weights
    return priors


def _scored(model: NearCycle, data: Stretches, parameters: Floats, sizes: Floats) -> tuple[Floats, Floats, Passage]:
    """The information and the slope of the log likelihood, in the parameters and then the sizes."""
    count = len(parameters)
    passage, models, _ = followed(model, parameters + NUDGE * np.eye(count + 1, count, -1), data, data.effects(sizes))
    return *_normal_equations(passage, models, data), passage


def _normal_equations(passage: Passage, models: Models, data: Stretches) -> tuple[Floats, Floats]:
    """In whatever each further model has had nudged, and then the sizes of the forces."""
    (_, size, copies), ways = passage.errors.shape, data.forces.ways
    ends, forced = np.searchsorted(ways, np.arange(2 * size + 2)), np.ascontiguousarray(models.forced[..., 0])
    state, products = np.zeros((size + 1, len(ways))), np.zeros((copies + len(ways),) * 2)
    for start in range(0, len(data.y), _ROWS_AT_A_TIME):
        rows = slice(start, start + _ROWS_AT_A_TIME)
        of_forces = responses(passage, start, forced, data.columns[rows], ends, data.h, state, False)
        by_error, by_variance = _derivatives(passage.errors[rows], passage.variances[rows], of_forces)
        products += by_error.T @ by_error
        products[:copies, :copies] += by_variance.T @ by_variance / 2
    return products[1:, 1:], products[0, 1:]


@kernel
def _derivatives(errors: Floats, variances: Floats, of_forces: Floats) -> tuple[Floats, Floats]:
    """Each error in its standard deviations, then the slopes of its prediction; and the same for its square."""
    samples, size, copies = errors.shape
    by_error, by_variance = np.zeros((samples * size, copies + of_forces.shape[2])), np.zeros((samples * size, copies))
    for n in range(samples):
        for v in range(size):
            error, variance, row = errors[n, v], variances[n, v], n * size + v
            if error[0] ** 2 < WILD**2 * variance[0]:
                scale = 1 / np.sqrt(variance[0])
                for c in range(copies):
                    by_error[row, c] = (error[0] - error[c]) * (scale / NUDGE)
                    by_variance[row, c] = (variance[c] - variance[0]) * (scale * scale / NUDGE)
                by_error[row, 0], by_variance[row, 0] = error[0] * scale, (error[0] * scale) ** 2 - 1
                for k in range(of_forces.shape[2]):
                    by_error[row, copies + k] = of_forces[n, v, k] * scale
    return by_error, by_variance


def _costs(errors: Floats, variances: Floats) -> Floats:
    """The negative log likelihood of each."""
    return (np.minimum(errors**2 / variances, WILD**2) + np.log(variances)) / 2

"""The compiled filter of a state near its cycle, and the response of its prediction errors to each force.

The filter's state is the displacement from a point on the cycle, and then the natural frequency. Several models run
side by side along the last axis. The first one leads: its phase is the point about which all are linear.
"""

from typing import NamedTuple

import numpy as np

from ....common.arrays import Floats, Integers
from ...model.compiled import kernel
from ..signals.kalman import OUTLIER

ASTRAY = 1.0
"""The filter starts anew from the guide once it is so many radians from it."""


class Models(NamedTuple):
    """Over one step from each cell of the cycle: ``carried`` and ``forced`` as in `Motion`, and the ``spread`` of the
    noise on the variables, each of shape (cells, variables, variables, models).

    ``variances`` has a row for each variable's measurement noise, then for a step's noise of the phase and of the rate.
    """

    carried: Floats
    forced: Floats
    spread: Floats
    variances: Floats


class Passage(NamedTuple):
    """``errors`` of the predictions and their ``variances`` have the shape (samples, variables, models), and are NaN
    where there is none. The rest is of the leading model, with the samples first.

    The step before each sample starts in one of the ``cells``, or −1 where the filter starts anew. It has the matrix
    ``carried``, and ends at the phase ``predicted``, where the cycle has its ``tangents``. The ``gains`` of each
    variable then lead to the ``phases`` and the ``velocities``.
    """

    errors: Floats
    variances: Floats
    cells: Integers
    carried: Floats
    predicted: Floats
    tangents: Floats
    gains: Floats
    phases: Floats
    velocities: Floats


@kernel
def follow_states(
    y: Floats, guide: Floats, pace: Floats, pushes: Floats, cycle: Floats, models: Models, h: float
) -> Passage:
    """``cycle`` holds its states, tangents and bends at each of its points, shape (points, 3, variables).

    ``pushes`` is what each step adds to the phase, and then to each variable. ``guide`` and ``pace`` are a rough phase
    and its velocity, from which the filter starts after each missing stretch.
    """
    (count, d), (cells, _, _, copies), noise = y.shape, models.carried.shape, models.variances
    errors, variances = np.full((count, d, copies), np.nan), np.full((count, d, copies), np.nan)
    starts, carried = np.full(count, -1), np.zeros((count, d, d))
    tangents, gains = np.zeros((count, d)), np.zeros((count, d, d + 1))
    predicted, phases, velocities = np.full(count, np.nan), np.full(count, np.nan), np.full(count, np.nan)
    mean, P = np.zeros((d + 1, copies)), np.zeros((d + 1, d + 1, copies))
    A, AP, moved = np.zeros((d, d + 1, copies)), np.zeros((d, d + 1, copies)), np.zeros((d + 1, copies))
    point, along, error, inverse = np.zeros((3, d)), np.zeros(d), np.zeros(copies), np.zeros(copies)
    phi = w = kick = settling = 0.0
    for n in range(count):
        if np.isnan(guide[n]):
            w = 0.0
            continue
        anew = not (0.5 < w / pace[n] < 2 and abs(phi + kick + w * h - guide[n]) < ASTRAY)
        if anew:
            phi, w, settling = guide[n], pace[n], 2 * np.pi
        else:
            starts[n] = int(np.rint(phi * cells / (2 * np.pi))) % cells
            phi += kick + w * h + pushes[n, 0]
        place = phi * len(cycle) / (2 * np.pi)
        before = int(np.floor(place))
        share, first, second = place - before, before % len(cycle), (before + 1) % len(cycle)
        for k in range(3):
            for i in range(d):
                point[k, i] = cycle[first, k, i] + share * (cycle[second, k, i] - cycle[first, k, i])
        tangent, cell = point[1], starts[n]
        if anew:
            mean.fill(0.0)
            P.fill(0.0)
            for c in range(copies):
                P[d, d, c] = (0.05 * w) ** 2
                for i in range(d):
                    for j in range(d):
                        P[i, j, c] = 0.03 * tangent[i] * tangent[j] + 0.01 * (i == j)
        else:
            for i in range(d):  # A step along the cycle stays one, wherever in its cell the last point lay.
                for c in range(copies):
                    error[c], A[i, d, c] = tangent[i], tangent[i] * h
                    moved[i, c] = 0.0
                for j in range(d):
                    for c in range(copies):
                        error[c] -= models.carried[cell, i, j, c] * tangents[n - 1, j]
                        moved[i, c] += models.forced[cell, i, j, c] * pushes[n, 1 + j]
                for j in range(d):
                    for c in range(copies):
                        A[i, j, c] = models.carried[cell, i, j, c] + error[c] * along[j]
                    carried[n, i, j] = A[i, j, 0]
                AP[i].fill(0.0)
                for j in range(d + 1):
                    for c in range(copies):
                        moved[i, c] += A[i, j, c] * mean[j, c]
                    for k in range(d + 1):
                        for c in range(copies):
                            AP[i, k, c] += A[i, j, c] * P[j, k, c]
            for i in range(d):
                for c in range(copies):
                    mean[i, c], P[i, d, c], P[d, i, c] = moved[i, c], AP[i, d, c], AP[i, d, c]
                for j in range(i + 1):
                    for c in range(copies):
                        error[c] = models.spread[cell, i, j, c] + noise[d, c] * tangent[i] * tangent[j]
                    for k in range(d + 1):
                        for c in range(copies):
                            error[c] += AP[i, k, c] * A[j, k, c]
                    for c in range(copies):
                        P[i, j, c] = P[j, i, c] = error[c]
            for c in range(copies):
                P[d, d, c] += noise[d + 1, c]
        speed, blur = (tangent[0] ** 2 + 1e-12), 0.0
        for i in range(1, d):
            speed += tangent[i] ** 2
        for i in range(d):
            tangents[n, i], along[i] = tangent[i], tangent[i] / speed
        for i in range(d):
            for j in range(d):
                blur += along[i] * P[i, j, 0] * along[j]
        blur = min(blur, 0.05)
        for v in range(d):
            if np.isnan(y[n, v]):
                continue
            # Where the cycle bends, an uncertain phase shifts and blurs the prediction.
            bent = point[2, v] * blur / 2
            for c in range(copies):
                error[c], inverse[c] = y[n, v] - point[0, v] - bent - mean[v, c], P[v, v, c] + noise[v, c] + 2 * bent**2
            if settling <= 0:
                for c in range(copies):
                    errors[n, v, c], variances[n, v, c] = error[c], inverse[c]
            heed = 1 / max(1.0, abs(error[0]) / np.sqrt(inverse[0]) / OUTLIER)
            for c in range(copies):
                inverse[c] = heed / inverse[c]
            for i in range(d + 1):
                for c in range(copies):
                    moved[i, c] = P[v, i, c]
                gains[n, v, i] = moved[i, 0] * inverse[0]
            for i in range(d + 1):
                for c in range(copies):
                    mean[i, c] += moved[i, c] * inverse[c] * error[c]
                for j in range(d + 1):
                    for c in range(copies):
                        P[i, j, c] -= moved[i, c] * inverse[c] * moved[j, c]
        kick, faster = 0.0, mean[d, 0]
        for i in range(d):
            kick += along[i] * mean[i, 0]
        for i in range(d + 1):
            for c in range(copies):
                mean[i, c] -= faster if i == d else kick * tangent[i]
        w += faster
        predicted[n], phases[n], velocities[n] = phi, phi + kick, w
        settling -= pace[n] * h
    return Passage(errors, variances, starts, carried, predicted, tangents, gains, phases, velocities)


@kernel
def responses(
    passage: Passage, first: int, forced: Floats, columns: Floats, ends: Integers, h: float, state: Floats, lags: bool
) -> Floats:
    """What each column would add to the leading model's errors, shape (rows, variables, columns).

    The rows start at the sample ``first``. Between ``ends`` lie the columns of each of the ways of `Forces`. If it
    ``lags``, the very first is a lag of the frequency, which the filter is taken never to catch up. ``state`` holds the
    errors of the filter's state, and carries over to the next call.
    """
    d, count = len(state) - 1, columns.shape[1]
    seen, moved = np.zeros((len(columns), d, count)), np.zeros((d, count))
    for row in range(len(columns)):
        n = first + row
        cell = passage.cells[n]
        if cell < 0:
            state.fill(0.0)
            continue
        for i in range(d):
            for k in range(count):
                moved[i, k] = passage.tangents[n, i] * h * state[d, k]
            for j in range(d):
                for k in range(count):
                    moved[i, k] += passage.carried[n, i, j] * state[j, k]
            for way in range(d + 1):
                size = forced[cell, i, way - 1] if way else passage.tangents[n, i]
                part, push = moved[i, ends[way] : ends[way + 1]], columns[row, ends[way] : ends[way + 1]]
                for k in range(len(part)):
                    part[k] += size * push[k]
        for i in range(d):
            for k in range(count):
                state[i, k] = moved[i, k]
        for v in range(d):
            for k in range(count):
                seen[row, v, k] = state[v, k]
            for k in range(ends[d + 1 + v], ends[d + 2 + v]):
                seen[row, v, k] += columns[row, k]
            for i in range(d + 1):
                for k in range(count):
                    state[i, k] -= passage.gains[n, v, i] * seen[row, v, k]
        if lags:
            state[d, 0] = 0.0
    return seen

"""What a filter writes, the filter of events, and the response of a filter's prediction errors to each term.

The state is the amplitude r, the displacement t along the cycle (r times the error of the phase), the natural
frequency w and the baseline b. Two such letters are their covariance. A filter writes one `STEP` for each observation.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....common.arrays import Floats
from ...model.compiled import kernel

STEP_FIELDS = (
    *("error", "variance"),  # Of the prediction. NaN where there is none.
    *("gain_r", "gain_t", "gain_w", "gain_b"),  # Kalman's gains.
    *("slope_r", "slope_t"),  # Of the observation.
    "radius",  # The predicted r, or 0 where the filter starts anew.
    *("turn_cos", "turn_sin"),  # Of the angle by which the correction turns the axes r and t.
    *("predicted", "phase", "kick"),  # The phase before and after the observation, and its correction.
    *("velocity", "baseline"),  # w and b after the observation.
    "clean",  # The predicted waveform, without baseline or leak.
)
STEP = np.dtype([(name, float) for name in STEP_FIELDS])
ERRORS = np.dtype(STEP.descr[:2])
"""All that is needed of a step to judge the noise levels."""
FilterSteps = NDArray[np.void]
OUTLIER = 4.0
"""A prediction error counts for no more than this many standard deviations."""


class EventLevels(NamedTuple):
    """The intensities of the noise in w and in the phase, and the variance of the events' jitter in rad²."""

    frequency: float
    phase: float
    jitter: float


@kernel
def follow_events(spans: Floats, pace: Floats, forcing: Floats, levels: EventLevels, sweep: float) -> FilterSteps:
    """A Kalman filter of a phase that is seen to pass 2π at each event, with some jitter.

    ``spans`` are the intervals before the events, and NaN for one that is not to be trusted. Beside its noise,
    w rises steadily by ``sweep`` rad/s².
    """
    steps = np.zeros(len(spans), STEP)
    ahead = w = tt = tw = ww = 0.0
    started = fresh = False
    for n in range(len(spans)):
        row, span = steps[n], spans[n]
        row["slope_t"], row["turn_cos"], row["error"], row["variance"] = 1.0, 1.0, np.nan, np.nan
        if not started:
            w, ww, started, fresh = pace[n], (0.3 * pace[n]) ** 2, True, True
        if np.isnan(span):
            ahead, tt, tw, ww = 0.0, levels.jitter, 0.0, ww + levels.frequency * 4 * np.pi / w
            if n and np.isnan(spans[n - 1]):
                w, ww, fresh = pace[n], (0.3 * pace[n]) ** 2, True
            row["predicted"] = 2 * np.pi * n
        else:
            ahead, w = ahead + (w + sweep * span / 2) * span + forcing[n] - 2 * np.pi, w + sweep * span
            tt += span * (2 * tw + span * ww + levels.phase + levels.frequency * span**2 / 3)
            tw, ww = tw + span * (ww + levels.frequency * span / 2), ww + levels.frequency * span
            variance, error = tt + levels.jitter, -ahead
            row["radius"], row["predicted"] = 1.0, 2 * np.pi * n + ahead
            if not fresh:
                row["error"], row["variance"] = error, variance
            inverse, fresh = 1 / max(variance, abs(error) * np.sqrt(variance) / OUTLIER), False
            kt, kw = tt * inverse, tw * inverse
            ahead, w, tt, tw, ww = ahead + kt * error, w + kw * error, tt - kt * tt, tw - kt * tw, ww - kw * tw
            row["gain_t"], row["gain_w"], row["kick"] = kt, kw, kt * error
        row["phase"], row["velocity"] = 2 * np.pi * n + ahead, w
    return steps


@kernel
def responses(steps: FilterSteps, spans: Floats, decay: float, columns: Floats, drives: int, state: Floats) -> None:
    """Replace ``columns`` by what each would add to the prediction errors, for a coefficient of 1.

    The first ``drives`` columns add to the phase in the step before each observation, and the others to the
    observation itself. The very first is a lag of w, which the filter is taken never to catch up. ``state`` holds the
    errors of the filter's state, shape (4, columns), and carries over to the next call.
    """
    count = columns.shape[1]
    r, t, w, b = state[0], state[1], state[2], state[3]
    for n in range(len(steps)):
        row, x = steps[n], columns[n]
        if row["radius"] == 0:  # The filter starts anew.
            for k in range(count):
                r[k] = t[k] = b[k] = x[k] = 0.0
                w[k] *= row["slope_r"] == 0 and row["slope_t"] == 1  # That of events keeps its w.
            continue
        radius, span, slope_r, slope_t = row["radius"], spans[n], row["slope_r"], row["slope_t"]
        kr, kt, kw, kb, c, s = (
            row["gain_r"],
            row["gain_t"],
            row["gain_w"],
            row["gain_b"],
            row["turn_cos"],
            row["turn_sin"],
        )
        for k in range(count):
            drive = x[k] if k < drives else 0.0
            out, along = decay * r[k], t[k] + radius * (span * w[k] + drive)
            seen = slope_r * out + slope_t * along + b[k] + (x[k] - drive)
            out, along = out - kr * seen, along - kt * seen
            r[k], t[k], x[k] = c * out + s * along, c * along - s * out, seen
            w[k] -= kw * seen
            b[k] -= kb * seen
        w[0] = 0.0

"""The compiled filters, and the response of their prediction errors to each term.

The state is the amplitude r, the displacement t along the cycle (r times the error of the phase), the natural
frequency w and the baseline b. Two such letters are their covariance. A filter writes one `STEP` for each observation.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....common.arrays import Floats
from ...model.compiled import kernel, sincos

_FIELDS = (
    *("gain_r", "gain_t", "gain_w", "gain_b"),  # Kalman's gains.
    *("slope_r", "slope_t"),  # Of the observation.
    "radius",  # The predicted r, or 0 where the filter starts anew.
    *("turn_cos", "turn_sin"),  # Of the angle by which the correction turns the axes r and t.
    *("predicted", "phase", "kick"),  # The phase before and after the observation, and its correction.
    *("velocity", "baseline"),  # w and b after the observation.
    *("error", "variance"),  # Of the prediction. NaN where there is none.
    "clean",  # The predicted waveform, without baseline or leak.
)
STEP = np.dtype([(name, float) for name in _FIELDS])
FilterSteps = NDArray[np.void]
OUTLIER = 4.0
"""A prediction error counts for no more than this many standard deviations."""
LOST = 0.2
"""The filter starts anew from the guide once the mean cosine of their difference falls below this."""


class WaveformLevels(NamedTuple):
    """The intensities of the noise in w, t, r and b, the variance of a sample's, and the rate at which r recovers."""

    frequency: float
    phase: float
    measurement: float
    amplitude: float
    baseline: float
    recovery: float


class EventLevels(NamedTuple):
    """The intensities of the noise in w and in the phase, and the variance of the events' jitter in rad²."""

    frequency: float
    phase: float
    jitter: float


@kernel
def follow_waveform(
    y: Floats, guide: Floats, pace: Floats, forcing: Floats, shape: Floats, levels: WaveformLevels, h: float
) -> FilterSteps:
    """An extended Kalman filter of y = b + r·(1 + modulation)·g(φ) + leak + noise.

    ``guide`` and ``pace`` are a rough phase and its velocity, from which the filter starts after each missing stretch.
    ``forcing`` has three columns: what couplings add to the phase in the step before each sample, the modulation and
    the leak. ``shape`` has a row for each harmonic of g: its cosine's and its sine's coefficient.
    """
    q_w, q_t, q_b, d = levels.frequency * h, levels.phase * h, levels.baseline * h, np.exp(-levels.recovery * h)
    q_r = levels.amplitude * (1 - d * d) / (2 * levels.recovery)
    # A steady amplitude keeps the state on its circle. One as noisy as the phase moves freely in the plane.
    planar = np.tanh(2 * levels.amplitude / levels.phase)
    steps = np.zeros(len(y), STEP)
    r = phi = w = b = rr = rt = rw = rb = tt = tw = tb = ww = wb = bb = settling = 0.0
    agreement = -1.0
    for n in range(len(y)):
        row = steps[n]
        if np.isnan(guide[n]):
            row["predicted"] = row["phase"] = row["kick"] = row["velocity"] = row["baseline"] = np.nan
            row["error"] = row["variance"] = row["clean"] = np.nan
            agreement = -1.0
            continue
        if agreement < LOST or not 0.5 < w / pace[n] < 2:
            phi = guide[n] + 2 * np.pi * np.rint((phi - guide[n]) / (2 * np.pi))
            r, w, b, agreement, settling = 1.0, pace[n], 0.0, 1.0, 2 * np.pi
            rr, tt, ww, bb = 0.1, 0.1, (0.05 * w) ** 2, 4.0
            rt = rw = rb = tw = tb = wb = 0.0
        else:
            r = 1 + d * (r - 1)
            a = row["radius"] = r
            a *= h
            phi += w * h + forcing[n, 0]
            rr, rt, rw, rb = d * d * rr + q_r, d * (rt + a * rw), d * rw, d * rb
            tt, tw, tb = tt + a * (2 * tw + a * ww) + q_t, tw + a * ww, tb + a * wb
            ww, bb = ww + q_w, bb + q_b
        sin, cos = sincos(phi)
        s, c, g, slope, bend = sin, cos, 0.0, 0.0, 0.0
        for k in range(len(shape)):
            part = shape[k, 0] * c + shape[k, 1] * s
            g, slope, bend = g + part, slope + (k + 1) * (shape[k, 1] * c - shape[k, 0] * s), bend + (k + 1) ** 2 * part
            s, c = s * cos + c * sin, c * cos - s * sin
        g, slope = g * (1 + forcing[n, 1]), slope * (1 + forcing[n, 1])
        row["predicted"], row["clean"], row["slope_r"], row["slope_t"], row["turn_cos"] = phi, r * g, g, slope, 1.0
        row["error"] = row["variance"] = np.nan
        if not np.isnan(y[n]):
            pr, pt, pw, pb = (
                g * rr + slope * rt + rb,
                g * rt + slope * tt + tb,
                g * rw + slope * tw + wb,
                g * rb + slope * tb + bb,
            )
            variance = g * pr + slope * pt + pb + levels.measurement + ((1 - planar) * bend * tt) ** 2 / 2
            error = y[n] - b - r * g - forcing[n, 2]
            if settling <= 0:
                row["error"], row["variance"] = error, variance
            inverse = 1 / max(variance, abs(error) * np.sqrt(variance) / OUTLIER)
            kr, kt, kw, kb = pr * inverse, pt * inverse, pw * inverse, pb * inverse
            rr, rt, rw, rb = rr - kr * pr, rt - kr * pt, rw - kr * pw, rb - kr * pb
            tt, tw, tb, ww, wb, bb = tt - kt * pt, tw - kt * pw, tb - kt * pb, ww - kw * pw, wb - kw * pb, bb - kb * pb
            r, along, w, b = r + kr * error, kt * error, w + kw * error, b + kb * error
            kick = np.arctan2(along, r)
            s, c = sincos(planar * kick)
            r, phi = np.sqrt(r * r + planar * along * along), phi + kick
            rr, rt, tt = (
                c * c * rr + 2 * s * c * rt + s * s * tt,
                (c * c - s * s) * rt + s * c * (tt - rr),
                s * s * rr - 2 * s * c * rt + c * c * tt,
            )
            rw, tw, rb, tb = c * rw + s * tw, c * tw - s * rw, c * rb + s * tb, c * tb - s * rb
            row["gain_r"], row["gain_t"], row["gain_w"], row["gain_b"] = kr, kt, kw, kb
            row["turn_cos"], row["turn_sin"], row["kick"] = c, s, kick
        row["phase"], row["velocity"], row["baseline"] = phi, w, b
        settling -= pace[n] * h
        agreement += (sincos(phi - guide[n])[1] - agreement) * min(pace[n] * h / (4 * np.pi), 1.0)
    return steps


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

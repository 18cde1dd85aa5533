"""An extended Kalman filter of y = b + r·(1 + modulation)·g(φ) + leak + noise. Its state is described in `kalman`.

Each step must wait for the last, so one filter leaves most of the processor idle. Filters with different noise levels
therefore run side by side. What they know lies in one record, with a place in each field for each filter.
"""

from typing import Any, NamedTuple

import numpy as np

from ....common.arrays import Floats
from ...model.compiled import arctan2, inner, kernel, sincos
from .kalman import OUTLIER, STEP, STEP_FIELDS, FilterSteps

LOST = 0.2
"""The filter starts anew from the guide once the mean cosine of their difference falls below this."""
_LANES = 8
_FIELDS = (
    *STEP_FIELDS,
    *("r", "rr", "rt", "rw", "rb", "tt", "tw", "tb", "ww", "wb", "bb"),
    *("q_r", "q_t", "q_w", "q_b", "measurement", "decay"),  # The variances that a step adds, and what it leaves of r.
    "planar",  # A steady amplitude keeps the state on its circle. One as noisy as the phase moves freely in the plane.
    *("sin", "cos", "sin_k", "cos_k", "bend"),  # Of the predicted phase, of its k-th multiple, and −g″ there.
    *("agreement", "settling"),  # With the guide, and the phase that must yet pass before the errors count.
)
_FILTERS = np.dtype([(name, float, _LANES) for name in _FIELDS])
_UNKNOWN = "error", "variance", "predicted", "phase", "kick", "velocity", "baseline", "clean"
_UNUSED_STEP = np.where(np.isin(STEP_FIELDS, _UNKNOWN), np.nan, 0.0)


class WaveformLevels(NamedTuple):
    """The intensities of the noise in w, t, r and b, the variance of a sample's, and the rate at which r recovers."""

    frequency: float
    phase: float
    measurement: float
    amplitude: float
    baseline: float
    recovery: float


class FilterInput(NamedTuple):
    """What the filter is given, every ``h`` seconds.

    ``guide`` and ``pace`` are a rough phase and its velocity, from which the filter starts after each missing stretch.
    ``forcing`` has three columns: what couplings add to the phase in the step before each sample, the modulation and
    the leak. ``shape`` has a row for each harmonic of g: its cosine's and its sine's coefficient.
    """

    y: Floats
    guide: Floats
    pace: Floats
    forcing: Floats
    shape: Floats
    h: float


def follow_waveform(samples: FilterInput, levels: Floats, fields: np.dtype = STEP) -> FilterSteps:
    """A row of steps for each row of `WaveformLevels`. The ``fields`` must be the first of `STEP`."""
    steps, h = np.empty((len(levels), len(samples.y), fields.itemsize // 8)), samples.h
    steps[:, np.isnan(samples.guide)] = _UNUSED_STEP[: steps.shape[2]]
    for first in range(0, len(levels), _LANES):
        frequency, phase, measurement, amplitude, baseline, recovery = np.resize(levels[first:], (_LANES, 6)).T
        f, decay = np.zeros(1, _FILTERS), np.exp(-recovery * h)
        f["q_w"], f["q_t"], f["q_b"] = frequency * h, phase * h, baseline * h
        f["q_r"], f["planar"] = amplitude * (1 - decay**2) / (2 * recovery), np.tanh(2 * amplitude / phase)
        f["measurement"], f["decay"] = measurement, decay
        _follow(*samples, f, f.view(float).reshape(-1, _LANES), steps[first : first + _LANES])
    return steps.view(fields)[:, :, 0]


@kernel
def _follow(
    y: Floats,
    guide: Floats,
    pace: Floats,
    forcing: Floats,
    shape: Floats,
    h: float,
    filters: Any,
    table: Floats,
    steps: Floats,
) -> None:
    """``table`` is the memory of the ``filters`` as plain numbers, with a row for each field."""
    f, count = filters[0], 1 if len(steps) == 1 else (len(steps) + 3) // 4 * 4  # Four take as long as one.
    for n in range(len(y)):
        rough, moved = guide[n], pace[n] * h
        if np.isnan(rough):
            for m in range(count):
                f.agreement[m] = 0.0
            continue
        _predict(f, count, rough, pace[n], forcing[n, 0], h)
        _foresee(f, count, shape, 1 + forcing[n, 1])
        _correct(f, count, y[n] - forcing[n, 2])
        for m in range(count):
            f.settling[m] -= moved
            f.agreement[m] += (sincos(f.phase[m] - rough)[1] - f.agreement[m]) * min(moved / (4 * np.pi), 1.0)
        for m in range(len(steps)):
            for k in range(steps.shape[2]):
                steps[m, n, k] = table[k, m]


@inner
def _predict(f: Any, count: int, guide: float, pace: float, pushed: float, h: float) -> None:
    lost = 0
    for m in range(count):
        f.agreement[m] *= (0.5 * pace < f.velocity[m]) & (f.velocity[m] < 2 * pace)
        lost += not f.agreement[m] >= LOST
        d, rw, tw, ww = f.decay[m], f.rw[m], f.tw[m], f.ww[m]
        f.radius[m] = f.r[m] = r = 1 + d * (f.r[m] - 1)
        f.predicted[m], a = f.phase[m] + (f.velocity[m] * h + pushed), r * h
        f.rr[m], f.rt[m], f.rw[m], f.rb[m] = d * d * f.rr[m] + f.q_r[m], d * (f.rt[m] + a * rw), d * rw, d * f.rb[m]
        f.tt[m], f.tw[m], f.tb[m] = f.tt[m] + a * (2 * tw + a * ww) + f.q_t[m], tw + a * ww, f.tb[m] + a * f.wb[m]
        f.ww[m], f.bb[m] = ww + f.q_w[m], f.bb[m] + f.q_b[m]
    for m in range(count if lost else 0):  # It is slow even where it changes nothing.
        if not f.agreement[m] >= LOST:
            f.predicted[m] = guide + 2 * np.pi * np.rint((f.phase[m] - guide) / (2 * np.pi))
            f.r[m], f.velocity[m], f.baseline[m], f.agreement[m], f.settling[m] = 1.0, pace, 0.0, 1.0, 2 * np.pi
            f.rr[m], f.tt[m], f.ww[m], f.bb[m] = 0.1, 0.1, 0.0025 * pace * pace, 4.0
            f.radius[m] = f.rt[m] = f.rw[m] = f.rb[m] = f.tw[m] = f.tb[m] = f.wb[m] = 0.0


@inner
def _foresee(f: Any, count: int, shape: Floats, gain: float) -> None:
    """The waveform at the predicted phase, which is the slope in r, and its derivative, which is that in t."""
    for m in range(count):
        f.sin[m], f.cos[m] = f.sin_k[m], f.cos_k[m] = sincos(f.predicted[m])
        f.slope_r[m] = f.slope_t[m] = f.bend[m] = 0.0
    for k in range(1, len(shape) + 1):
        a, b = shape[k - 1, 0], shape[k - 1, 1]
        for m in range(count):
            s, c = f.sin_k[m], f.cos_k[m]
            f.slope_r[m] += gain * (a * c + b * s)
            f.slope_t[m] += gain * k * (b * c - a * s)
            f.bend[m] += k * k * (a * c + b * s)
            f.sin_k[m], f.cos_k[m] = s * f.cos[m] + c * f.sin[m], c * f.cos[m] - s * f.sin[m]


@inner
def _correct(f: Any, count: int, y: float) -> None:
    """A missing sample has no gain."""
    seen, y = (0.0, 0.0) if np.isnan(y) else (1.0, y)
    for m in range(count):
        g, slope, planar = f.slope_r[m], f.slope_t[m], f.planar[m]
        rr, rt, rw, rb, tt, tw, tb = f.rr[m], f.rt[m], f.rw[m], f.rb[m], f.tt[m], f.tw[m], f.tb[m]
        pr, pt = g * rr + slope * rt + rb, g * rt + slope * tt + tb
        pw, pb = g * rw + slope * tw + f.wb[m], g * rb + slope * tb + f.bb[m]
        f.clean[m], bend = f.r[m] * g, (1 - planar) * f.bend[m] * tt
        error, variance = y - f.baseline[m] - f.clean[m], g * pr + slope * pt + pb + f.measurement[m] + bend * bend / 2
        counts = 1.0 if (seen > 0) & (f.settling[m] <= 0) else np.nan
        f.error[m], f.variance[m] = counts * error, counts * variance

        inverse = seen / max(variance, abs(error) * np.sqrt(variance) / OUTLIER)
        kr, kt, kw, kb = pr * inverse, pt * inverse, pw * inverse, pb * inverse
        f.gain_r[m], f.gain_t[m], f.gain_w[m], f.gain_b[m] = kr, kt, kw, kb
        rr, rt, rw, rb = rr - kr * pr, rt - kr * pt, rw - kr * pw, rb - kr * pb
        tt, tw, tb = tt - kt * pt, tw - kt * pw, tb - kt * pb
        f.ww[m], f.wb[m], f.bb[m] = f.ww[m] - kw * pw, f.wb[m] - kw * pb, f.bb[m] - kb * pb
        f.velocity[m], f.baseline[m] = f.velocity[m] + kw * error, f.baseline[m] + kb * error

        r, along = f.r[m] + kr * error, kt * error
        f.kick[m] = kick = arctan2(along, r)
        f.r[m], f.phase[m] = np.sqrt(r * r + planar * along * along), f.predicted[m] + kick
        s, c = f.turn_sin[m], f.turn_cos[m] = sincos(planar * kick)
        f.rr[m], f.tt[m] = c * c * rr + 2 * s * c * rt + s * s * tt, s * s * rr - 2 * s * c * rt + c * c * tt
        f.rt[m] = (c * c - s * s) * rt + s * c * (tt - rr)
        f.rw[m], f.tw[m], f.rb[m], f.tb[m] = c * rw + s * tw, c * tw - s * rw, c * rb + s * tb, c * tb - s * rb

"""The compiled passes over a window's samples.

Samples are taken in chunks that fit the processor's cache, with time as the fast axis so that loops vectorise.
"""

import numpy as np

from ....common.arrays import Floats, Integers
from ...model.compiled import inner, kernel, sincos

_CHUNK = 256


@kernel
def midpoints(phases: Floats, h: float) -> tuple[Floats, Floats, Floats, Floats, Floats]:
    """Velocities v = Δφ/h, and the cosine and sine of the midpoints φ*, each (oscillators, increments).

    Steps are taken modulo 2π, so wrapped and unwrapped phases give the same. Also returns, for each
    oscillator, the share of raw steps above a quarter turn and the largest raw step.
    """
    n, size = phases.shape[0] - 1, phases.shape[1]
    v, cos, sin = np.empty((size, n)), np.empty((size, n)), np.empty((size, n))
    coarse, largest = np.zeros(size), np.zeros(size)
    phi = np.empty(n + 1)
    for i in range(size):
        for t in range(n + 1):
            phi[t] = phases[t, i]
        own_v, own_cos, own_sin, count = v[i], cos[i], sin[i], 0
        for t in range(n):
            step = phi[t + 1] - phi[t]
            count += abs(step) > np.pi / 2
            step -= 2 * np.pi * np.rint(step * (1 / (2 * np.pi)))
            own_v[t] = step * (1 / h)
            own_sin[t], own_cos[t] = sincos(phi[t] + step / 2)
        coarse[i] = count / n
        for t in range(n if count else 0):
            largest[i] = max(largest[i], abs(phi[t + 1] - phi[t]))
    return v, cos, sin, coarse, largest


@inner
def _ancestry(waves: Integers) -> Integers:
    """For each wave, the earlier one from which the fewest multiplications by a phase lead to it."""
    parents = np.zeros(len(waves), np.intp)
    for w in range(1, len(waves)):
        least = np.inf
        for back in range(min(w, 9)):
            other, distance = w - min(w, 9) + back if back else 0, 0  # The zero wave, and then the last eight.
            for i in range(waves.shape[1]):
                distance += abs(waves[w, i] - waves[other, i])
            if distance < least:
                least, parents[w] = distance, other
    return parents


@inner
def _fill_waves(
    cos: Floats, sin: Floats, start: int, m: int, waves: Integers, parents: Integers, re: Floats, im: Floats
) -> None:
    """Put exp(i k·φ*) of ``m`` samples in ``re`` and ``im``, one row a wave. The first wave is zero."""
    for t in range(m):
        re[0, t], im[0, t] = 1.0, 0.0
    for w in range(1, len(waves)):
        x, y, from_x, from_y, first = re[w], im[w], re[parents[w]], im[parents[w]], True
        for i in range(waves.shape[1]):
            steps = waves[w, i] - waves[parents[w], i]
            if steps == 0:
                continue
            sign, c, s = 1.0 if steps > 0 else -1.0, cos[i, start : start + m], sin[i, start : start + m]
            for _ in range(abs(steps)):
                if first:  # Two loops, since one over arrays that may be the same would not vectorise.
                    for t in range(m):
                        x[t], y[t] = (
                            from_x[t] * c[t] - sign * from_y[t] * s[t],
                            from_y[t] * c[t] + sign * from_x[t] * s[t],
                        )
                else:
                    for t in range(m):
                        x[t], y[t] = x[t] * c[t] - sign * y[t] * s[t], y[t] * c[t] + sign * x[t] * s[t]
                first = False


@kernel
def gram(v: Floats) -> Floats:
    """v vᵀ. BLAS is slow for so few rows."""
    products = np.empty((len(v), len(v)))
    for i in range(len(v)):
        for j in range(i + 1):
            a, b, total = v[i], v[j], 0.0
            for t in range(len(a)):
                total += a[t] * b[t]
            products[i, j] = products[j, i] = total
    return products


@kernel
def moments(
    v: Floats, cos: Floats, sin: Floats, waves: Integers, products: Integers, length: int
) -> tuple[Floats, Floats]:
    """The moments Σ exp(i (k_a ± k_b)·φ*) for each row (a, b, ±1) of ``products``, and Σ v exp(i k·φ*).

    The first axis of both results has the blocks of ``length`` samples, and the last the real and the imaginary part.
    """
    size, n = v.shape
    parents, re, im = _ancestry(waves), np.empty((len(waves), _CHUNK)), np.empty((len(waves), _CHUNK))
    blocks = (n + length - 1) // length
    plain, weighted = np.zeros((blocks, len(products), 2)), np.zeros((blocks, size, len(waves), 2))
    start = int(np.intp(0))
    while start < n:
        block = start // length
        m = min(_CHUNK, n - start, (block + 1) * length - start)
        _fill_waves(cos, sin, start, m, waves, parents, re, im)
        for p in range(len(products)):
            a, b, sign = products[p, 0], products[p, 1], products[p, 2]
            xa, ya, xb, yb = re[a], im[a], re[b], im[b]
            xx = yy = yx = xy = 0.0
            for t in range(m):
                xx += xa[t] * xb[t]
                yy += ya[t] * yb[t]
                yx += ya[t] * xb[t]
                xy += xa[t] * yb[t]
            plain[block, p, 0] += xx - sign * yy
            plain[block, p, 1] += yx + sign * xy
        for i in range(size):
            u = v[i, start : start + m]
            for w in range(len(waves)):
                x, y = re[w], im[w]
                ux = uy = 0.0
                for t in range(m):
                    ux += u[t] * x[t]
                    uy += u[t] * y[t]
                weighted[block, i, w, 0] += ux
                weighted[block, i, w, 1] += uy
        start += m
    return plain, weighted


@kernel
def design(cos: Floats, sin: Floats, waves: Integers, first: int, stop: int) -> Floats:
    """Pᵀ itself for a range of increments, shape (columns, increments)."""
    n = min(stop, cos.shape[1]) - first
    rows = np.empty((2 * len(waves), n))
    parents, re, im = _ancestry(waves), np.empty((len(waves), _CHUNK)), np.empty((len(waves), _CHUNK))
    for start in range(0, n, _CHUNK):
        m = min(_CHUNK, n - start)
        _fill_waves(cos, sin, first + start, m, waves, parents, re, im)
        for w in range(len(waves)):
            sines, cosines, x, y = rows[2 * w, start : start + m], rows[2 * w + 1, start : start + m], re[w], im[w]
            for t in range(m):
                sines[t], cosines[t] = y[t], x[t]
    return rows[1:]


@kernel
def on_circle(angles: Floats) -> tuple[Floats, Floats]:
    """The cosine and the sine of a table of angles."""
    cos, sin = np.empty(angles.shape), np.empty(angles.shape)
    for i in range(len(angles)):
        for t in range(angles.shape[1]):
            sin[i, t], cos[i, t] = sincos(angles[i, t])
    return cos, sin

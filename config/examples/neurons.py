"""Two FitzHugh–Nagumo neurons, of which the first acts on the second. The truth is derived from the equations."""

OSCILLATORS = [[0, 1], [2, 3]]
PARAMETERS = {"current": 0.5, "gap": 0.003}
NOISE = [1e-4, 0, 1e-4, 0]


def drift(state, p, out):
    v1, w1, v2, w2 = state
    current, gap = p
    out[0] = v1 - v1**3 / 3 - w1 + current
    out[1] = 0.08 * (v1 + 0.7 - 0.8 * w1)
    out[2] = v2 - v2**3 / 3 - w2 + current + gap * (v1 - v2)
    out[3] = 0.1 * (v2 + 0.7 - 0.8 * w2)

"""The Morris–Lecar membrane of type II, in mV and ms. Its firing sets in at a finite rate, and a push can delay it."""

import math

from ...common.arrays import Floats

VARIABLES, START = ("v", "w"), (30.0, 0.3)
PARAMETERS = {"current": 110.0, "g_ca": 4.4, "v3": 2.0, "v4": 30.0, "phi": 0.04}


def drift(state: Floats, p: Floats, out: Floats) -> None:
    v, w = state[0], state[1]
    calcium, gate = (1 + math.tanh((v + 1.2) / 18)) / 2, (v - p[2]) / p[3]
    out[0] = (p[0] - p[1] * calcium * (v - 120) - 8 * w * (v + 84) - 2 * (v + 60)) / 20
    out[1] = p[4] * ((1 + math.tanh(gate)) / 2 - w) * math.cosh(gate / 2)

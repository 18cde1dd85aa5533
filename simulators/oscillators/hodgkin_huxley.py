"""Hodgkin and Huxley's squid axon, in mV and ms, under a ``current`` in µA/cm²."""

import math

from ...common.arrays import Floats

VARIABLES, START = ("v", "n", "m", "h"), (-65.0, 0.32, 0.05, 0.6)
PARAMETERS = {"current": 10.0}


def drift(state: Floats, p: Floats, out: Floats) -> None:
    v, n, m, h = state[0], state[1], state[2], state[3]
    # The two rates that open a gate have the form u / (1 − exp(−u)), which is 1 at u = 0.
    u_n, u_m = (v + 55) / 10, (v + 40) / 10
    opens_n = 0.1 * (u_n / -math.expm1(-u_n) if u_n else 1.0)
    opens_m = u_m / -math.expm1(-u_m) if u_m else 1.0
    out[0] = p[0] - 120 * m**3 * h * (v - 50) - 36 * n**4 * (v + 77) - 0.3 * (v + 54.4)
    out[1] = opens_n * (1 - n) - 0.125 * math.exp(-(v + 65) / 80) * n
    out[2] = opens_m * (1 - m) - 4 * math.exp(-(v + 65) / 18) * m
    out[3] = 0.07 * math.exp(-(v + 65) / 20) * (1 - h) - h / (1 + math.exp(-(v + 35) / 10))

"""Goodwin's clock: a messenger x makes a protein y, whose product z represses it. It needs a ``hill`` above 8."""

from ...common.arrays import Floats

VARIABLES, START = ("x", "y", "z"), (0.1, 0.3, 2.0)
PARAMETERS = {"hill": 16.0, "decay": 0.4}


def drift(state: Floats, p: Floats, out: Floats) -> None:
    x, y, z = state[0], state[1], state[2]
    out[0] = 1 / (1 + abs(z) ** p[0]) - p[1] * x
    out[1] = x - p[1] * y
    out[2] = y - p[1] * z

"""Van der Pol's oscillator. It is nearly a sine at a small ``mu``, and a relaxation oscillator from about 3."""

from ...common.arrays import Floats

VARIABLES, START = ("x", "y"), (2.0, 0.0)
PARAMETERS = {"mu": 1.0}


def drift(state: Floats, p: Floats, out: Floats) -> None:
    x, y = state[0], state[1]
    out[0] = y
    out[1] = p[0] * (1 - x * x) * y - x

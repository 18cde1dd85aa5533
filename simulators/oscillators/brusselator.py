"""The Brusselator, a chemical reaction that oscillates where b > 1 + a²."""

from ...common.arrays import Floats

VARIABLES, START = ("x", "y"), (1.0, 1.0)
PARAMETERS = {"a": 1.0, "b": 3.0}


def drift(state: Floats, p: Floats, out: Floats) -> None:
    x, y = state[0], state[1]
    out[0] = p[0] - (p[1] + 1) * x + x * x * y
    out[1] = p[1] * x - x * x * y

"""The FitzHugh–Nagumo neuron: a fast voltage, and a slow recovery."""

from ...common.arrays import Floats

VARIABLES, START = ("v", "w"), (1.0, 0.5)
PARAMETERS = {"current": 0.5, "a": 0.7, "b": 0.8, "epsilon": 0.08}


def drift(state: Floats, p: Floats, out: Floats) -> None:
    v, w = state[0], state[1]
    out[0] = v - v**3 / 3 - w + p[0]
    out[1] = p[3] * (v + p[1] - p[2] * w)

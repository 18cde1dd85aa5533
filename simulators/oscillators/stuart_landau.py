"""The Stuart–Landau oscillator, dz/dt = iz + relaxation · (1 + i·shear)(1 − |z|²) z.

Its phase is arg z − shear · ln|z|.
"""

from ...common.arrays import Floats

VARIABLES, START = ("x", "y"), (1.0, 0.0)
PARAMETERS = {"shear": 1.0, "relaxation": 0.2}


def drift(state: Floats, p: Floats, out: Floats) -> None:
    x, y = state[0], state[1]
    pull = p[1] * (1 - x * x - y * y)
    out[0] = pull * x - (1 + p[0] * pull) * y
    out[1] = pull * y + (1 + p[0] * pull) * x

"""A scenario with an SDE of your own: a phase oscillator drives a stiff Hopf oscillator along x."""

import numpy as np

SCENARIO = {
    "title": "A driven Hopf oscillator",
    "sampling": {"duration": 400, "fs": 50, "substeps": 8},
    "variants": {"weak": {}, "strong": {"system.parameters.force": 0.6}},
    "scoring": {"metrics": ["frequency", "strength"]},
}
PARAMETERS = {"driver": 4.0, "omega": {"kind": "ramp", "times": [0, 400], "values": [9, 9.5]}, "force": 0.2}
START = [0.0, 1.0, 0.0]
NOISE = [0.05, 0.02, 0.02]


def drift(state, p, out):
    theta, x, y = state
    driver, omega, force = p
    pull = 20 * (1 - x * x - y * y)
    out[0] = driver
    out[1] = pull * x - omega * y + force * np.cos(theta)
    out[2] = pull * y + omega * x


def phases(states):
    return np.column_stack([states[:, 0], np.arctan2(states[:, 2], states[:, 1])])


def truth(p):
    # On the unit circle the force adds −force · cos(φ1) · sin(φ2).
    return {
        "1:const": p["driver"],
        "2:const": p["omega"],
        "2:sin(p1-p2)": p["force"] / 2,
        "2:sin(p1+p2)": -p["force"] / 2,
    }

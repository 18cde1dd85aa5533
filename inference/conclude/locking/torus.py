"""The noiseless flow of a pair on its torus, and its return map (the paper's Sec. III).

From an anchor point, φ_a moves by mζ + ψ/2n and φ_b by nζ − ψ/2m. So ψ is the change in n·φ_a − m·φ_b, and a
locked orbit closes when ζ has advanced by 2π. For 1:1 that is the paper's ζ = (φ_a + φ_b)/2.
The map M takes ψ once round, by fourth-order Runge–Kutta on dψ/dζ. It is lifted: M(ψ) − ψ = 2π is no fixed point.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from ....common.arrays import Floats, Integers
from ....common.terms import Term
from ...model.compiled import inner, kernel, sincos
from ...model.ratios import Resonance

STEPS_A_CYCLE = 6
"""Runge–Kutta steps in one cycle of the fastest term."""
REFINEMENT = 8
_CHUNK = 128


@dataclass(frozen=True)
class Flow:
    """Many flows with the same waves. ``rates`` has shape (waves, 4, flows).

    Its middle axis holds the cosine's and the sine's coefficient in dψ/dt, then the same in dζ/dt.
    A wave's angle is ``angles @ (1, ζ, unit·ψ)``, and its last factor is a whole number.
    """

    angles: Floats
    unit: float
    rates: Floats

    def only(self, chosen: np.ndarray) -> "Flow":
        return Flow(self.angles, self.unit, self.rates[:, :, chosen])

    def advance(self, psi: Floats) -> tuple[Floats, Floats]:
        """M(ψ) − ψ for one ψ a flow, and the furthest that ψ strays on the way. NaN where dζ/dt ≤ 0."""
        steps = STEPS_A_CYCLE * max(3, round(np.abs(self.angles[:, 1]).max()))
        circuit = partial(_circuit, self.angles, self.unit, int(np.abs(self.angles[:, 2]).max()))
        shift, reach = circuit(np.array(psi, dtype=float), np.ascontiguousarray(self.rates), steps)
        if (stalled := np.isnan(shift)).any():  # A stiff flow throws a long step off, so try short ones first.
            rates = np.ascontiguousarray(self.rates[:, :, stalled])
            shift[stalled], reach[stalled] = circuit(psi[stalled], rates, REFINEMENT * steps)
        return shift, reach


def pair_members(terms: Sequence[Term], equations: Integers, resonance: Resonance) -> Integers:
    """The coefficients in the pair's two equations whose terms hold no third phase."""
    pair = {resonance.a, resonance.b}
    in_pair = np.flatnonzero(np.isin(equations, list(pair)))
    return in_pair[[set(terms[k].sources(-1)) <= pair for k in in_pair.tolist()]]


def pair_flow(terms: Sequence[Term], equations: Integers, values: Floats, at: Resonance, anchor: Floats) -> Flow:
    """From coefficients of shape (flows, terms), all of them `pair_members`. ``anchor`` holds every phase."""
    a, b, n, m = at
    waves = list(dict.fromkeys([(0, 0), *((term.wave[a], term.wave[b]) for term in terms)]))
    rates = np.zeros((len(waves), 4, len(values)))
    for term, equation, column in zip(terms, equations, values.T, strict=True):
        row, part = waves.index((term.wave[a], term.wave[b])), int(term.function == "sin")
        rates[row, part] += (n if equation == a else -m) * column
        rates[row, part + 2] += column / (2 * m if equation == a else 2 * n)
    return Flow(np.array(waves) @ np.array([[anchor[a], m, m], [anchor[b], n, -n]]), 1 / (2 * n * m), rates)


@inner
def _fill_turns(psi: Floats, unit: float, turns: Floats) -> None:
    """The cosine and the sine of each multiple of unit·ψ but the zeroth, shape (multiples, 2, flows)."""
    x, y = turns[1, 0], turns[1, 1]
    for s in range(len(psi)):
        y[s], x[s] = sincos(unit * psi[s])
    for k in range(2, len(turns)):
        last_x, last_y, next_x, next_y = turns[k - 1, 0], turns[k - 1, 1], turns[k, 0], turns[k, 1]
        for s in range(len(psi)):
            next_x[s], next_y[s] = last_x[s] * x[s] - last_y[s] * y[s], last_y[s] * x[s] + last_x[s] * y[s]


@inner
def _slope(
    zeta: float, turns: Floats, angles: Floats, rates: Floats, out: Floats, speed: Floats, least: Floats
) -> None:
    count = len(out)
    for s in range(count):
        out[s], speed[s] = rates[0, 0, s], rates[0, 2, s]
    for w in range(1, len(angles)):
        by_sin, by_cos = sincos(angles[w, 0] + angles[w, 1] * zeta)
        multiple, sign = int(abs(angles[w, 2])), 1.0 if angles[w, 2] > 0 else -1.0
        x, y = turns[multiple, 0], turns[multiple, 1]
        r0, r1, r2, r3 = rates[w, 0], rates[w, 1], rates[w, 2], rates[w, 3]
        for s in range(count):
            cos, sin = by_cos * x[s] - sign * by_sin * y[s], by_sin * x[s] + sign * by_cos * y[s]
            out[s] += r0[s] * cos + r1[s] * sin
            speed[s] += r2[s] * cos + r3[s] * sin
    for s in range(count):
        out[s] /= speed[s]
        least[s] = min(least[s], speed[s])


@kernel
def _circuit(
    angles: Floats, unit: float, highest: int, start: Floats, rates: Floats, steps: int
) -> tuple[Floats, Floats]:
    shift, reach, h = np.empty(len(start)), np.zeros(len(start)), 2 * np.pi / steps
    for first in range(0, len(start), _CHUNK):
        # Filling up to a multiple of 16 with copies keeps the last few flows in the vectorised loops.
        used = min(_CHUNK, len(start) - first)
        count = -(-used // 16) * 16
        chunk, psi, least = np.empty((len(rates), 4, count)), np.empty(count), np.empty(count)
        turns = np.empty((max(highest, 1) + 1, 2, count))
        for s in range(count):
            row = first + s % used
            psi[s], least[s], turns[0, 0, s], turns[0, 1, s] = start[row], 1.0, 1.0, 0.0
            for w in range(len(rates)):
                for part in range(4):
                    chunk[w, part, s] = rates[w, part, row]
        trial, slope, total, speed = np.empty(count), np.zeros(count), np.zeros(count), np.empty(count)
        for step in range(steps):
            for ahead, weight in ((0.0, 1.0), (0.5, 2.0), (0.5, 2.0), (1.0, 1.0)):
                for s in range(count):
                    trial[s] = psi[s] + ahead * h * slope[s]
                _fill_turns(trial, unit, turns)
                _slope((step + ahead) * h, turns, angles, chunk, slope, speed, least)
                for s in range(count):
                    total[s] += weight * slope[s]
            for s in range(count):
                psi[s] += h / 6 * total[s]
                total[s] = 0.0
            for s in range(used):
                reach[first + s] = max(reach[first + s], abs(psi[s] - start[first + s]))
        for s in range(used):
            shift[first + s] = psi[s] - start[first + s] if least[s] > 0 else np.nan
    return shift, reach

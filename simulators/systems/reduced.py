"""What the systems share whose truth is derived from their equations, by phase reduction."""

from abc import abstractmethod
from functools import partial

import numpy as np

from ...common.arrays import Floats, Integers
from ..locking import noiseless_locking
from ..reduction.cycle import POINTS, LimitCycle, rough_phase
from ..reduction.knots import Knots
from .base import System


class ReducedSystem(System):
    """The phases are those of the isochrons, and the truth holds to first order in the forces."""

    is_checked = True

    @property
    @abstractmethod
    def groups(self) -> list[Integers]:
        """The places of each oscillator's variables in the state."""

    @abstractmethod
    def cycle(self, oscillator: int, time: float) -> LimitCycle:
        """With the parameters frozen at that time. The oscillators are counted from 0."""

    @abstractmethod
    def knots(self, oscillator: int, times: Floats) -> Knots:
        """Of the parameters that shape its cycle."""

    def rate(self, oscillator: int, time: float) -> float:
        """Of its cycle, in radians for each unit of that cycle's time."""
        return 2 * np.pi / self.cycle(oscillator, time).period

    def own_variables(self, states: Floats) -> list[Floats]:
        return [states[:, group] for group in self.groups]

    def state_at(self, phases: Floats) -> Floats:
        return self.on_cycles(phases, 0.0)

    def on_cycles(self, phases: Floats, time: float) -> Floats:
        state = np.empty(sum(map(len, self.groups)))
        for i, group in enumerate(self.groups):
            state[group] = self.cycle(i, time).states[round(phases[i] / (2 * np.pi) * POINTS) % POINTS]
        return state

    def phases(self, states: Floats) -> Floats:
        return self.true_phases(states, np.zeros(len(states)))

    def true_phases(self, states: Floats, times: Floats) -> Floats:
        return np.column_stack(
            [
                self.knots(i, times).phases(partial(self.cycle, i), variables)
                for i, variables in enumerate(self.own_variables(states))
            ]
        )

    def locked(self, times: Floats, wave: tuple[int, ...]) -> Floats:
        def phases(states: Floats, time: float) -> Floats:
            """By the cycles at the nearest knots, which count the turns as well as any."""
            nearest = [at.nearest(int(np.searchsorted(times, time))) for at in knots]
            rough = [rough_phase(self.cycle(i, nearest[i]), part) for i, part in enumerate(self.own_variables(states))]
            return np.unwrap(np.column_stack(rough), axis=0)

        knots, sde = [self.knots(i, times) for i in range(self.size)], self.sde()
        start, fastest = self.state_at(np.arange(self.size, dtype=float)), np.abs(self.omega_at(times)).max()
        visited = [self.on_cycles(np.full(self.size, angle), 0.0) for angle in np.linspace(0, 2 * np.pi, 64)]
        steps = sde.steps_a_second(np.array(visited), fastest)
        return noiseless_locking(sde, start, phases, np.array(wave, dtype=float), times, fastest, steps)

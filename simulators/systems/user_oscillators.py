"""A user's SDE that says only which variables belong to which oscillator, and whose truth is derived.

Its drift does not say which part is a coupling. So an oscillator is taken to be free when all others are held at their
mean states, and the force of a source is what changes when that one goes round its cycle instead.
"""

import itertools
from dataclasses import dataclass
from functools import cache, partial
from types import ModuleType
from typing import TYPE_CHECKING, Literal

import numpy as np

from ...common.arrays import Floats, Integers
from ..reduction.coupling import EVERY, add_link, spectrum
from ..reduction.cycle import LimitCycle
from ..reduction.knots import Knots, knots_of
from ..schedules import evaluate
from ..trajectory import NoCycle, SimulationError
from ..truth import Truth, uncoupled_series
from .reduced import ReducedSystem
from .user import UserSystem, sde_of, start_of

if TYPE_CHECKING:
    from ..reduction.field import VectorField

SURVEYED_CYCLES = 12


@dataclass(frozen=True)
class Survey:
    """What a short run with no noise shows. ``periods`` are rough, and NaN for an oscillator that does not swing.

    ``probes`` are states that include the extremes of every variable.
    """

    mean: Floats
    probes: Floats
    periods: Floats


class UserOscillators(ReducedSystem, UserSystem):
    """The file may still give its own ``phases``, which the methods then get, or its own ``truth``."""

    kind: Literal["user_oscillators"] = "user_oscillators"  # pyright: ignore[reportIncompatibleVariableOverride]

    @property
    def groups(self) -> list[Integers]:
        return [np.array(group, np.intp) for group in self.module.OSCILLATORS]

    @property
    def survey(self) -> Survey:
        return _survey(self.module, tuple(self._values(0.0).tolist()))

    def cycle(self, oscillator: int, time: float) -> LimitCycle:
        values = np.where(self._shapes(oscillator), self._values(time), self._values(0.0))
        cycle = _cycle(self.module, tuple(self._values(0.0).tolist()), tuple(values.tolist()), oscillator)
        if isinstance(cycle, SimulationError):
            raise type(cycle)(f"on its own, oscillator {oscillator + 1} has no phase at {time:g} s: {cycle}")
        return cycle

    def knots(self, oscillator: int, times: Floats) -> Knots:
        return knots_of(list(itertools.compress(self.parameters.values(), self._shapes(oscillator))), times)

    def state_at(self, phases: Floats) -> Floats:
        try:
            return super().state_at(phases)
        except NoCycle:
            return start_of(self.module)

    @property
    def measures_otherwise(self) -> bool:
        return hasattr(self.module, "phases")

    def measure(self, states: Floats, times: Floats, rng: np.random.Generator) -> Floats:
        return UserSystem.phases(self, states) if self.measures_otherwise else self.true_phases(states, times)

    def true_phases(self, states: Floats, times: Floats) -> Floats:
        """With no isochrons, those of the analytic signal of each first variable stand in."""
        if hasattr(self.module, "truth") and hasattr(self.module, "phases"):
            return UserSystem.phases(self, states)
        try:
            return super().true_phases(states, times)
        except NoCycle:
            from scipy.signal import hilbert  # Slow to import.

            first = states[:, [group[0] for group in self.groups]]
            return np.unwrap(np.angle(np.asarray(hilbert(first - first.mean(axis=0), axis=0))), axis=0)

    def links(self, times: Floats) -> list[tuple[tuple[int, ...], int, Floats]]:
        """Each is 1 while its source changes the target's drift. That is tried once for each set of parameters at 0."""
        table = evaluate(list(self.parameters.values()), times)
        _, first, which = np.unique(table == 0, axis=0, return_index=True, return_inverse=True)
        probes, sizes = self.survey.probes, np.zeros((len(first), self.size, self.size))
        for values, of_sources in zip(table[first], sizes, strict=True):
            for probe, (source, group) in itertools.product(probes[:3], enumerate(self.groups)):
                changes = np.ptp(self._drifts(probe, values, group, probes[:, group]), axis=0)
                of_sources[source] += [changes[of_target].max() for of_target in self.groups]
        return [
            ((source + 1,), target + 1, np.sign(sizes[which.ravel(), source, target]))
            for source, target in itertools.permutations(range(self.size), 2)
            if sizes[:, source, target].any()
        ]

    def omega_at(self, times: Floats) -> Floats:
        if hasattr(self.module, "truth"):
            return self.truth(times).omega
        return np.column_stack([self.knots(i, times).blend(partial(self.rate, i)) for i in range(self.size)])

    def truth(self, times: Floats) -> Truth:
        if hasattr(self.module, "truth"):
            return UserSystem.truth(self, times)
        try:
            series = uncoupled_series(omega := self.omega_at(times))
            knots = knots_of(list(self.parameters.values()), times)
            for (source,), target, sizes in self.links(times):
                functions = [self._coupling_function(source - 1, target - 1, time) for time in knots.times.tolist()]
                weights = knots.weights * sizes[:, None]
                add_link(series, np.array([*map(spectrum, functions)]), weights, source - 1, target - 1, self.size)
            return Truth(times, omega, series, knots.blend(self._phase_noise))
        except NoCycle as reason:
            return Truth(times, np.full((len(times), self.size), np.nan), {}, None, str(reason))

    def _values(self, time: float) -> Floats:
        return evaluate(list(self.parameters.values()), np.array([time]))[0]

    def _shapes(self, oscillator: int) -> list[bool]:
        """Whether each parameter changes in time, and with it the drift of this oscillator when it is free."""
        values, group, varying = self._values(0.0), self.groups[oscillator], self.sde().varying

        def drifts(values: Floats) -> Floats:
            return self._drifts(self.survey.mean, values, group, self.survey.probes[:, group])[:, group]

        # A parameter that is 0 now may hide what another does later, so all of them are moved a little first.
        values[varying] += 0.013 * (np.abs(values[varying]) + 0.1)
        nudged = values * (1 + 0.01 * np.eye(len(values)))
        return [k in varying and not np.array_equal(drifts(nudged[k]), drifts(values)) for k in range(len(values))]

    def _drifts(self, held: Floats, values: Floats, group: Integers, states: Floats) -> Floats:
        """The whole drift with the variables of one group at each of ``states``."""
        whole, sde = np.tile(held, (len(states), 1)), self.sde()
        whole[:, group], slopes = states, np.empty_like(whole)
        for state, slope in zip(whole, slopes, strict=True):
            sde.drift(state, values, sde.structure, slope)
        return slopes

    def _coupling_function(self, source: int, target: int, time: float) -> Floats:
        cycle, others = self.cycle(target, time), self.cycle(source, time).states[::EVERY]
        held, values, rates = self.survey.mean.copy(), self._values(time), []
        for state, response in zip(cycle.states[::EVERY], cycle.response[::EVERY], strict=True):
            held[self.groups[target]] = state
            slopes = self._drifts(held, values, self.groups[source], np.vstack([held[self.groups[source]], others]))
            rates.append((slopes[1:] - slopes[0])[:, self.groups[target]] @ response)
        return np.array(rates)

    def _phase_noise(self, time: float) -> Floats:
        sde, values, kicks = self.sde(), self._values(time), []
        for i, group in enumerate(self.groups):
            cycle = self.cycle(i, time)
            states = np.tile(self.survey.mean, (len(cycle.states), 1))
            states[:, group] = cycle.states
            diffusions = np.array([sde.at(state, values)[1][group] for state in states[::EVERY]])
            kicks.append(np.einsum("pv,pvn->pn", cycle.response[::EVERY], diffusions))
        means = np.mean(kicks, axis=1)
        return np.where(np.eye(self.size), np.square(kicks).sum(axis=2).mean(axis=1), means @ means.T)


def _field(module: ModuleType, values: tuple[float, ...], held: Floats, variables: Integers) -> "VectorField":
    from ..reduction.field import VectorField  # Its solvers are slow to import.

    return VectorField(sde_of(module, list(values), np.zeros((len(held), len(held)))), held, variables)


@cache
def _survey(module: ModuleType, values: tuple[float, ...]) -> Survey:
    from ..reduction.orbit import stretches

    start, firsts = start_of(module), [group[0] for group in module.OSCILLATORS]
    around = start + np.random.default_rng(0).normal(size=(8, len(start))) * (0.1 * np.abs(start) + 0.01)
    survey = Survey(start, around, np.full(len(firsts), np.nan))
    try:
        for times, states, _ in stretches(_field(module, values, start, np.arange(len(start))), start):
            taper = np.gradient(times) * np.sin(np.pi * times / times[-1]) ** 2
            middles = np.ptp(states[:, firsts], axis=0) / 2 + states[:, firsts].min(axis=0)
            rises = (np.diff(1 * (states[:, firsts] > middles), axis=0) > 0).sum(axis=0)
            places = [*np.linspace(0, len(times) - 1, 40, dtype=int), *states.argmin(axis=0), *states.argmax(axis=0)]
            periods = times[-1] / np.where(rises > 1, rises, np.nan)
            survey = Survey(np.average(states, axis=0, weights=taper), states[places], periods)
            if rises.min() >= SURVEYED_CYCLES:
                break
    except NoCycle:  # It comes to rest, and only noise can make it swing.
        return Survey(survey.mean, around, survey.periods)
    return survey


@cache
def _cycle(
    module: ModuleType, first: tuple[float, ...], values: tuple[float, ...], oscillator: int
) -> LimitCycle | SimulationError:
    """A failure is returned, so that it is remembered too."""
    survey, group = _survey(module, first), np.array(module.OSCILLATORS[oscillator], np.intp)
    try:
        return LimitCycle(_field(module, values, survey.mean, group), survey.probes[-1, group])
    except SimulationError as error:
        return error

"""Any oscillators of the library, joined by forces on their first variables.

    dx_i/dt = speed_i(t) · F_i(x_i) + Σ forces + ξ_i

    diffusive    ε (x_j − x_i)
    direct       ε (x_j − centre)
    synaptic     ε (reversal − x_i) / (1 + exp(−(x_j − centre) / width))

The speed is the ``time_scale``, or else that which gives the free oscillator its frequency under the parameters of time
0. Forces and noise are in real time. The truth is that of the free cycles, to first order in ε.
"""

from functools import cache, partial
from types import ModuleType
from typing import Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from ...common.arrays import Floats, Integers
from ...common.discovery import module, module_names
from ...common.errors import unknown
from ..reduction.coupling import EVERY, add_link, spectrum
from ..reduction.cycle import LimitCycle
from ..reduction.knots import Knots, knots_of
from ..schedules import Schedule, evaluate
from ..sde import Sde
from ..spec import Positive, Spec
from ..trajectory import SimulationError
from ..truth import Truth, uncoupled_series
from .driven import DrivenSystem, SimpleCoupling
from .reduced import ReducedSystem

LIBRARY = "simulators.oscillators"
DIFFUSIVE, DIRECT, SYNAPTIC = range(3)


class Model(Spec):
    """A file of the library, with changes to its ``parameters``. The name alone will do."""

    model: str
    parameters: dict[str, Schedule] = {}  # noqa: RUF012 (pydantic copies defaults)

    @model_validator(mode="before")
    @classmethod
    def _bare_name(cls, value: Any) -> Any:
        return {"model": value} if isinstance(value, str) else value

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.model not in module_names(LIBRARY):
            raise ValueError(unknown("model", self.model, module_names(LIBRARY)))
        for name in self.parameters.keys() - self.file.PARAMETERS.keys():
            raise ValueError(unknown("parameter", name, self.file.PARAMETERS))
        return self

    @property
    def file(self) -> ModuleType:
        return module(LIBRARY, self.model)

    @property
    def schedules(self) -> list[Schedule]:
        return list((self.file.PARAMETERS | self.parameters).values())

    def cycle(self, time: float) -> LimitCycle:
        return _cycle(self.model, tuple(evaluate(self.schedules, np.array([time]))[0].tolist()))


class Force(SimpleCoupling):
    """What is left out comes from the free cycles at time 0.

    The ``centre`` is the source's mean, or for a synapse the middle of its range. The ``width`` is a tenth of that
    range, and the ``reversal`` is the top of the target's, which excites.
    """

    force: Literal["diffusive", "direct", "synaptic"] = "diffusive"
    centre: float | None = None
    width: Positive | None = None
    reversal: float | None = None

    @property
    def code(self) -> int:
        return {"diffusive": DIFFUSIVE, "direct": DIRECT, "synaptic": SYNAPTIC}[self.force]

    def constants(self, target: Floats, source: Floats) -> list[float]:
        """From the first variables of the two cycles."""
        centre = (source.min() + source.max()) / 2 if self.force == "synaptic" else source.mean()
        defaults = {"centre": centre, "width": np.ptp(source) / 10, "reversal": target.max()}
        return [
            float(usual if getattr(self, name) is None else getattr(self, name)) for name, usual in defaults.items()
        ]


def force(code: int, target: Any, source: Any, centre: float, width: float, reversal: float) -> Any:
    """At a strength of 1, for numbers or for arrays."""
    if code == DIFFUSIVE:
        return source - target
    if code == DIRECT:
        return source - centre + 0 * target
    return (reversal - target) * (1 + np.tanh((source - centre) / (2 * width))) / 2


class LimitCycles(ReducedSystem, DrivenSystem):
    """``oscillators`` has an entry for each, or one for all. ``noise`` acts on their first variables."""

    kind: Literal["limit_cycles"] = "limit_cycles"
    oscillators: tuple[Model, ...] = Field(min_length=1)
    time_scale: Positive | None = None
    couplings: tuple[Force, ...] = ()  # pyright: ignore[reportIncompatibleVariableOverride]

    def check_rates(self) -> None:
        if bool(self.omega) + bool(self.frequency_hz) + bool(self.time_scale) != 1:
            raise ValueError("give one of frequency_hz, omega and time_scale, which is the model's time in one second")
        if len(self.oscillators) not in (1, self.size):
            raise ValueError(f"give {self.size} oscillators, one for each frequency, or a single one for them all")

    @property
    def size(self) -> int:
        return super().size or len(self.oscillators)

    @property
    def models(self) -> tuple[Model, ...]:
        return self.oscillators * (self.size // len(self.oscillators))

    @property
    def groups(self) -> list[Integers]:
        ends = np.cumsum([len(model.file.VARIABLES) for model in self.models])
        return np.split(np.arange(ends[-1]), ends[:-1])

    @property
    def variable_names(self) -> list[tuple[str, ...]]:
        return [model.file.VARIABLES for model in self.models]

    def cycle(self, oscillator: int, time: float) -> LimitCycle:
        try:
            return self.models[oscillator].cycle(time)
        except SimulationError as error:
            name = self.models[oscillator].model
            raise SimulationError(f"oscillator {oscillator + 1} ({name}) at {time:g} s: {error}") from None

    def knots(self, oscillator: int, times: Floats) -> Knots:
        return knots_of(self.models[oscillator].schedules, times)

    def sde(self) -> Sde:
        names, schedules, rows = tuple(sorted({model.model for model in self.models})), [], []
        for model, group, speed in zip(self.models, self.groups, self._speeds(), strict=True):
            first = len(schedules)
            schedules += [speed, *model.schedules]
            rows.append([names.index(model.model), group[0], group[-1] + 1, first, len(schedules)])
        for link in self.couplings:
            rows.append([-1 - link.code, rows[link.target - 1][1], rows[link.source - 1][1], len(schedules), 0])
            schedules += [link.strength, *self._constants(link)]
        diffusion = np.zeros((rows[self.size - 1][2], self.size))
        diffusion[[group[0] for group in self.groups]] = self.noise_root
        return _network(names, schedules, rows, diffusion)

    def omega_at(self, times: Floats) -> Floats:
        rates = [self.knots(i, times).blend(partial(self.rate, i)) for i in range(self.size)]
        return evaluate(self._speeds(), times) * np.column_stack(rates)

    def truth(self, times: Floats) -> Truth:
        series = uncoupled_series(omega := self.omega_at(times))
        for link, (*_, strength) in zip(self.couplings, self.links(times), strict=True):
            source, target = link.source - 1, link.target - 1
            knots = knots_of([*self.models[source].schedules, *self.models[target].schedules], times)
            spectra = np.array([spectrum(self._coupling_function(link, time)) for time in knots.times.tolist()])
            add_link(series, spectra, knots.weights * strength[:, None], source, target, self.size)
        responses = [
            self.knots(i, times).blend(lambda time, i=i: self.cycle(i, time).response[::EVERY, 0])
            for i in range(self.size)
        ]
        means, squares = (np.column_stack([np.mean(z**power, axis=1) for z in responses]) for power in (1, 2))
        # Two free oscillators meet at all pairs of phases, so what their noises share goes by their mean responses.
        products = np.where(np.eye(self.size), squares[:, None], means[:, None] * means[:, :, None])
        return Truth(times, omega, series, self.noise_matrix * products)

    def _speeds(self) -> list[Schedule]:
        if self.time_scale:
            return [self.time_scale] * self.size
        turns = [1 / self.rate(i, 0.0) for i in range(self.size)]
        return [
            rate.scaled(turn) if isinstance(rate, Spec) else rate * turn
            for rate, turn in zip(self.omega_schedules, turns, strict=True)
        ]

    def _constants(self, link: Force) -> list[float]:
        return link.constants(*(self.cycle(number - 1, 0.0).states[:, 0] for number in (link.target, link.source)))

    def _coupling_function(self, link: Force, time: float) -> Floats:
        target, source = (self.cycle(number - 1, time) for number in (link.target, link.source))
        pushes = force(link.code, target.states[::EVERY, :1], source.states[::EVERY, 0], *self._constants(link))
        return target.response[::EVERY, :1] * pushes


@cache
def _cycle(name: str, parameters: tuple[float, ...]) -> LimitCycle:
    from ..reduction.field import VectorField  # Its solvers are slow to import.

    start = np.array(module(LIBRARY, name).START)
    rows = [[0, 0, len(start), 0, 1 + len(parameters)]]
    sde = _network((name,), [1.0, *parameters], rows, np.zeros((len(start), 0)))
    return LimitCycle(VectorField(sde, start, np.arange(len(start))), start)


def _network(names: tuple[str, ...], schedules: list[Schedule], rows: list[list[int]], diffusion: Floats) -> Sde:
    """A row of an oscillator holds its place among ``names``, and the ends of its variables and of its parameters.

    That of a force holds −1 − its code, the target's variable, the source's, and its first parameter.
    """

    def compiled(signature: Any) -> Any:
        return _drift(names, signature)

    return Sde(_drift(names, None), schedules, np.array(rows, np.intp), diffusion, compiled)


@cache
def _drift(names: tuple[str, ...], signature: Any) -> Any:
    """In plain Python, or compiled to a ``signature``. That is not kept on disk, where an edit to a model is missed."""

    def made(function: Any, *types: Any) -> Any:
        if signature is None:
            return function
        from numba import njit

        options: Any = {"error_model": "numpy", "inline": "never" if types else "always"}
        return njit(*types, **options)(function)

    def either(place: int, model: Any, others: Any) -> Any:
        def chosen(kind: int, state: Floats, p: Floats, out: Floats) -> None:
            if kind == place:
                model(state, p, out)
            else:
                others(kind, state, p, out)

        return made(chosen)

    models, push = made(lambda kind, state, p, out: None), made(force)
    for place, name in enumerate(names):
        models = either(place, made(module(LIBRARY, name).drift), models)

    def drift(state: Floats, p: Floats, structure: Integers, out: Floats) -> None:
        for row in range(len(structure)):
            kind, a, b, first = structure[row, 0], structure[row, 1], structure[row, 2], structure[row, 3]
            if kind < 0:
                out[a] += p[first] * push(-1 - kind, state[a], state[b], p[first + 1], p[first + 2], p[first + 3])
            else:
                models(kind, state[a:b], p[first + 1 : structure[row, 4]], out[a:b])
                for k in range(a, b):
                    out[k] *= p[first]

    return made(drift, signature)

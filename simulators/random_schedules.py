"""Schedules that are drawn anew for each replicate, so that no method can be fitted to one course of a parameter."""

from abc import abstractmethod
from functools import lru_cache
from typing import Annotated, Any, ClassVar, Literal, Self

import numpy as np
from pydantic import Field

from ..common.arrays import Floats
from ..common.errors import UsageError
from .spec import NotNegative, Positive, Range, Spec

KNOTS = 64
"""A rough path goes straight between points, of which it has this many in its own time scale."""
MAX_POINTS = 2**24


class RandomSchedule(Spec):
    """Its course follows from ``seed``. With none given, each replicate draws one."""

    LEVELS: ClassVar[tuple[str, ...]]
    """The fields that have the parameter's unit."""
    seed: Annotated[int, Field(ge=0)] | None = None

    @abstractmethod
    def at(self, times: Floats) -> Floats: ...

    def scaled(self, factor: float) -> Self:
        return self.model_copy(update={name: factor * getattr(self, name) for name in self.LEVELS})

    def generator(self) -> np.random.Generator:
        return np.random.default_rng(self.seed or 0)


class Uniform(RandomSchedule):
    """A constant between ``low`` and ``high``."""

    LEVELS = ("low", "high")
    kind: Literal["uniform"] = "uniform"
    low: float
    high: float

    @property
    def value(self) -> float:
        return self.low + (self.high - self.low) * self.generator().uniform()

    def at(self, times: Floats) -> Floats:
        return np.full(len(times), self.value)


class OrnsteinUhlenbeck(RandomSchedule):
    """Wanders about ``mean`` with the standard deviation ``sd``, and forgets its past in ``memory`` seconds."""

    LEVELS = ("mean", "sd")
    kind: Literal["ou"] = "ou"
    mean: float
    sd: NotNegative
    memory: Positive

    def at(self, times: Floats) -> Floats:
        places = times * KNOTS / self.memory
        path = _unit_wander(self.seed or 0, _enough(places))
        return self.mean + self.sd * np.interp(places, np.arange(len(path)), path)


class Telegraph(RandomSchedule):
    """Jumps between ``low`` and ``high``, and stays at each for an exponential time of mean ``dwell`` seconds."""

    LEVELS = ("low", "high")
    kind: Literal["telegraph"] = "telegraph"
    low: float
    high: float
    dwell: Positive

    def at(self, times: Floats) -> Floats:
        jumps = np.searchsorted(_arrivals(self.seed or 0, _enough(times / self.dwell)), times / self.dwell)
        return np.where((jumps + (self.seed or 0)) % 2, self.high, self.low)


class Bursts(RandomSchedule):
    """``base``, plus raised cosines of ``height`` and ``length`` seconds, on average ``interval`` seconds apart."""

    LEVELS = ("base", "height")
    kind: Literal["bursts"] = "bursts"
    base: float
    height: float
    length: Positive
    interval: Positive

    def at(self, times: Floats) -> Floats:
        late = times + self.length  # A burst may be under way at time 0.
        starts = self.interval * _arrivals(self.seed or 0, _enough(late / self.interval))
        values = np.full(len(times), self.base)
        for start in starts[(starts > times.min(initial=np.inf)) & (starts < late.max(initial=0))]:
            values += self.height * np.sin(np.pi * np.clip((late - start) / self.length, 0, 1)) ** 2
        return values


class Chirp(RandomSchedule):
    """A sine of random phase, which sweeps from one of ``frequency_hz`` to the other in ``over`` seconds."""

    LEVELS = ("mean", "amplitude")
    kind: Literal["chirp"] = "chirp"
    mean: float
    amplitude: float
    frequency_hz: Range
    over: Positive

    def at(self, times: Floats) -> Floats:
        (first, last), swept = self.frequency_hz, np.minimum(times, self.over)
        cycles = first * swept + (last - first) * swept**2 / (2 * self.over) + last * (times - swept)
        return self.mean + self.amplitude * np.sin(2 * np.pi * (cycles + self.generator().uniform()))


class Sawtooth(RandomSchedule):
    """Goes straight from ``low`` to ``high`` in ``period`` seconds and jumps back. It starts anywhere on the way."""

    LEVELS = ("low", "high")
    kind: Literal["sawtooth"] = "sawtooth"
    low: float
    high: float
    period: Positive

    def at(self, times: Floats) -> Floats:
        return self.low + (self.high - self.low) * ((times / self.period + self.generator().uniform()) % 1)


class Shots(RandomSchedule):
    """``base``, plus jumps that come ``interval`` seconds apart on average and fade in ``memory`` seconds.

    Their sizes are exponential, with a mean of ``height``.
    """

    LEVELS = ("base", "height")
    kind: Literal["shots"] = "shots"
    base: float
    height: float
    memory: Positive
    interval: Positive

    def at(self, times: Floats) -> Floats:
        late, seed = times + 5 * self.memory, self.seed or 0  # Earlier jumps are still fading at time 0.
        starts = self.interval * _arrivals(seed, count := _enough(late / self.interval))
        heights, values = self.height * np.diff(_arrivals(seed + 1, count), prepend=0), np.full(len(times), self.base)
        for k in np.flatnonzero(
            (starts > late.min(initial=np.inf) - 40 * self.memory) & (starts < late.max(initial=0))
        ):
            values += heights[k] * (late > starts[k]) * np.exp(-np.abs(late - starts[k]) / self.memory)
        return values


class Flicker(RandomSchedule):
    """Wanders with equal power on five time scales, each a third of the one before, from ``memory`` seconds down."""

    LEVELS = ("mean", "sd")
    kind: Literal["flicker"] = "flicker"
    mean: float
    sd: NotNegative
    memory: Positive

    def at(self, times: Floats) -> Floats:
        parts = (
            OrnsteinUhlenbeck(mean=0, sd=self.sd / 5**0.5, memory=self.memory / 3**k, seed=5 * (self.seed or 0) + k)
            for k in range(5)
        )
        return self.mean + np.sum([part.at(times) for part in parts], axis=0)


def seeded(value: Any, rng: np.random.Generator) -> Any:
    """A description with a seed for each of its random schedules. One that needs none is returned as it is."""
    if isinstance(value, RandomSchedule):
        drawn = value if value.seed is not None else value.model_copy(update={"seed": int(rng.integers(2**48))})
        return drawn.value if isinstance(drawn, Uniform) else drawn  # A number, so that it counts as steady.
    if isinstance(value, Spec):
        fields = dict(value)
        return value if (drawn := seeded(fields, rng)) == fields else value.model_copy(update=drawn)
    if isinstance(value, dict):
        return {name: seeded(part, rng) for name, part in value.items()}
    return tuple(seeded(part, rng) for part in value) if isinstance(value, tuple) else value


def _enough(places: Floats) -> int:
    """A number of points that reaches well beyond the last place. It is a power of 2, so that few are ever drawn."""
    count = 2 ** int(np.ceil(np.log2(2 * places.max(initial=0) + 128)))
    if count > MAX_POINTS:
        raise UsageError("a random schedule changes too fast for so long a run; give it a longer time scale")
    return count


@lru_cache(maxsize=256)
def _unit_wander(seed: int, count: int) -> Floats:
    kept, path = np.exp(-1 / KNOTS), np.random.default_rng(seed).standard_normal(count)
    path[1:] *= np.sqrt(1 - kept**2)
    for k in range(1, count):
        path[k] += kept * path[k - 1]
    return path


@lru_cache(maxsize=256)
def _arrivals(seed: int, count: int) -> Floats:
    """Of a Poisson process of unit rate."""
    return np.cumsum(np.random.default_rng(seed).exponential(size=count))

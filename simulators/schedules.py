"""How a parameter changes with time, in seconds. A plain number is a constant."""

from itertools import pairwise
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Discriminator, Tag, model_validator

from ..common.arrays import Floats
from .random_schedules import Bursts, Chirp, Flicker, OrnsteinUhlenbeck, Sawtooth, Shots, Telegraph, Uniform
from .spec import Positive, Spec


class Sine(Spec):
    """mean + amplitude · sin(2π · frequency_hz · t + phase)."""

    kind: Literal["sine"] = "sine"
    mean: float
    amplitude: float
    frequency_hz: Positive
    phase: float = 0.0

    def at(self, times: Floats) -> Floats:
        return self.mean + self.amplitude * np.sin(2 * np.pi * self.frequency_hz * times + self.phase)

    def scaled(self, factor: float) -> Self:
        return self.model_copy(update={"mean": factor * self.mean, "amplitude": factor * self.amplitude})


class _Points(Spec):
    times: tuple[float, ...]
    values: tuple[float, ...]

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not self.times or len(self.times) != len(self.values):
            raise ValueError("give as many times as values, and at least one")
        if any(later <= earlier for earlier, later in pairwise(self.times)):
            raise ValueError("times must increase")
        return self

    def scaled(self, factor: float) -> Self:
        return self.model_copy(update={"values": tuple(factor * value for value in self.values)})


class Ramp(_Points):
    """Straight lines through ``values`` at ``times``, and level before the first and after the last."""

    kind: Literal["ramp"] = "ramp"

    def at(self, times: Floats) -> Floats:
        return np.interp(times, self.times, self.values)


class Steps(_Points):
    """Each of ``values`` from its entry in ``times`` on. The first also holds before."""

    kind: Literal["steps"] = "steps"

    def at(self, times: Floats) -> Floats:
        # The margin keeps a step on the same side of a grid time however that time was rounded.
        return np.array(self.values)[np.searchsorted(self.times[1:], times + 1e-9, side="right")]


def _kind(value: Any) -> str | None:
    return value.get("kind") if isinstance(value, dict) else getattr(value, "kind", "constant")


Schedule = Annotated[
    Annotated[float, Tag("constant")]
    | Annotated[Sine, Tag("sine")]
    | Annotated[Ramp, Tag("ramp")]
    | Annotated[Steps, Tag("steps")]
    | Annotated[Uniform, Tag("uniform")]
    | Annotated[OrnsteinUhlenbeck, Tag("ou")]
    | Annotated[Telegraph, Tag("telegraph")]
    | Annotated[Bursts, Tag("bursts")]
    | Annotated[Chirp, Tag("chirp")]
    | Annotated[Sawtooth, Tag("sawtooth")]
    | Annotated[Shots, Tag("shots")]
    | Annotated[Flicker, Tag("flicker")],
    Discriminator(
        _kind,
        custom_error_type="schedule",
        custom_error_message="expected a number, or a schedule whose kind is sine, ramp, steps, uniform, ou, "
        "telegraph, bursts, chirp, sawtooth, shots or flicker",
    ),
]


def evaluate(schedules: list[Schedule], times: Floats) -> Floats:
    """The values of each schedule, shape (times, schedules)."""
    table = np.empty((len(times), len(schedules)))
    for column, schedule in enumerate(schedules):
        table[:, column] = schedule.at(times) if isinstance(schedule, Spec) else schedule
    return table

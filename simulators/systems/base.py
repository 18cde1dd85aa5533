"""What every system of oscillators has."""

from abc import abstractmethod
from collections.abc import Iterable
from typing import ClassVar, Self

import numpy as np
from pydantic import model_validator

from ...common.arrays import Floats, matrix_power
from ..locking import noiseless_locking
from ..random_schedules import seeded
from ..schedules import Schedule, evaluate
from ..sde import Sde
from ..spec import NotNegative, Spec
from ..truth import Truth


class System(Spec):
    """Oscillators numbered from 1, with ⟨ξ_a(t) ξ_b(s)⟩ = E_ab δ(t − s).

    Give the natural frequencies as ``omega`` in rad/s or as ``frequency_hz``. ``noise`` is one intensity for
    all oscillators, one for each, or the whole matrix E.
    """

    is_checked: ClassVar[bool] = False
    """Whether its truth may be off, and is therefore compared with a simulation."""
    omega: tuple[Schedule, ...] = ()
    frequency_hz: tuple[Schedule, ...] = ()
    noise: NotNegative | tuple[NotNegative, ...] | tuple[tuple[float, ...], ...]

    @model_validator(mode="after")
    def _check_oscillators(self) -> Self:
        self.check_rates()
        rows = self.noise if isinstance(self.noise, tuple) else ()
        if any(isinstance(row, tuple) and len(row) != self.size for row in (self.noise, *rows)):
            raise ValueError(f"noise must be one number, {self.size} numbers or a matrix of that size")
        matrix = self.noise_matrix
        if not np.array_equal(matrix, matrix.T) or np.linalg.eigvalsh(matrix)[0] < -1e-12 * matrix.max():
            raise ValueError("the noise matrix must be symmetric, with no negative variance")
        return self

    def check_rates(self) -> None:
        if bool(self.omega) == bool(self.frequency_hz):
            raise ValueError("give either omega or frequency_hz, with one entry an oscillator")

    @property
    def size(self) -> int:
        return len(self.omega or self.frequency_hz)

    @property
    def noise_matrix(self) -> Floats:
        noise = np.array(self.noise, dtype=float)
        return noise if noise.ndim == 2 else np.eye(self.size) * noise

    @property
    def noise_root(self) -> Floats:
        """The symmetric square root of E, which unlike a Cholesky factor exists for singular E too."""
        return matrix_power(self.noise_matrix, 0.5)

    @property
    def omega_schedules(self) -> list[Schedule]:
        if self.omega:
            return list(self.omega)
        return [f.scaled(2 * np.pi) if isinstance(f, Spec) else 2 * np.pi * f for f in self.frequency_hz]

    def omega_at(self, times: Floats) -> Floats:
        return evaluate(self.omega_schedules, times)

    def check_numbers(self, numbers: Iterable[int]) -> None:
        for number in numbers:
            if not 1 <= number <= self.size:
                raise ValueError(f"a coupling names oscillator {number}, but they run from 1 to {self.size}")

    def draw(self, rng: np.random.Generator) -> "System":
        """The system of one replicate, in which each random schedule has taken its course."""
        return seeded(self, rng)

    def start(self, phases: Floats, burn_in: float) -> Floats:
        """The state from which it settles for so many seconds, given a random phase for each oscillator."""
        return self.state_at(phases)

    def from_time(self, start: float) -> Self:
        """For a trial that starts so many seconds into the record. Only known drives keep the record's time."""
        return self

    def own_variables(self, states: Floats) -> list[Floats]:
        """What sensors on each oscillator could see. If its one variable is its phase, that is the cosine and sine."""
        if states.shape[1] == self.size:
            return on_circles(self.phases(states))
        return np.split(states, self.size, axis=1)

    @property
    def variable_names(self) -> list[tuple[str, ...]]:
        """Of each oscillator, if it has any."""
        return []

    @property
    def measures_otherwise(self) -> bool:
        """Whether an observer of a checked system gets other phases than the true ones."""
        return False

    def true_phases(self, states: Floats, times: Floats) -> Floats:
        """Those of which the truth speaks."""
        return self.phases(states)

    def measure(self, states: Floats, times: Floats, rng: np.random.Generator) -> Floats:
        """The phases as an observer gets them."""
        return self.true_phases(states, times)

    def locked(self, times: Floats, wave: tuple[int, ...]) -> Floats:
        """1 at each time at which the noiseless, frozen system keeps wave · φ bounded, else 0."""
        start, fastest = self.state_at(np.arange(self.size, dtype=float)), np.abs(self.omega_at(times)).max()
        return noiseless_locking(
            self.sde(), start, lambda states, time: self.phases(states), np.array(wave, dtype=float), times, fastest
        )

    @abstractmethod
    def links(self, times: Floats) -> list[tuple[tuple[int, ...], int, Floats]]:
        """Each coupling in the equations: its sources and its target, numbered from 1, and its size at ``times``."""

    @abstractmethod
    def sde(self) -> Sde: ...

    @abstractmethod
    def state_at(self, phases: Floats) -> Floats:
        """A state on the uncoupled limit cycles."""

    @abstractmethod
    def phases(self, states: Floats) -> Floats:
        """The unwrapped phases of a trajectory, shape (samples, oscillators)."""

    @abstractmethod
    def truth(self, times: Floats) -> Truth: ...


def on_unit_circle(phases: Floats) -> Floats:
    """The state x_1, y_1, x_2 and so on."""
    return np.column_stack([np.cos(phases), np.sin(phases)]).ravel()


def on_circles(phases: Floats) -> list[Floats]:
    """The cosine and the sine of each column."""
    return [np.column_stack([np.cos(phase), np.sin(phase)]) for phase in phases.T]


def winding_angle(x: Floats, y: Floats) -> Floats:
    """The unwrapped angle of each column's path."""
    angle = np.arctan2(y, x)
    angle[1:] -= 2 * np.pi * np.cumsum(np.rint(np.diff(angle, axis=0) / (2 * np.pi)), axis=0)
    return angle

"""How a run is observed: as phases, one state variable, a waveform or events, with noise and mixing."""

from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
from pydantic import model_validator

from .simulation import Simulation
from .spec import Floats, NotNegative
from .waveforms import Waveform

Kind = Literal["phases", "state", "waveform", "events"]


class Observation(Waveform):
    """``mixing`` is the share of every other oscillator in each channel, or the matrix from oscillators to channels.

    For phases and events ``noise`` is in radians, and mixing acts on exp(iφ). ``shape`` is of a waveform alone, and
    ``drift`` and ``artefact`` of a waveform or a state variable.
    """

    kind: Kind = "waveform"
    mixing: NotNegative | tuple[tuple[float, ...], ...] = 0.0

    @model_validator(mode="before")
    @classmethod
    def _bare_kind(cls, value: Any) -> Any:
        return {"kind": value} if isinstance(value, str) else value

    def matrix(self, size: int) -> Floats:
        if not isinstance(self.mixing, tuple):
            return np.where(np.eye(size), 1.0, self.mixing)
        if {len(self.mixing), *map(len, self.mixing)} != {size}:
            raise ValueError(f"observe.mixing must be one number, or {size} rows of {size}")
        return np.array(self.mixing)

    def of(self, run: Simulation, waveforms: Sequence[Waveform], rng: np.random.Generator) -> Floats:
        """A column for each oscillator. Events are times in seconds, with NaN after a column's last.

        ``waveforms`` give each channel its own shape, noise and drift.
        """
        size = run.system.size
        if self.kind in ("phases", "events"):
            phases = run.phases
            if self.mixing:
                turns = np.exp(1j * phases)
                phases = phases + np.unwrap(np.angle(turns @ self.matrix(size).T / turns), axis=0)
            if self.kind == "events":
                return _events(phases, run.fs, self.noise, rng)
            return phases + rng.normal(scale=self.noise, size=phases.shape) if self.noise else phases
        sensors = waveforms or [self] * size
        if self.kind == "state":
            clean = run.system.first_variables(run.states)
            clean = clean / (np.sqrt(2) * clean.std(axis=0))  # The power of a unit cosine.
        else:
            clean = np.column_stack([own.clean(phase) for own, phase in zip(sensors, run.phases.T, strict=True)])
        clean = clean @ self.matrix(size).T if self.mixing else clean
        channels = zip(sensors, clean.T, run.phases.T, strict=True)
        return np.column_stack([own.sensed(wave, phase, run.fs, rng) for own, wave, phase in channels])


def _events(phases: Floats, fs: float, jitter: float, rng: np.random.Generator) -> Floats:
    """The times at which each phase first reaches a multiple of 2π, give or take ``jitter`` radians."""
    found = []
    for phase in phases.T:
        reached = np.maximum.accumulate(phase)
        levels = 2 * np.pi * np.arange(np.ceil(phase[0] / (2 * np.pi)), reached[-1] / (2 * np.pi))
        levels = np.sort(levels + rng.normal(scale=jitter, size=len(levels)))
        levels = levels[(levels > phase[0]) & (levels < reached[-1])]
        after = np.searchsorted(reached, levels)
        found.append((after - (phase[after] - levels) / (phase[after] - phase[after - 1])) / fs)
    longest = max(map(len, found))
    return np.column_stack([np.pad(times, (0, longest - len(times)), constant_values=np.nan) for times in found])

"""How a run is observed: as phases, one state variable, a waveform or events, with noise and mixing."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Literal

import numpy as np
import pandas as pd
from pydantic import model_validator

from ..common.arrays import Floats
from .simulation import Simulation
from .spec import Count, NotNegative, Positive
from .trajectory import SimulationError
from .waveforms import Waveform

Kind = Literal["phases", "state", "waveform", "events"]
PAUSE = 0.2
"""The share of the run that lies between trials."""
EVOKED_HZ, EVOKED_SECONDS = 1.3, 2.0
"""The rate of the evoked wave, and the time of its peak."""


class Observation(Waveform):
    """``mixing`` is the share of every other oscillator in each channel, or the matrix from oscillators to channels.

    For phases and events ``noise`` is in radians, and mixing acts on exp(iφ). ``shape`` is of a waveform alone, and
    ``drift`` and ``artefact`` of a waveform or a state variable.

    With an ``echo``, every further channel sees the first oscillator so many seconds late. ``trials`` cuts the run into
    so many pieces, and leaves a pause of random length out of each. At the start of each, a stimulus may ``reset``
    every phase to 0, and may add a wave of the size ``evoked`` to every channel.
    """

    kind: Kind = "waveform"
    mixing: NotNegative | tuple[tuple[float, ...], ...] = 0.0
    echo: Positive | None = None
    trials: Count | None = None
    reset: bool | None = None
    evoked: NotNegative | None = None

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
        size, run = run.system.size, self.as_recorded(run, rng)
        if self.kind in ("phases", "events"):
            phases = run.phases
            if self.mixing:
                turns = np.exp(1j * phases)
                phases = phases + np.unwrap(np.angle(turns @ self.matrix(size).T / turns), axis=0)
            phases = phases + self._evoked(run) if self.evoked else phases
            if self.kind == "events":
                return pd.concat(
                    [pd.Series(event_times(phase, run.fs, self.noise, rng)) for phase in phases.T], axis=1
                ).to_numpy(copy=True)
            return phases + rng.normal(scale=self.noise, size=phases.shape) if self.noise else phases
        sensors = waveforms or [self] * size
        if self.kind == "state":
            clean = run.system.first_variables(run.states)
            clean = clean / (np.sqrt(2) * clean.std(axis=0))  # The power of a unit cosine.
        else:
            clean = np.column_stack([sensor.clean(phase) for sensor, phase in zip(sensors, run.phases.T, strict=True)])
        clean = clean @ self.matrix(size).T if self.mixing else clean
        clean = clean + self._evoked(run) if self.evoked else clean
        channels = zip(sensors, clean.T, run.phases.T, strict=True)
        return np.column_stack([sensor.sensed(wave, phase, run.fs, rng) for sensor, wave, phase in channels])

    def as_recorded(self, run: Simulation, rng: np.random.Generator) -> Simulation:
        """With the phases that the sensors see: late, or cut into trials."""
        phases = run.phases
        if (self.echo or self.trials) and self.kind == "state":
            raise SimulationError("observe.echo and observe.trials act on the phases; take another kind than state")
        if self.echo:
            first, places = phases[:, 0], np.arange(len(phases)) - self.echo * run.fs
            late = np.interp(np.abs(places), np.arange(len(first)), first)
            phases = np.column_stack(
                [first, *[np.where(places < 0, 2 * first[0] - late, late)] * (run.system.size - 1)]
            )
        if self.trials:
            if len(phases) < 10 * self.trials or self.kind == "events":
                raise SimulationError("observe.trials needs ten samples for each trial, and cannot go with events")
            if self.reset and any(size.any() for *_, size in run.system.links(np.arange(len(phases)) / run.fs)):
                raise SimulationError("observe.reset shifts each phase, which only uncoupled oscillators allow")
            slot = len(phases) // self.trials
            starts = np.arange(self.trials) * slot + rng.integers(round(PAUSE * slot) + 1, size=self.trials)
            pieces = phases[starts[:, None] + np.arange(slot - round(PAUSE * slot))]
            phases = (pieces - pieces[:, :1] * bool(self.reset)).reshape(-1, run.system.size)
        return replace(run, phases=phases)

    def _evoked(self, run: Simulation) -> Floats:
        times = np.arange(len(run.phases)) % (len(run.phases) // (self.trials or 1)) / run.fs
        swell = (times / EVOKED_SECONDS * np.exp(1 - times / EVOKED_SECONDS)) ** 2
        return ((self.evoked or 0) * swell * np.cos(2 * np.pi * EVOKED_HZ * times))[:, None]


def event_times(phase: Floats, fs: float, jitter: float, rng: np.random.Generator) -> Floats:
    """The times at which a phase first reaches a multiple of 2π, give or take ``jitter`` radians."""
    reached = np.maximum.accumulate(phase)
    levels = 2 * np.pi * np.arange(np.ceil(phase[0] / (2 * np.pi)), reached[-1] / (2 * np.pi))
    levels = np.sort(levels + rng.normal(scale=jitter, size=len(levels)))
    levels = levels[(levels > phase[0]) & (levels < reached[-1])]
    after = np.searchsorted(reached, levels)
    return (after - (phase[after] - levels) / (phase[after] - phase[after - 1])) / fs

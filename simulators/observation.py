"""How a run is observed: as phases, state variables, a waveform, events or spikes, with noise and mixing."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Literal, Self

import numpy as np
import pandas as pd
from pydantic import model_validator

from ..common.arrays import Floats
from .simulation import Simulation
from .spec import Count, NotNegative, Positive
from .trajectory import SimulationError
from .waveforms import Waveform

Kind = Literal["phases", "state", "states", "waveform", "events", "spikes"]
SENSORS = {"saturating": lambda x: np.tanh(2 * x), "exponential": lambda x: np.exp(1.5 * x)}
"""Of a variable about its mean, with the power of a unit cosine."""
PAUSE = 0.2
"""The share of the run that lies between trials."""
EVOKED_HZ, EVOKED_SECONDS = 1.3, 2.0
"""The rate of the evoked wave, and the time of its peak."""


class Observation(Waveform):
    """``mixing`` is the share of every other oscillator in each channel, or the matrix from oscillators to channels.

    With ``neighbours``, a channel holds that share of the oscillators on either side of its own too, as in an EEG.

    For phases, events and spikes ``noise`` is in radians, and the first two mix as exp(iφ). ``shape`` is of a waveform
    alone, ``sensor`` of state variables, and ``drift`` and ``artefact`` of either.

    With an ``echo``, every further channel sees the first oscillator so many seconds late. ``trials`` cuts the run into
    so many pieces, and leaves a pause of random length out of each. At the start of each, a stimulus may ``reset``
    every phase to 0, and may add a wave of the size ``evoked`` to every channel.
    """

    kind: Kind = "waveform"
    mixing: NotNegative | tuple[tuple[float, ...], ...] = 0.0
    neighbours: Positive | None = None
    sensor: Literal["saturating", "exponential"] | None = None
    echo: Positive | None = None
    trials: Count | None = None
    reset: bool | None = None
    evoked: NotNegative | None = None

    @model_validator(mode="before")
    @classmethod
    def _bare_kind(cls, value: Any) -> Any:
        return {"kind": value} if isinstance(value, str) else value

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.sensor and self.kind not in ("state", "states"):
            raise ValueError("a sensor goes with the kind state or states")
        if (self._mixes or self.evoked) and self.kind in ("states", "spikes"):
            raise ValueError(f"mixing, neighbours and evoked cannot go with the kind {self.kind}")
        return self

    @property
    def _mixes(self) -> bool:
        return bool(self.mixing or self.neighbours)

    def matrix(self, size: int) -> Floats:
        beside = (self.neighbours or 0) * (np.eye(size, k=1) + np.eye(size, k=-1))
        if not isinstance(self.mixing, tuple):
            return np.where(np.eye(size), 1.0, self.mixing) + beside
        if {len(self.mixing), *map(len, self.mixing)} != {size}:
            raise ValueError(f"observe.mixing must be one number, or {size} rows of {size}")
        return np.array(self.mixing) + beside

    def of(self, run: Simulation, waveforms: Sequence[Waveform], rng: np.random.Generator) -> Floats:
        """A column for each oscillator. Events are times in seconds, with NaN after a column's last.

        States have the shape (samples, oscillators, variables), with NaN where an oscillator has fewer variables.
        ``waveforms`` give each channel its own shape, noise and drift.
        """
        size, run = run.system.size, self.as_recorded(run, rng)
        if self.kind in ("phases", "events"):
            phases = run.phases
            if self._mixes:
                turns = np.exp(1j * phases)
                phases = phases + np.unwrap(np.angle(turns @ self.matrix(size).T / turns), axis=0)
            phases = phases + self._evoked(run) if self.evoked else phases
            if self.kind == "events":
                return _side_by_side([event_times(phase, run.fs, self.noise, rng) for phase in phases.T])
            return phases + rng.normal(scale=self.noise, size=phases.shape) if self.noise else phases
        sensors = waveforms or [self] * size

        def sensed(i: int, clean: Floats) -> Floats:
            return sensors[i].sensed(clean, lambda: run.phases[:, i], run.fs, rng)

        if self.kind == "spikes":
            firsts = [variables[:, 0] for variables in run.system.own_variables(run.states)]
            return _side_by_side([spike_times(first, run.fs, self.noise, rng) for first in firsts])
        if self.kind == "states":
            own = [self._scaled(variables) for variables in run.system.own_variables(run.states)]
            states = np.full((len(run.states), size, max(variables.shape[1] for variables in own)), np.nan)
            for i, variables in enumerate(own):
                for k, variable in enumerate(variables.T):
                    states[:, i, k] = sensed(i, variable)
            return states
        if self.kind == "state":
            clean = self._scaled(np.column_stack([own[:, 0] for own in run.system.own_variables(run.states)]))
        else:
            clean = np.column_stack([sensor.clean(phase) for sensor, phase in zip(sensors, run.phases.T, strict=True)])
        clean = clean @ self.matrix(size).T if self._mixes else clean
        clean = clean + self._evoked(run) if self.evoked else clean
        return np.column_stack([sensed(i, wave) for i, wave in enumerate(clean.T)])

    def as_recorded(self, run: Simulation, rng: np.random.Generator) -> Simulation:
        """With the phases that the sensors see: late, or cut into trials."""
        if not (self.echo or self.trials):
            return run
        if self.kind in ("state", "states", "spikes"):
            raise SimulationError(
                f"observe.echo and observe.trials act on the phases; take another kind than {self.kind}"
            )
        phases = run.phases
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
        return replace(run, measure=lambda: phases)

    def _scaled(self, variables: Floats) -> Floats:
        """Through the sensor, and each with the power of a unit cosine."""

        def scaled(values: Floats) -> Floats:
            return values / (np.sqrt(2) * values.std(axis=0) + 1e-300)

        return scaled(SENSORS[self.sensor](scaled(variables - variables.mean(axis=0))) if self.sensor else variables)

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


def spike_times(values: Floats, fs: float, jitter: float, rng: np.random.Generator) -> Floats:
    """The times at which a variable rises through the middle of its range, give or take ``jitter`` radians.

    It must have fallen into the lowest third since the last one, so that noise at the threshold counts no spike twice.
    """
    low, high = np.quantile(values, [0.005, 0.995])
    zones = (values > (low + high) / 2).astype(int) - (values < low + (high - low) / 3)
    marked = np.flatnonzero(zones)
    after = marked[1:][np.diff(zones[marked]) > 0]
    times = (after - (values[after] - (low + high) / 2) / (values[after] - values[after - 1])) / fs
    times += rng.normal(scale=jitter / (2 * np.pi) * len(values) / fs / max(len(times), 1), size=len(times))
    return np.sort(times[(times > 0) & (times < (len(values) - 1) / fs)])


def _side_by_side(events: Sequence[Floats]) -> Floats:
    return pd.concat([pd.Series(times) for times in events], axis=1).to_numpy(copy=True)

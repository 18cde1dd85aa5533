"""A simulation as the tables of a record: through a sensor for each oscillator, and in trials."""

from collections.abc import Mapping
from typing import NamedTuple, Self

import numpy as np
import pandas as pd
from pydantic import model_validator

from ..common.arrays import Floats
from ..common.sensors import Sensor, Wander
from .integrators import IntegratorName
from .observation import event_times
from .scenarios import Setup
from .simulation import Simulation, drawn, simulate
from .spec import Positive
from .systems.base import System
from .systems.equations import NamedEquations
from .truth_check import TruthCheck, check_truth
from .wiener import child


class Frames(NamedTuple):
    phases: pd.DataFrame
    signals: pd.DataFrame | None
    events: pd.DataFrame | None


class RecordSetup(Setup):
    """``sensors`` stand in place of ``observe`` and ``waveforms``. ``trials`` are the lengths of separate runs.

    Coefficients follow the time within a trial, and drives the time in the record that has the trials end to end.
    """

    sensors: tuple[Sensor, ...] = ()
    trials: tuple[Positive, ...] = ()

    @model_validator(mode="after")
    def _check_sensors(self) -> Self:
        if self.sensors and (self.observe or self.waveforms or len(self.sensors) != self.system.size):
            raise ValueError(f"give {self.system.size} sensors, one an oscillator, and neither observe nor waveforms")
        signals = {name for name, sensor in zip(self.names, self.sensors, strict=False) if sensor.is_signal}
        for name in {name for sensor in self.sensors for name in sensor.mixing} - signals:
            raise ValueError(f"mixing names {name!r}, which is not an oscillator with a waveform or spikes")
        if not all(2 <= round(length * self.sampling.fs) <= self.sampling.samples for length in self.trials):
            raise ValueError("each of the trials must last from two samples to sampling.duration")
        return self

    @property
    def names(self) -> list[str]:
        numbers = [str(i + 1) for i in range(self.system.size)]
        return self.system.names if isinstance(self.system, NamedEquations) else numbers

    def frames(self, seed: np.random.SeedSequence, scheme: IntegratorName) -> tuple[Frames, System, TruthCheck | None]:
        """With the system that was drawn, which all trials share, and the check of its truth."""
        if not self.trials:
            run = simulate(self.system, self.sampling, seed, scheme)
            return self._observed(run, seed), run.system, check_truth(run, self.sampling, scheme)
        runs, system = {}, drawn(self.system, seed)
        for k, (start, length) in enumerate(zip(np.cumsum([0, *self.trials]), self.trials, strict=False), 1):
            sampling = self.sampling.model_copy(update={"duration": length})
            runs[k] = self._observed(
                simulate(system.from_time(start), sampling, child(seed, 4 + k), scheme), child(seed, 4 + k)
            )
        stacked = (
            None if parts[0] is None else pd.concat(parts, keys=runs, names=["trial"])
            for parts in zip(*runs.values(), strict=True)
        )
        whole = simulate(system, self.sampling, seed, scheme) if system.is_checked else None
        return Frames._make(stacked), system, whole and check_truth(whole, self.sampling, scheme)

    def _observed(self, run: Simulation, seed: np.random.SeedSequence) -> Frames:
        recorded = self.recorded(run, seed)
        index = pd.Index(np.arange(len(recorded)) / run.fs, name="time")
        phases = pd.DataFrame(recorded, index, self.names)
        if self.sensors:
            sensors = dict(zip(self.names, self.sensors, strict=True))
            return _sensed(phases, sensors, run.fs, np.random.default_rng(child(seed, 4)))
        seen = self.observed(run, seed)
        if self.seen_as == "events":
            return Frames(phases, None, pd.DataFrame(seen, columns=self.names))
        if self.seen_as == "states":
            labels = run.system.variable_names or [range(1, seen.shape[2] + 1)] * len(self.names)
            columns = {
                f"{name}_{label}": variable
                for name, of_one, variables in zip(self.names, labels, seen.transpose(1, 2, 0), strict=True)
                for label, variable in zip(of_one, variables, strict=False)
            }
            return Frames(phases, pd.DataFrame(columns, index).dropna(axis="columns", how="all"), None)
        frame = pd.DataFrame(seen, index, self.names)
        return Frames(phases, frame, None) if self.has_signals else Frames(frame, None, None)


def _sensed(phases: pd.DataFrame, sensors: Mapping[str, Sensor], fs: float, rng: np.random.Generator) -> Frames:
    """Beside signals, an oscillator that is seen as a phase stands among them, as a drive does in `infer_signals`."""
    times, true = phases.index.to_numpy(), {name: phases[name].to_numpy() for name in sensors}
    waves = {name: _wave(sensor, true[name], fs, rng) for name, sensor in sensors.items() if sensor.is_signal}
    sampled, events = {}, {}
    for name, sensor in sensors.items():
        if sensor.kind == "events":
            every = event_times(true[name], fs, sensor.jitter, rng)
            events[name] = pd.Series(every[~_in_gaps(every, sensor)])
            continue
        values = (true | waves)[name] + sum(share * waves[other] for other, share in sensor.mixing.items())
        values += sensor.level + _wander(sensor.baseline, len(times), fs, rng) + rng.normal(0, sensor.noise, len(times))
        sampled[name] = np.where(_in_gaps(times, sensor), np.nan, values)
    frame = pd.DataFrame(sampled, phases.index)
    if not waves:
        phases = pd.DataFrame(true | sampled, phases.index)
    return Frames(phases, frame if waves else None, pd.DataFrame(events) if events else None)


def _wave(sensor: Sensor, phase: Floats, fs: float, rng: np.random.Generator) -> Floats:
    if sensor.kind == "spikes" and len(events := event_times(phase, fs, sensor.jitter, rng)) > 1:
        ends = 2 * events[0] - events[1], *events, 2 * events[-1] - events[-2]
        phase = 2 * np.pi * np.interp(np.arange(len(phase)) / fs, ends, np.arange(len(ends)))
    lines = [0, *(a - 1j * b for a, b in sensor.harmonics)]
    shape = np.real(np.polynomial.polynomial.polyval(np.exp(1j * phase), lines))
    return (1 + _wander(sensor.amplitude, len(phase), fs, rng)) * shape


def _wander(wander: Wander | None, samples: int, fs: float, rng: np.random.Generator) -> Floats:
    from scipy.signal import lfilter  # Slow to import.

    if wander is None:
        return np.zeros(samples)
    kept, kicks = np.exp(-1 / (wander.memory * fs)), rng.normal(0, wander.sd, samples)
    kicks[1:] *= np.sqrt(1 - kept**2)
    return np.asarray(lfilter([1], [1, -kept], kicks))


def _in_gaps(times: Floats, sensor: Sensor) -> np.ndarray:
    starts, ends = np.sort(np.reshape(sensor.gaps, (-1, 2)), axis=0).T
    return np.searchsorted(starts, times + 1e-9) > np.searchsorted(ends, times + 1e-9)

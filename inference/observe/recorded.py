"""How a record was sampled and observed, which a fit keeps so that it can be simulated."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...common.arrays import Floats
from ...common.sensors import Sensor
from ..rhythm.gaps import runs
from .experiment import Experiment
from .signals.base import FilterPass, Observer
from .signals.rounds import ObservedEquation


@dataclass(frozen=True)
class Recorded:
    """``duration`` seconds at ``fs`` Hz, with a sensor for each oscillator."""

    fs: float
    duration: float
    sensors: Sequence[Sensor]


def recorded_phases(phases: Floats, fs: float, experiment: Experiment) -> Recorded:
    is_whole = experiment.trials or np.isfinite(phases.sum())
    return Recorded(fs, len(phases) / fs, [Sensor(gaps=() if is_whole else _gaps(phase, fs)) for phase in phases.T])


def recorded_signals(
    observers: dict[str, Observer],
    tracks: Sequence[FilterPass],
    equations: Sequence[ObservedEquation],
    rough: Floats,
    rough_fs: float,
    experiment: Experiment,
) -> Recorded:
    """At the rate of the fastest signal. The gaps are those of the ``rough`` phases, which are at ``rough_fs`` Hz."""
    names, duration = list(observers), len(rough) / rough_fs
    signal_fs = max(observer.fs for observer in observers.values())
    fs = signal_fs or rough_fs
    sensors = [observer.sensor(track, fs) for observer, track in zip(observers.values(), tracks, strict=True)]
    units = [float(np.hypot(*sensor.harmonics[0])) if sensor.is_signal else 0.0 for sensor in sensors]
    for i, name in enumerate(names):
        if experiment.drives.get(name):
            sensors[i] = Sensor("phases" if signal_fs else "events")
        # The phase before the first event and after the last is unknown in any record.
        edge = 4 * np.pi / tracks[i].velocity
        gaps = () if experiment.trials else _gaps(rough[:, i], rough_fs)
        gaps = tuple((start, end) for start, end in gaps if end > edge and start < duration - edge)
        mixing = {names[j]: share * units[i] / units[j] for j, share in equations[i].added.items() if share}
        sensors[i] = replace(sensors[i], gaps=gaps, mixing=mixing if sensors[i].is_signal else {})
    return Recorded(fs, duration, sensors)


def _gaps(phase: Floats, fs: float) -> tuple[tuple[float, float], ...]:
    return tuple((start / fs, stop / fs) for start, stop in runs(~np.isfinite(phase)))

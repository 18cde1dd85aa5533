"""An oscillator seen through several of its variables, each with measurement noise."""

import math

import numpy as np

from ....common.arrays import Floats, Integers
from ....common.sensors import Sensor
from ..signals.base import FilterPass
from ..signals.kalman import STEP
from ..signals.sampled import SampledObserver
from ..signals.waveform import MOST_TUNED, PIECES
from .cycle import POINTS
from .floquet import Motion
from .forces import Forces, forces_on
from .kalman import Models, Passage
from .learning import Stretches, best_start, followed, learned
from .model import NearCycle

HARMONICS = 20
"""Of the first variable, which stands for the oscillator wherever one waveform is needed."""


class StateObserver(SampledObserver):
    """``y`` has the shape (samples, variables), with NaN for a missing sample. Each has a standard deviation of 1.

    The first variable as it was recorded is ``level + unit * y[:, 0]``. ``levels`` are the parameters of the ``model``.
    """

    def __init__(
        self,
        times: Floats,
        y: Floats,
        guide: Floats,
        pace: Floats,
        model: NearCycle,
        fs: float,
        level: float,
        unit: float,
        size: Floats,
    ) -> None:
        super().__init__(times, guide, pace, fs, size)
        self.y, self.model, self.levels, cycle = np.ascontiguousarray(y), model, model.centre, model.cycle
        lines = np.fft.rfft(cycle.states[:, 0])[1 : HARMONICS + 1] * 2 / POINTS
        self._fundamental, self._level, self._unit = float(np.abs(lines[0])), level, unit
        self.shape: Floats = np.column_stack([lines.real, -lines.imag]) / self._fundamental
        self._unforced = forces_on(cycle.states, {}, 1.0)

    def stretches(self, rows: Integers | slice, guide: Floats, forces: Forces, columns: Floats) -> Stretches:
        """Some ``rows`` of the samples with a ``guide`` of their own, and the ``columns`` of the forces at those."""
        return Stretches(self.y[rows], guide, self._pace[rows], self._h, columns, forces)

    def tune(self, forcing: Floats) -> None:
        """On its own, whatever the ``forcing``."""
        rows, guide = self.pieces(MOST_TUNED, PIECES)
        data = self.stretches(rows, guide, self._unforced, np.empty((len(rows), 0)))
        self.levels = learned(self.model, data, best_start(self.model, data), np.empty(0)).parameters

    def follow(self, forcing: Floats) -> FilterPass:
        passage, _, moving = self.passage(np.zeros((len(self.y), 2 * self.model.size + 1)))
        return self.track(passage, moving)

    def passage(self, effects: Floats) -> tuple[Passage, Models, Motion]:
        """Over the whole record, under these `Stretches.effects` of the forces."""
        data = self.stretches(slice(None), self._guide, self._unforced, np.empty((len(self.y), 0)))
        return followed(self.model, self.levels[None], data, effects)

    def track(self, passage: Passage, moving: Motion) -> FilterPass:
        """As other oscillators' equations take it. A kick is what the errors say of the phase of the isochrons."""
        steps, gradients, count = np.zeros(len(self.y), STEP), moving.gradients[0], len(self.y)
        predicted = np.nan_to_num(passage.predicted)
        cells = np.rint(predicted * len(gradients) / (2 * np.pi)).astype(np.intp) % len(gradients)
        corrections = np.einsum("nvi,nv->ni", passage.gains[:, :, :-1], np.nan_to_num(passage.errors[..., 0]))
        first = self.model.cycle.states[:, 0] / self._fundamental
        wave = first[np.rint(predicted * POINTS / (2 * np.pi)).astype(np.intp) % POINTS] + 0 * passage.predicted
        steps["predicted"], steps["phase"], steps["velocity"] = passage.predicted, passage.phases, passage.velocities
        steps["kick"], steps["radius"] = np.einsum("ni,ni->n", gradients[cells], corrections), passage.cells >= 0
        steps["slope_r"], steps["clean"], steps["slope_t"] = wave, wave, passage.tangents[:, 0] / self._fundamental
        steps["error"] = passage.errors[:, 0, 0] / self._fundamental
        steps["variance"] = passage.variances[:, 0, 0] / self._fundamental**2
        moved = np.diff(self._guide, prepend=np.nan)
        return FilterPass(self.times, np.full(count, self._h), steps, np.zeros(count), moved, 0.0)

    def sensor(self, track: FilterPass, fs: float) -> Sensor:
        """Of the first variable."""
        harmonics = tuple(map(tuple, (self._unit * self._fundamental * self.shape).tolist()))
        noise = self._unit * math.sqrt(math.exp(self.levels[0]) * self._h * fs)
        return Sensor("waveform", harmonics, self._level, noise)

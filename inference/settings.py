"""The settings that ``infer`` and ``Stream`` share."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from .arrays import Floats, Integers
from .checks import InputError, one_of, positive
from .discovery import RULES, TRACKERS, names_in
from .model.basis import Basis, Link
from .model.families import BasisChoice, Order, absent_links, build_basis, orders, with_resonances
from .model.ratios import RatioChoice, resonances
from .selection.search import Choice, select_basis
from .trace import steps_of

PAPER_WINDOW = 50.0


def default_window(phases: Floats, fs: float) -> float:
    """50 s, or the nearest that holds 10 to 200 cycles of the slowest phase; then made to divide the record."""
    steps = (steps_of(np.where(np.isfinite(own), own, np.nan)) for own in phases[:50_000].T)
    slowest = min(abs(float(np.nansum(own))) / max(np.count_nonzero(np.isfinite(own)), 1) for own in steps)
    cycle = 2 * np.pi / positive("fs", fs) / slowest if slowest > 1e-9 else PAPER_WINDOW / 10
    window = float(f"{np.clip(PAPER_WINDOW, 10 * cycle, 200 * cycle):.2g}")
    count = len(phases) / fs / window
    if count < 1 or count % 1 > 0.01 * count:
        window = len(phases) // max(int(count + 0.1), 1) / fs
    return window or PAPER_WINDOW


@dataclass(frozen=True)
class Windowing:
    fs: float
    window: float
    step: float | None

    def __post_init__(self) -> None:
        positive("fs", self.fs)
        positive("window", self.window)
        if self.step is not None and round(positive("step", self.step) * self.fs) < 1:
            raise InputError(f"a step of {self.step:g} s is shorter than one sample at {self.fs:g} Hz")

    @property
    def length(self) -> int:
        """Samples in a window."""
        return round(self.window * self.fs)

    @property
    def stride(self) -> int:
        """Samples from one window's start to the next."""
        return self.length if self.step is None else round(self.step * self.fs)

    def check_record(self, shape: tuple[int, ...]) -> None:
        """Refuse a whole record that holds no window."""
        if 0 < shape[0] < shape[1]:
            raise InputError(f"phases has shape {shape}; transpose it to have one column an oscillator")
        if self.length > shape[0]:
            raise InputError(
                f"the window of {self.window:g} s is longer than the data ({shape[0] / self.fs:g} s: {shape[0]} "
                f"samples at {self.fs:g} Hz); take a shorter window"
            )


@dataclass(frozen=True)
class Settings(Windowing):
    order: Order
    propagation: str
    pw: float
    basis: BasisChoice
    diffusion: Any
    varying: Sequence[str] | None
    ratios: RatioChoice | None
    absent: Any
    solver: str
    drivers: tuple[int, ...] = ()
    """The places of the known drives among the oscillators."""

    def __post_init__(self) -> None:
        super().__post_init__()
        positive("pw", self.pw, or_zero=True)
        orders(self.order, 1)
        one_of("propagation", self.propagation, dict.fromkeys([*names_in(TRACKERS), *names_in(RULES)]))

    @property
    def own_diffusion(self) -> bool:
        """Whether the user has said how, or which, coefficients change."""
        return not (self.diffusion is None and self.varying is None)

    def windows_alone(self) -> "Settings":
        return replace(self, propagation="none", step=None)

    def tested_waves(self, basis: Basis, names: tuple[str, ...]) -> Integers:
        """The waves by which a window is chosen. Those of ``ratios`` are meant to stand still, and do not count."""
        resonant = {at.wave(len(names)) for at in resonances(self.ratios or (), names)}
        return basis.waves[[tuple(wave) not in resonant for wave in basis.waves.tolist()]]

    def absent_links(self, names: tuple[str, ...]) -> frozenset[Link]:
        return absent_links(self.absent, names) | {((j,), i) for i in self.drivers for j in range(len(names)) if j != i}

    def undriven(self, basis: Basis) -> Basis:
        """With nothing but a constant for each drive."""
        equations = tuple(own[:1] if i in self.drivers else own for i, own in enumerate(basis.equations))
        return Basis(equations, basis.targets) if self.drivers else basis

    def choose_basis(self, names: tuple[str, ...], record: Floats | None) -> Choice:
        """Choosing one for a network takes the whole ``record``."""
        absent = self.absent_links(names)
        if not (isinstance(self.basis, str) and self.basis == "auto" and len(names) > 2):
            basis = build_basis(self.basis, names, self.order, absent)
            name = "pairwise" if self.basis == "auto" else self.basis
            note = f"The {name} basis of order {self.order}." if isinstance(name, str) else "The listed terms."
            choice = Choice(basis, note)
        elif record is None:
            raise InputError(
                "a stream cannot choose terms for a network; name a basis, or pass fit.basis of an earlier fit"
            )
        else:
            choice = select_basis(_with_some_noise(record, self.drivers), self.fs, names, self.order, absent)
        if self.ratios is None and not self.drivers:
            return choice
        basis = self.undriven(with_resonances(choice.basis, resonances(self.ratios or (), names)))
        return Choice(basis, choice.note, choice.left_out and choice.left_out.without(basis.links))


def options_among(arguments: Mapping[str, Any]) -> dict[str, Any]:
    """Those of a public function's arguments that are settings of the fit."""
    return {own.name: arguments[own.name] for own in fields(Settings) if own.name not in ("fs", "drivers")}


def _with_some_noise(phases: Floats, drivers: tuple[int, ...]) -> Floats:
    """The search for terms scales every equation by its noise, and a drive may have none."""
    if not drivers:
        return phases
    found = phases.copy()
    found[:, drivers] += np.random.default_rng(0).normal(scale=1e-5, size=(len(phases), len(drivers))).cumsum(axis=0)
    return found

"""The settings that ``infer`` and ``Stream`` share."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from .arrays import Floats
from .checks import InputError, positive
from .model.basis import Basis
from .model.families import BasisChoice, Order, absent_links, build_basis, orders, with_resonances
from .model.ratios import RatioChoice, resonances
from .selection.search import select_basis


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
    means_only: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        positive("pw", self.pw, or_zero=True)
        orders(self.order, 1)

    def choose_basis(self, names: tuple[str, ...], record: Floats | None) -> tuple[Basis, str]:
        """The basis, and a sentence that says which it is. Choosing one for a network takes the whole ``record``."""
        absent = absent_links(self.absent, names)
        if not (isinstance(self.basis, str) and self.basis == "auto" and len(names) > 2):
            basis = build_basis(self.basis, names, self.order, absent)
            name = "pairwise" if self.basis == "auto" else self.basis
            note = f"The {name} basis of order {self.order}." if isinstance(name, str) else "The listed terms."
        elif record is None:
            raise InputError(
                "a stream cannot choose terms for a network; name a basis, or pass fit.basis of an earlier fit"
            )
        else:
            basis, note = select_basis(record, self.fs, names, self.order, absent)
        return (basis if self.ratios is None else with_resonances(basis, resonances(self.ratios, names))), note

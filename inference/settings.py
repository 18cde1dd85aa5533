"""The settings that ``infer`` and ``Stream`` share."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from .checks import InputError, positive, whole
from .model.basis import BasisChoice
from .model.ratios import RatioChoice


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
    order: int
    propagation: str
    pw: float
    basis: BasisChoice
    diffusion: Any
    varying: Sequence[str] | None
    ratios: RatioChoice | None

    def __post_init__(self) -> None:
        super().__post_init__()
        positive("pw", self.pw, or_zero=True)
        whole("order", self.order)

"""The settings that ``infer`` and ``Stream`` share."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from .checks import InputError, positive, whole
from .model.basis import BasisChoice


@dataclass(frozen=True)
class Settings:
    fs: float
    window: float
    step: float | None
    order: int
    propagation: str
    pw: float
    basis: BasisChoice
    diffusion: Any
    varying: Sequence[str] | None

    def __post_init__(self) -> None:
        positive("fs", self.fs)
        positive("window", self.window)
        positive("pw", self.pw, or_zero=True)
        whole("order", self.order)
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

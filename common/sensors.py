"""How an oscillator is observed, as the inference fits it and as the simulators render it."""

from dataclasses import dataclass, field
from typing import ClassVar, Literal


@dataclass(frozen=True)
class _Checked:
    __pydantic_config__: ClassVar = {"extra": "forbid", "allow_inf_nan": False}


@dataclass(frozen=True)
class Wander(_Checked):
    """A random course about 0 with the standard deviation ``sd``, which forgets its past in ``memory`` seconds."""

    sd: float
    memory: float

    def __post_init__(self) -> None:
        if self.sd < 0 or self.memory <= 0:
            raise ValueError("sd must not be negative, and memory must be above 0")


@dataclass(frozen=True)
class Sensor(_Checked):
    """A ``waveform`` is level + baseline + (1 + amplitude) · Σ (a_k cos kφ + b_k sin kφ) + noise.

    ``harmonics`` holds the pairs a_k, b_k from k = 1 on, and ``noise`` is the standard deviation of a sample.
    ``mixing`` adds a share of other oscillators' waveforms, by their names. ``events`` are the times at which the phase
    passes 0, give or take ``jitter`` radians. ``spikes`` are a waveform whose phase goes straight from event to event.
    Nothing is seen in the ``gaps``, each of which is a start and an end in seconds.
    """

    kind: Literal["phases", "waveform", "spikes", "events"] = "phases"
    harmonics: tuple[tuple[float, float], ...] = ()
    level: float = 0.0
    noise: float = 0.0
    jitter: float = 0.0
    amplitude: Wander | None = None
    baseline: Wander | None = None
    mixing: dict[str, float] = field(default_factory=dict)
    gaps: tuple[tuple[float, float], ...] = ()

    def __post_init__(self) -> None:
        if min(self.noise, self.jitter) < 0:
            raise ValueError("noise and jitter must not be negative")
        if self.is_signal != bool(self.harmonics):
            raise ValueError("a waveform or spikes need harmonics, and phases or events have none")
        if not self.is_signal and (self.level or self.amplitude or self.baseline or self.mixing):
            raise ValueError("only a waveform or spikes have a level, an amplitude, a baseline or mixing")
        if (self.kind == "events" and self.noise) or (self.kind in ("phases", "waveform") and self.jitter):
            raise ValueError("events have jitter and no noise, and phases or a waveform have noise and no jitter")
        if any(end <= start for start, end in self.gaps):
            raise ValueError("a gap must end after it starts")

    @property
    def is_signal(self) -> bool:
        return self.kind in ("waveform", "spikes")

"""What every reader returns."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from ...common.arrays import Floats
from ...common.checks import one_of, positive
from ...common.messages import Option
from ...inference import InputError
from ...inference.rhythm.gaps import parted

MAX_SAMPLES, MAX_CHANNELS = 100_000_000, 1000


@dataclass(frozen=True)
class ReadOptions:
    """The user's word on a file. ``times`` is what to do with its times: check, ignore or resample.

    ``rates`` are those of single channels, by name. ``kind`` is what the channels hold, if the user has said.
    ``trial`` names the column of a table that says which trial each row belongs to.
    """

    fs: float | None = None
    encoding: str | None = None
    sheet: str | None = None
    times: str = "check"
    rates: Mapping[str, float] = field(default_factory=dict)
    kind: str | None = None
    trial: str | None = None

    def __post_init__(self) -> None:
        if self.fs is not None:
            object.__setattr__(self, "fs", positive(Option("fs"), self.fs))
        rates = {str(name).casefold(): positive(f"the rate of {name!r}", rate) for name, rate in self.rates.items()}
        object.__setattr__(self, "rates", rates)
        one_of(Option("times"), self.times, dict.fromkeys(["check", "ignore", "resample"]))

    def own_rate(self, *names: str) -> float | None:
        """That which the user gave for the channel with any of these names."""
        return next((self.rates[name.casefold()] for name in names if name.casefold() in self.rates), None)


@dataclass(frozen=True)
class Channel:
    """Values from the start of the recording, with NaN for missing ones.

    They are evenly spaced, unless there are ``times`` in seconds from which to resample them. ``start`` is the time of
    the first on the file's own clock, and ``breaks`` are the samples that do not follow on from the one before.
    They start new trials if it is ``in_trials``. ``assumed`` holds a sentence for each thing that the file did not
    say outright.
    """

    values: Floats
    fs: float
    unit: str = ""
    times: Floats | None = None
    start: float = 0.0
    breaks: tuple[int, ...] = ()
    assumed: tuple[str, ...] = ()
    in_trials: bool = False

    @property
    def parted(self) -> Floats:
        return parted(self.values, self.breaks)

    @property
    def duration(self) -> float:
        return len(self.values) / self.fs if self.times is None else float(self.times[-1])


@dataclass(frozen=True)
class Marks:
    """The times of events, in the ``unit`` that their source names: one of time, "samples", or none."""

    values: Floats
    source: str
    unit: str = ""


@dataclass(frozen=True)
class Recording:
    """``channel(name)`` reads on demand, so that a flaw in a channel that is not used stops nothing.

    ``aliases`` lead from other names of a channel to its own, and ``spare`` channels are used only if asked for.
    """

    names: list[str]
    channel: Callable[[str], Channel | Marks]
    notes: list[str]
    aliases: Mapping[str, str] = field(default_factory=dict)
    spare: frozenset[str] = frozenset()


def check_length(name: str, samples: int) -> None:
    if samples > MAX_SAMPLES:
        raise InputError(
            f"{name!r} has {samples:,} samples and the limit is {MAX_SAMPLES:,}; cut the record into parts"
        )


def distinct_names(names: Sequence[str | None]) -> list[str]:
    """A channel with no name is called by its number. Those that share one get theirs added: ``ECG#2``."""
    names = [(name or "").partition("\0")[0].strip() for name in names]
    counts = Counter(names)
    return [
        str(i + 1) if not name else name if counts[name] == 1 else f"{name}#{i + 1}" for i, name in enumerate(names)
    ]


def joined(pieces: Sequence[np.ndarray]) -> tuple[Floats, tuple[int, ...]]:
    """Trials or blocks end to end along their last axis, and the breaks between them."""
    return np.concatenate(pieces, axis=-1), tuple(np.cumsum([piece.shape[-1] for piece in pieces[:-1]]).tolist())

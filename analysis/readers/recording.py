"""What every reader returns."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ...inference import InputError
from ...inference.arrays import Floats
from ...inference.checks import one_of, positive

MAX_SAMPLES, MAX_CHANNELS = 100_000_000, 1000


@dataclass(frozen=True)
class Options:
    """The user's word on a file. ``times`` is what to do with its times: check, ignore or resample."""

    fs: float | None = None
    encoding: str | None = None
    sheet: str | None = None
    times: str = "check"

    def __post_init__(self) -> None:
        if self.fs is not None:
            object.__setattr__(self, "fs", positive("--fs", self.fs))
        one_of("--times", self.times, dict.fromkeys(["check", "ignore", "resample"]))


@dataclass(frozen=True)
class Channel:
    """Values from the start of the recording, with NaN for missing ones.

    They are evenly spaced, unless there are ``times`` in seconds from which to resample them.
    """

    values: Floats
    fs: float
    unit: str = ""
    times: Floats | None = None


def check_length(name: str, samples: int) -> None:
    if samples > MAX_SAMPLES:
        raise InputError(
            f"{name!r} has {samples:,} samples and the limit is {MAX_SAMPLES:,}; cut the record into parts"
        )


@dataclass(frozen=True)
class Recording:
    """``channel(name)`` reads on demand, so that a flaw in a channel that is not used stops nothing."""

    names: list[str]
    channel: Callable[[str], Channel]
    notes: list[str]


def distinct_names(names: Sequence[str | None]) -> list[str]:
    """A channel with no name is called by its number. Those that share one get theirs added: ``ECG#2``."""
    counts = Counter(names)
    return [
        str(i + 1) if not name else name if counts[name] == 1 else f"{name}#{i + 1}" for i, name in enumerate(names)
    ]

"""What every reader returns."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ...simulators.spec import Floats


@dataclass(frozen=True)
class Channel:
    """Evenly spaced values from the start of the recording, with NaN for missing ones."""

    values: Floats
    fs: float
    unit: str = ""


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

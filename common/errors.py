"""The errors that a user can put right."""

import difflib
import math
from collections.abc import Iterable, Sequence
from enum import Enum, auto

from .messages import Message


class Cause(Enum):
    """Why the data were refused, where a caller acts on that."""

    NO_PHASE = auto()
    HARMONIC = auto()


class Refusal(ValueError):
    """It takes the parts of a `Message`, and keeps the cause of any refusal among them."""

    def __init__(self, *parts: object, cause: Cause | None = None) -> None:
        self.message = Message(*parts)
        self.cause = cause or next((part.cause for part in parts if isinstance(part, Refusal)), None)
        super().__init__(str(self.message))


class UsageError(Refusal):
    """Bad input: the message names the cause, and the command exits with code 2."""


class RunFailed(RuntimeError):
    """A job of the workflow failed. The message gives its cause, and says where the log is."""


def unknown(what: str, name: str, known: Iterable[str]) -> str:
    """A message for a name that is not among ``known``, with the closest one."""
    known = list(known)
    close = difflib.get_close_matches(name, known, n=1)
    hint = f" Did you mean {close[0]!r}?" if close else ""
    return f"unknown {what} {name!r}.{hint} Choose from: {listing(known)}"


def listing(names: Sequence[str]) -> str:
    """Names for a reader. Those of a whole grid, which join one label of each axis by commas, are given by axis."""
    parts = [name.split(",") for name in names]
    axes = [list(dict.fromkeys(labels)) for labels in zip(*parts, strict=False)]
    if len(axes) > 1 and math.prod(map(len, axes)) == len(names) > 8:
        return f"one of each of {' '.join('(' + ' | '.join(axis) + ')' for axis in axes)}, as in {names[0]}"
    return ", ".join(names)

"""The errors that a user can put right, and their wording."""

import difflib
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

_WORDINGS = (
    (r"--band ([^=]+?)=(LOW|[\d.e+-]+):(HIGH|[\d.e+-]*\d)\b", lambda m: f"band={{{m[1]!r}: ({m[2]}, {m[3]})}}"),
    (r"--band ([^=]+?)=([\d.e+]+[a-z]+):([\d.e+]+[a-z]+)", lambda m: f"band={{{m[1]!r}: ({m[2]!r}, {m[3]!r})}}"),
    (r"--fs ([\d.e+-]+),([^=]+)=([\d.e+-]*\d)", lambda m: f"fs={{None: {m[1]}, {m[2]!r}: {m[3]}}}"),
    (r"--driver ([^=;]+?)=PERIOD", lambda m: f"drivers={{{m[1]!r}: PERIOD}}"),
    (r"--driver ([^=;]+?) alone", lambda m: f"drivers=[{m[1]!r}]"),
    (r"--driver\b", "`drivers`"),
    (r"--fs (\d+min)", r"fs='\1'"),
    (r"--keep (edge|gap|clipped|unclear)", r"keep=['\1']"),
    (r"--(input|times|propagation) (signals|phases|degrees|cycles|events|ignore|resample|auto)", r"\1='\2'"),
    (r"--fs (HZ|[\d.]+)", r"fs=\1"),
    (
        r"(?<!\S)--(fs|input|channels|band|phase|events|times|sheet|encoding|out|cores|cluster|window|step|trial)\b",
        r"`\1`",
    ),
)


class UsageError(ValueError):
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


def for_python(message: str) -> str:
    """Messages are written with the command's flags. This spells them as the arguments of a Python call."""
    for flag, argument in _WORDINGS:
        message = re.sub(flag, argument, message)
    return message


def for_command(error: Exception) -> str:
    """The message of an error with the command's flags, also after `python_wording`."""
    return getattr(error, "with_flags", str(error))


def for_sharing(error: Exception, recording: object) -> str:
    """The message for a stored report, which must not show where the user keeps the ``recording``."""
    folder = str(recording.parent) if isinstance(recording, Path) else ""
    return for_command(error).replace(folder, "…") if len(folder) > 1 else for_command(error)


@contextmanager
def python_wording() -> Iterator[None]:
    """Reword the errors of a public function for its callers. It also serves as a decorator."""
    try:
        yield
    except ValueError as error:
        if (reworded := for_python(str(error))) != str(error):
            vars(error)["with_flags"], error.args = str(error), (reworded,)
        raise

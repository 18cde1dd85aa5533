"""The error for anything a user can put right."""

import difflib
from collections.abc import Iterable


class UsageError(ValueError):
    """Bad input: the message names the cause, and the command exits with code 2."""


def unknown(what: str, name: str, known: Iterable[str]) -> str:
    """A message for a name that is not among ``known``, with the closest one."""
    known = list(known)
    close = difflib.get_close_matches(name, known, n=1)
    hint = f" Did you mean {close[0]!r}?" if close else ""
    return f"unknown {what} {name!r}.{hint} Choose from: {', '.join(known)}"

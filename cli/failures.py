"""Bad input ends in one message and exit code 2. Anything else is a bug, and keeps its traceback."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def plain_errors() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        _fail(f"{error.filename}: {error.strerror}" if error.filename else str(error))
    except ValueError as error:
        from ..common.errors import UsageError, for_command
        from ..inference import InputError

        if not isinstance(error, UsageError | InputError):
            raise
        _fail(for_command(error))


def _fail(message: str) -> None:
    print(f"Error: {message}", file=sys.stderr)
    raise SystemExit(2)

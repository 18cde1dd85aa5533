"""Bad input ends in one message and exit code 2, and a failed job in 1. Anything else is a bug, with its traceback."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from ..common.errors import Refusal, RunFailed
from ..common.messages import for_command


@contextmanager
def plain_errors() -> Iterator[None]:
    try:
        yield
    except RunFailed as error:
        print(error, file=sys.stderr)
        raise SystemExit(1) from None
    except OSError as error:
        _fail(f"{error.filename}: {error.strerror}" if error.filename else str(error))
    except Refusal as error:
        _fail(for_command(error))


def _fail(message: str) -> None:
    print(f"Error: {message}", file=sys.stderr)
    raise SystemExit(2)

"""How far long work has got, on standard error. Short work shows nothing.

A terminal or a notebook gets one line that is rewritten and then cleared. A log gets a line now and then.
"""

import os
import sys
import threading
import time
from collections.abc import Iterable, Iterator, Sized
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from typing import TypeVar

T = TypeVar("T")
SWITCH = "PHASEBENCH_PROGRESS"
"""The environment variable that turns it off, if it is 0."""
AFTER, EVERY, IN_A_LOG = 1.5, 0.2, 15.0
"""In seconds: before the line appears, between its updates, and between the lines of a log."""


@dataclass
class _Stage:
    name: str
    total: int
    done: int = 0

    def __str__(self) -> str:
        return f"{self.name}, {self.done + 1} of {self.total}" if self.done < self.total > 1 else self.name


@dataclass
class _Line:
    """It names the outermost and the innermost of the stages that are under way."""

    stages: list[_Stage] = field(default_factory=list)
    start: float = 0.0
    due: float = 0.0
    width: int = 0

    def enter(self, entered: _Stage) -> None:
        if not self.stages:
            self.start = time.monotonic()
            self.due = self.start + (AFTER if _is_live() else IN_A_LOG)
        self.stages.append(entered)
        self.show()

    def leave(self, depth: int) -> None:
        del self.stages[depth:]
        if not self.stages:
            self.clear()

    def show(self) -> None:
        if (now := time.monotonic()) < self.due or not self.stages:
            return
        text = f"{': '.join(map(str, self.stages[:1] + self.stages[1:][-1:]))} ({now - self.start:.0f} s)"
        if _is_live():
            _write(f"\r{text[:79].ljust(self.width)}")
            self.width, self.due = len(text[:79]), now + EVERY
        else:
            _write(text + "\n")
            self.due = now + IN_A_LOG

    def clear(self) -> None:
        if self.width:
            _write(f"\r{' ' * self.width}\r")
            self.width = 0


_line = _Line()


def is_wanted() -> bool:
    return os.environ.get(SWITCH) != "0"


@contextmanager
def stage(name: str, total: int = 0) -> Iterator[_Stage]:
    """Name the work within it. It also serves as a decorator."""
    current, depth = _Stage(name, total), len(_line.stages)
    if not _speaks():
        yield current
        return
    _line.enter(current)
    try:
        yield current
    finally:
        _line.leave(depth)


def counted(items: Iterable[T], name: str, total: int = 0) -> Iterator[T]:
    """The items, each of which is one step of a stage."""
    with stage(name, len(items) if isinstance(items, Sized) else total) as current:
        for item in items:
            yield item
            current.done += 1
            if _speaks():
                _line.show()


def say(message: str) -> None:
    """A line that stays."""
    if is_wanted():
        _line.clear()
        _write(message + "\n")


def _speaks() -> bool:
    return is_wanted() and threading.current_thread() is threading.main_thread()


def _is_live() -> bool:
    with suppress(ValueError, AttributeError):
        return "ipykernel" in sys.modules or sys.stderr.isatty()
    return False


def _write(text: str) -> None:
    with suppress(OSError, ValueError, AttributeError):  # A stream that is closed or absent must not stop the work.
        sys.stderr.write(text)
        sys.stderr.flush()

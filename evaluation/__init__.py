"""Scenarios, methods under test, scores and reports. `load_run` and `Run` are public; the submodules are not."""

from .run import Run, load_run

__all__ = ["Run", "load_run"]

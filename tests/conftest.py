import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # Threads only slow the small matrices of the tests.

import sys

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")


@pytest.fixture
def command(monkeypatch, capsys):
    """Run the command line in this process. Returns the exit code and all that it printed."""
    from phasebench.cli.main import main

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["phasebench", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        printed = capsys.readouterr()
        return stop.value.code, printed.out + printed.err

    return run

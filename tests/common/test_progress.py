"""The line that shows progress, and work on several cores."""

import io
import multiprocessing
import os
import subprocess
import sys
import time

import pytest
from rich.console import Console

from phasebench.analysis import analyze
from phasebench.common import launch, parallel, progress
from phasebench.inference import infer
from support import FS, phases


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture
def at_once(monkeypatch):
    for name in ("AFTER", "EVERY", "IN_A_LOG"):
        monkeypatch.setattr(progress, name, 0)


def test_a_terminal_gets_one_line_that_is_cleared_even_after_an_error(at_once, monkeypatch):
    data = phases(200)
    infer(data, FS)  # Any compiling has its own line.
    monkeypatch.setattr(sys, "stderr", shown := Terminal())
    infer(data, FS)
    with pytest.raises(ValueError, match="longer than the data"):
        infer(data, FS, window=900)
    assert "Inferring: Fitting windows, 3 of 4" in shown.getvalue() and "\n" not in shown.getvalue()
    assert shown.getvalue().endswith(" \r") and not progress._line.stages


def test_a_log_gets_whole_lines_unless_they_are_turned_off(at_once, monkeypatch, capsys):
    analyze(phases(100), FS)
    assert "Analysing: Following the oscillators, 2 of 2 (" in capsys.readouterr().err
    monkeypatch.setenv("PHASEBENCH_PROGRESS", "0")
    infer(phases(100), FS)
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize(("pause", "expected"), [(3600, [1, 10, 20]), (0, list(range(1, 26)))])
def test_the_log_of_a_run_has_each_tenth_and_any_job_that_ends_a_silence(pause, expected, monkeypatch):
    monkeypatch.setattr(launch, "IN_A_LOG", pause)
    lines, shown = [f"{done} of 100 steps ({done}%) done\n" for done in range(1, 26)], io.StringIO()
    launch._follow(lines, io.StringIO(), Console(file=shown, force_terminal=False))
    assert [int(line.split()[0]) for line in shown.getvalue().strip().splitlines()] == expected


def test_short_work_shows_nothing(monkeypatch):
    monkeypatch.setattr(progress, "AFTER", 3600)
    monkeypatch.setattr(sys, "stderr", shown := Terminal())
    assert list(progress.counted("abc", "Letters")) == ["a", "b", "c"] and not shown.getvalue()


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")
def test_work_is_shared_out_only_where_that_was_allowed(monkeypatch):
    monkeypatch.setattr(parallel, "cpu_count", lambda: 2)
    works = [lambda k=k: (k, os.getpid()) for k in range(3)]
    assert parallel.side_by_side(works, "") == [(k, os.getpid()) for k in range(3)]
    with parallel.on_spare_cores():
        places, processes = zip(*parallel.side_by_side(works, ""), strict=True)
    assert places == (0, 1, 2) and os.getpid() not in processes


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")
def test_an_error_in_shared_work_comes_back_as_itself():
    with pytest.raises(ZeroDivisionError):
        parallel.side_by_side([int, lambda: 1 / 0], "", 2)
    with pytest.raises(OSError, match="was killed"):
        parallel.side_by_side([int, lambda: os._exit(1)], "", 2)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")
def test_shared_work_does_not_outlive_a_parent_that_is_killed():
    script = """
import time
from phasebench.common.parallel import side_by_side
side_by_side([lambda: (print(flush=True), time.sleep(600))] * 2, "", 2)
"""
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as parent:
        assert parent.stdout.read(2) == b"\n\n"
        parent.kill()
        parent.communicate(timeout=60)  # It returns once no process holds the pipe.


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")
def test_work_in_the_background_is_unheard_and_ends_with_its_context(capfd):
    started = multiprocessing.Event()

    def endless():
        progress.say("heard")
        started.set()
        time.sleep(600)

    with parallel.in_background(lambda: 1 / 0), parallel.in_background(endless):
        assert started.wait(60)
    assert not multiprocessing.active_children() and not capfd.readouterr().err

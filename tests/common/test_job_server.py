"""A served job behaves as a process of its own would."""

import json
import os
import shlex
import subprocess
import sys
import tempfile
import time

import psutil
import pytest

from phasebench.common.job_server import command, serving

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="jobs are served on Linux alone")

MODULE = """
import json, os, sys, time
from phasebench.common.job_server import run_to_its_end
seen = []
def prepare():
    assert "BROKEN" not in os.environ
    seen.append("prepared")
def main(arguments):
    seen.extend(arguments)
    print(json.dumps([seen, os.getcwd(), os.environ.get("OWN"), os.getpid()]), flush=True)
    exec(os.environ.get("DO", ""))
if __name__ == "__main__":
    run_to_its_end(main, sys.argv[1:])
"""


@pytest.fixture
def start(tmp_path, monkeypatch):
    (tmp_path / "work.py").write_text(MODULE)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))

    def job(server, *arguments, **variables):
        line, pipes = [*shlex.split(command("work")), *arguments], dict.fromkeys(["stdout", "stderr"], subprocess.PIPE)
        return subprocess.Popen(line, env=os.environ | server | variables, cwd=tmp_path, text=True, **pipes)

    return job


def test_each_job_has_its_own_arguments_folder_and_environment(start, tmp_path):
    with serving("work") as server:
        first = json.loads(start(server, "a b", "$(é)", OWN="x").communicate()[0])
        second = json.loads(start(server, "c").communicate()[0])
    assert first[:3] == [["prepared", "a b", "$(é)"], str(tmp_path), "x"]
    assert second[:3] == [["prepared", "c"], str(tmp_path), None]


@pytest.mark.parametrize(
    ("does", "code", "said"),
    [
        ("", 0, ""),
        ("sys.exit('Error: no luck')", 1, "Error: no luck"),
        ("1 / 0", 1, "ZeroDivisionError"),
        ("os._exit(7)", 7, ""),
        ("os.kill(os.getpid(), 9)", 1, "too much memory"),
    ],
)
def test_how_a_job_ended_is_passed_on_and_the_server_goes_on(start, does, code, said):
    with serving("work") as server:
        job = start(server, DO=does)
        assert said in job.communicate()[1] and job.returncode == code
        assert "prepared" in start(server).communicate()[0]


def test_jobs_run_side_by_side_and_stop_with_their_clients(start):
    with serving("work") as server:
        jobs = [start(server, DO="time.sleep(600)") for _ in range(2)]
        processes = [psutil.Process(json.loads(job.stdout.readline())[3]) for job in jobs]
        jobs[0].kill()
        jobs[0].communicate()
        while processes[0].is_running():
            time.sleep(0.01)
        assert processes[1].is_running()
        jobs[1].kill()
        jobs[1].communicate()


@pytest.mark.parametrize("cause", ["cluster", "broken", "gone", "long path"])
def test_a_job_runs_by_itself_where_no_server_answers(start, tmp_path, monkeypatch, cause):
    if cause == "broken":
        monkeypatch.setenv("BROKEN", "1")
    if cause == "long path":
        (tmp_path / ("x" * 120)).mkdir()
        monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / ("x" * 120)))
    with serving(None if cause == "cluster" else "work") as server:
        printed = None if cause == "gone" else start(server, "a").communicate()[0]
    assert json.loads(printed or start(server, "a").communicate()[0])[0] == ["a"]

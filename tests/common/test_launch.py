import os
import signal
import subprocess
import sys
import time
from contextlib import suppress

import pytest

from phasebench.common.failures import MOST_LINES, why_it_failed

# The layout of these logs is that of Snakemake 9 with its Slurm executor, on Slurm 22.05.
REFUSED = """Error in rule simulate:
    message: SLURM sbatch failed. The error message was 'sbatch: error: invalid partition specified: nowhere
sbatch: error: Batch job submission failed: Invalid partition name specified'.
    sbatch call:
        sbatch --parsable -p nowhere
"""
STOPPED = """Error in rule infer:
    message: SLURM-job '{job}' failed, SLURM status is: '{status}'. For further error details see the cluster/cloud log.
    jobid: 3
    log: {log} (check log file(s) for error details)
"""


def said(folder, text):
    (folder / "snakemake.log").write_text(text)
    return why_it_failed(folder / "snakemake.log").splitlines()[:-1]


def test_a_refused_job_gives_the_reason_without_the_command(tmp_path):
    lines = said(tmp_path, REFUSED * 3)
    assert len(lines) == 2 and "invalid partition specified: nowhere" in lines[0]


@pytest.mark.parametrize(
    "cause",
    ["slurmstepd-n1: error: *** JOB 7 ON n1 CANCELLED DUE TO TIME LIMIT ***", "Error: the simulation diverged"],
)
def test_the_cause_is_read_from_the_log_of_the_job(tmp_path, cause):
    (log := tmp_path / "job 7.log").write_bytes(b"Building DAG \xff\n" + cause.encode() + b"\nShutting down\n")
    assert said(tmp_path, STOPPED.format(job=7, status="FAILED", log=log)) == [
        cause,
        "Error in rule infer: SLURM-job '7' failed, SLURM status is: 'FAILED'.",
    ]


def test_many_jobs_that_left_no_log_make_a_short_message(tmp_path):
    lines = said(tmp_path, "".join(STOPPED.format(job=k, status="NODE_FAIL", log=tmp_path / "no") for k in range(99)))
    assert len(lines) == MOST_LINES and all("NODE_FAIL" in line for line in lines)


def test_a_local_job_has_no_message_of_a_cluster(tmp_path):
    assert said(tmp_path, "Killed\nError in rule infer:\n    message: None\n") == ["Killed", "Error in rule infer:"]


PROGRAM = """
import signal
from pathlib import Path
from phasebench.common.launch import launcher, locked

signal.signal(signal.SIGINT, signal.default_int_handler)
with locked(Path()) as lock:
    launcher(None, "cluster", False).run(Path("Snakefile").resolve(), Path(), lock)
"""


@pytest.mark.parametrize("send", [os.killpg, os.kill], ids=["from a terminal", "to this process alone"])
@pytest.mark.slow
def test_an_interrupt_lets_snakemake_cancel_the_jobs_of_a_cluster(tmp_path, send):
    (tmp_path / "cluster").mkdir()
    (tmp_path / "cluster" / "config.yaml").write_text("cores: 1\n")
    deaf = 'trap "" INT'  # A cluster's job does not hear the terminal.
    waiting = "until grep -q Terminating work/snakemake.log; do sleep 0.1; done"
    (tmp_path / "Snakefile").write_text(f"rule wait:\n    shell: '{deaf}; touch started; {waiting}'\n")
    with subprocess.Popen([sys.executable, "-c", PROGRAM], cwd=tmp_path, start_new_session=True) as process:
        try:
            while process.poll() is None and not (tmp_path / "started").exists():
                time.sleep(0.05)
            send(process.pid, signal.SIGINT)
            assert process.wait(timeout=120) == -signal.SIGINT
            assert "Terminating processes on user request" in (tmp_path / "work/snakemake.log").read_text()
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)

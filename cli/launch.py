"""Snakemake as a child process, with its progress as a bar."""

import fcntl
import re
import shutil
import subprocess
import sys
import time
from collections.abc import Iterable
from importlib.util import find_spec
from pathlib import Path
from typing import IO

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

from ..evaluation.errors import UsageError
from ..evaluation.provenance import ROOT
from ..evaluation.storage import claim_folder, read_json
from ..evaluation.workflow.folder import OWNED, save_profile
from ..evaluation.workflow.plan import Plan

_STEP = re.compile(r"(\d+) of (\d+) steps")


def launch(plan: Plan, out: Path, cores: int, cluster: str | None, extra: list[str]) -> int:
    """Run the workflow in ``out`` and return the exit code. With ``extra``, Snakemake speaks for itself."""
    executor = _cluster_arguments(cluster) if cluster else []
    claim_folder(out, "run", OWNED)
    (out / "work").mkdir(exist_ok=True)
    log = out / "work" / "snakemake.log"
    # Unlike Snakemake's own lock, this one goes when its holders are killed, so a run can simply resume.
    with (out / "work" / "lock").open("w") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise UsageError(f"another run is working in {out}; wait for it, or choose another --out") from None
        save_profile(out, plan.profile)
        command = [sys.executable, "-P", "-m", "snakemake", *extra, "--snakefile", str(ROOT / "Snakefile")]
        command += [
            "--directory",
            str(out.resolve()),
            "--nolock",
            "--rerun-incomplete",
            "--config",
            "saved=1",
            *executor,
        ]
        if not cluster and not {"--cores", "-c"} & {argument.partition("=")[0] for argument in extra}:
            command += ["--cores", str(cores)]
        pipe = None if extra else subprocess.PIPE
        with subprocess.Popen(
            command,
            stdout=pipe,
            stderr=subprocess.STDOUT if pipe else None,
            errors="replace",
            pass_fds=[lock.fileno()],
        ) as process:
            if process.stdout:
                with log.open("w", encoding="utf-8", buffering=1) as copy:
                    _follow(process.stdout, copy)
    if process.returncode:
        if not extra:
            _show_failure(log)
        return 1
    if not (out / plan.stamp).exists():
        return 0
    manifest = read_json(out / "manifest.json")
    for name, own in manifest["scenarios"].items():
        if own["failures"]:
            print(
                f"{name}: {len(own['failures'])} runs of a method failed. The first: {own['failures'][0]}",
                file=sys.stderr,
            )
    failed = {name: own["error"] for name, own in manifest["recordings"].items() if own["error"]}
    for name, error in failed.items():
        print(f"Recording {name} was not analysed: {error}", file=sys.stderr)
    print(f"Report: {out / 'report.html'}")
    return 1 if failed else 0


def _cluster_arguments(cluster: str) -> list[str]:
    folder = ROOT / "config" / "slurm" if cluster == "slurm" else Path(cluster)
    if not (folder / "config.yaml").is_file():
        raise UsageError(f"--cluster takes slurm, or a folder with a Snakemake profile's config.yaml, not {cluster!r}")
    if cluster == "slurm" and not (find_spec("snakemake_executor_plugin_slurm") and shutil.which("sbatch")):
        raise UsageError("--cluster slurm needs Slurm's sbatch, and: pip install snakemake-executor-plugin-slurm")
    return ["--profile", str(folder.resolve())]


def _follow(lines: Iterable[str], copy: IO[str]) -> None:
    console, shown, start = Console(stderr=True), -1, time.monotonic()
    columns = ("Jobs", BarColumn(), MofNCompleteColumn(), TimeElapsedColumn())
    with Progress(*columns, console=console, disable=not console.is_terminal, transient=True) as progress:
        task = progress.add_task("", total=None)
        for line in lines:
            copy.write(line)
            if line.startswith("Nothing to be done"):
                console.print("Everything is up to date.")
            if step := _STEP.match(line):
                done, total = map(int, step.groups())
                progress.update(task, completed=done, total=total)
                if done == total or (not console.is_terminal and 10 * done // total > shown):
                    shown = 10 * done // total
                    console.print(f"{done} of {total} jobs done after {time.monotonic() - start:.0f} s")


def _show_failure(log: Path) -> None:
    lines = log.read_text(encoding="utf-8").splitlines()
    causes = [line for line in lines if re.match(r"\w*Error: |Error in rule|Killed", line)]
    print(*dict.fromkeys(causes or lines[-10:]), sep="\n", file=sys.stderr)
    print(f"The run failed. Finished jobs are kept, and the whole log is in {log}", file=sys.stderr)

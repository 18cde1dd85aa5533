"""The recordings of a group as jobs of Snakemake, each of which calls `run_job`.

A recording's folder is named by all that its result rests on, so only what has changed is analysed again.
"""

import os
import shlex
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import chdir
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from ...common.fingerprints import drop_outdated, fingerprint, libraries, source_hashes, stamps
from ...common.launch import Launcher, locked
from ...common.storage import read_json, write_json
from .members import Member
from .outcome import outcome_of
from .summary import Summary, read_summary

COMMAND = shlex.join([sys.executable, "-P", "-c", f"import sys, {__name__} as own; own.run_job(sys.argv[1])"])
RECORDINGS, JOBS = Path("work/recordings"), Path("work/jobs")
MOST_IN_A_JOB = 8
"""Starting a job can take longer than a short recording does. On a cluster each has a job of its own all the same."""


def through_snakemake(
    members: Sequence[Member], options: Mapping[str, Any], out: Path, snakemake: Launcher
) -> list[Summary | str]:
    """Every member's recording must be a path. A recording that failed last time is tried again."""
    tasks = [_task(member, options) for member in members]
    folders = [out / RECORDINGS / fingerprint(task, libraries(), source_hashes()) for task in tasks]
    with locked(out) as lock:
        whole = [own for own in folders if (own / "summary.npz").exists() and (own / "outcome.json").exists()]
        drop_outdated(out / RECORDINGS, whole)
        for old in (*_jobs(out), *_jobs(out, ".done")):
            old.unlink()
        due = [(folder.name, task) for folder, task in zip(folders, tasks, strict=True) if not folder.exists()]
        count = len(due) if snakemake.executor else snakemake.cores * -(-len(due) // (MOST_IN_A_JOB * snakemake.cores))
        for k in range(min(count, len(due))):
            write_json(out / JOBS / f"{k}.json", {"start_in": os.getcwd(), "tasks": dict(due[k::count])})
        if due:
            snakemake.run(Path(__file__).with_name("Snakefile"), out, lock)
        return [read_json(own / "outcome.json")["error"] or read_summary(own / "summary.npz") for own in folders]


def outputs() -> list[str]:
    return [str(job.with_suffix(".done")) for job in _jobs(Path())]


def _jobs(out: Path, suffix: str = ".json") -> list[Path]:
    return sorted(own for own in (out / JOBS).glob(f"*{suffix}") if own.stem.isdecimal())


def run_job(output: str) -> None:
    job = read_json(Path(output).with_suffix(".json"))
    for key, task in job["tasks"].items():
        with chdir(job["start_in"]):  # The paths among the options start from there.
            found = outcome_of(Path(task["file"]), task["subject"], _unpacked(task["options"]))
        if isinstance(found, Summary):
            found.save(RECORDINGS / key / "summary.npz")
        write_json(RECORDINGS / key / "outcome.json", {"error": found if isinstance(found, str) else ""})
    Path(output).touch()


def _task(member: Member, options: Mapping[str, Any]) -> dict[str, Any]:
    file, own = Path(member.recording).absolute(), member.options(options)
    read = stamps(file, _files_in(own)) if os.path.isfile(file) or not file.suffix else []
    return {"file": str(file), "subject": member.subject, "options": _packed(own), "stamps": read}


def _files_in(value: Any) -> Iterator[Path]:
    if isinstance(value, Mapping):
        for own in value.values():
            yield from _files_in(own)
    elif isinstance(value, str | PathLike) and os.path.isfile(value):
        yield Path(value)


def _packed(value: Any) -> Any:
    """As JSON that keeps what JSON alone would lose: tuples, arrays, paths, and keys that are no text."""
    if isinstance(value, Mapping):
        return {"dict": [[_packed(key), _packed(own)] for key, own in value.items()]}
    if isinstance(value, PathLike):
        return {"path": os.fspath(value)}
    if value is None or isinstance(value, str | int | float):
        return value
    if hasattr(value, "__array__"):
        items = np.asarray(value).tolist()
        return {"array": _packed(items)} if np.ndim(value) and np.asarray(value).dtype.kind in "fiu" else _packed(items)
    if isinstance(value, tuple):
        return {"tuple": [*map(_packed, value)]}
    # The text of anything else is refused by `analyze`, with the name of its option.
    return [*map(_packed, value)] if isinstance(value, Sequence | set | frozenset) else repr(value)


def _unpacked(value: Any) -> Any:
    if isinstance(value, list):
        return [*map(_unpacked, value)]
    if not isinstance(value, dict):
        return value
    ((kind, content),) = value.items()
    return {"dict": dict, "path": Path, "array": np.array, "tuple": tuple}[kind](_unpacked(content))

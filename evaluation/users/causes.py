"""What a result of a user's code was made from, and whether that still stands.

A fingerprint covers our code and the files that a profile names. What those import and read is known only once they
have run, so it is watched then, and stored beside the result.
"""

import json
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from .watcher import sitecustomize
from .watcher.sitecustomize import LOG_VARIABLE, stamp

Causes = dict[str, Any]
"""``files`` holds the stamp of each file that was read. ``unseen`` names programs whose reading cannot be watched."""


@contextmanager
def collected() -> Iterator[Causes]:
    """Within it, users' code logs to `log`. The dict is filled at the end."""
    causes: Causes = {}
    with tempfile.NamedTemporaryFile("r") as file:
        os.environ[LOG_VARIABLE] = file.name
        try:
            yield causes
        finally:
            del os.environ[LOG_VARIABLE]
        lines = [json.loads(line) for line in file if line.endswith("]\n")]
    written = {path for kind, path, _ in lines if kind == "wrote"}
    passing = (
        "/proc/",
        "/sys/",
        "/dev/",
        os.path.abspath("work") + os.sep,
        *(p for k, p, _ in lines if k == "scratch"),
    )
    causes["files"] = {
        path: state
        for kind, path, state in reversed(lines)  # The stamp of the first reading counts.
        if kind == "read"
        and path not in written
        and not path.startswith(passing)
        and not path.endswith((".nbi", ".nbc"))
    }
    causes["unseen"] = sorted({Path(path).name for kind, path, _ in lines if kind == "started"})


def log() -> str:
    return os.environ.get(LOG_VARIABLE, os.devnull)


def watch_this_process() -> None:
    sitecustomize.Watcher(log())


def watched_environment(own_log: Path) -> dict[str, str]:
    """For a command. Every Python that it starts logs to ``own_log``."""
    folders = [str(Path(sitecustomize.__file__).parent), *filter(None, [os.environ.get("PYTHONPATH")])]
    return os.environ | {"PYTHONPATH": os.pathsep.join(folders), LOG_VARIABLE: str(own_log)}


def keep_log(own_log: Path, program: str, pid: int) -> None:
    """Add a command's log to the job's. A command that was not itself Python has read what we cannot know."""
    lines = own_log.read_text().splitlines() if own_log.exists() else []
    more = [["scratch", str(own_log.parent), None]]
    if json.dumps(["process", str(pid), None]) not in lines:
        more.append(["started", program, None])
    with open(log(), "a") as file:
        file.writelines(f"{line}\n" for line in (*lines, *map(json.dumps, more)))


def first_change(causes: Causes) -> str | None:
    """A file that is not as it was."""
    return next((path for path, then in causes.get("files", {}).items() if stamp(path) != then), None)

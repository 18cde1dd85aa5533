"""A user's method as a command that reads and writes CSV: MATLAB, R, Julia or anything else. No shell is involved."""

import re
import subprocess
import tempfile
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pandas as pd

from ...common.arrays import Floats
from ...inference import InputError
from ..methods import TimedOut
from .causes import keep_log, watched_environment
from .exchange import read_tables, write_data
from .processes import kill_tree
from .tables import REQUIRED, checked_tables

_BLANK = re.compile(r"\{(\w+)\}")


def unknown_placeholders(settings: dict[str, Any]) -> list[str]:
    """They are not refused, since braces may be a part of the command's own language."""
    values = _values(settings, Path(), Path(), 0)
    return [match[0] for part in settings["command"] for match in _BLANK.finditer(part) if match[1] not in values]


def _values(settings: dict[str, Any], data: Path, folder: Path, fs: float) -> dict[str, Any]:
    return settings | settings.get("options", {}) | {"input": data, "output": folder, "fs": fs}


def run(phases: Floats, fs: float, settings: dict[str, Any], tables: Iterable[str]) -> dict[str, pd.DataFrame]:
    with tempfile.TemporaryDirectory() as scratch:
        folder, log, read = Path(scratch, "out"), Path(scratch, "log"), Path(scratch, "read")
        folder.mkdir()
        write_data(Path(scratch, "phases.csv"), phases)
        values = _values(settings, Path(scratch, "phases.csv"), folder, fs)
        command = [_BLANK.sub(lambda match: str(values.get(match[1], match[0])), part) for part in settings["command"]]
        try:
            with (
                log.open("wb") as file,
                subprocess.Popen(
                    command,
                    cwd=settings["folder"],
                    env=watched_environment(read),
                    stdin=subprocess.DEVNULL,
                    stdout=file,
                    stderr=file,
                ) as process,
            ):
                try:
                    process.wait(settings["timeout"])
                except subprocess.TimeoutExpired:
                    kill_tree(process.pid)
                    raise TimedOut(
                        f"it gave no answer in {settings['timeout']:g} s; raise its timeout if it needs longer"
                    ) from None
        except OSError as error:
            raise InputError(f"cannot start {Path(command[0]).name}: {error.strerror}") from None
        keep_log(read, command[0], process.pid)
        if process.returncode:
            last = log.read_text(errors="replace").strip().splitlines()[-1:]
            raise InputError(
                f"it ended with exit code {process.returncode}: {''.join(last)[:300]}".replace(scratch, "…")
            )
        written = read_tables(folder)
    if not written:
        raise InputError(
            f"it wrote no table into {{output}}; name them {', '.join(f'{name}.csv' for name in REQUIRED)}"
        )
    return checked_tables(written, phases.shape[1], len(phases) / fs)

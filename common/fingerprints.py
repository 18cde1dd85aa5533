"""What a stored result rests on: the code, the libraries and the user's files."""

import hashlib
import json
import re
import shutil
from collections.abc import Container, Iterable
from functools import cache
from importlib.metadata import requires, version
from pathlib import Path
from typing import Any

from .provenance import ROOT, versions

LENGTH = 12


def fingerprint(*parts: Any) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:LENGTH]


def drop_outdated(cache_folder: Path, current: Container[Path]) -> None:
    """Delete the other folders that are named by a fingerprint. Anything else there, such as .DS_Store, is not ours."""
    for old in cache_folder.glob("[0-9a-f]" * LENGTH):
        if old not in current and old.is_dir():
            shutil.rmtree(old)


@cache
def libraries() -> dict[str, str]:
    """The version of every library that phasebench needs, the readers of files included."""
    names = [re.split(r"[^\w.-]", line)[0] for line in requires("phasebench") or () if ";" not in line]
    return versions() | {name: version(name) for name in names if name not in versions()}


@cache
def source_hashes() -> dict[str, str]:
    """A hash of each file that can move a result, by its path in the package."""
    files = [
        path
        for folder in ("common", "simulators", "inference", "analysis", "evaluation")
        for path in (ROOT / folder).rglob("*")
        if path.suffix in (".py", ".html", ".css")
    ]
    return {path.relative_to(ROOT).as_posix(): hashlib.sha256(path.read_bytes()).hexdigest() for path in files}


def stamps(recording: Path, others: Iterable[Path]) -> list[tuple[str, int, int]]:
    """The name, size and time of each file that is read. A header's data are the files named like it."""
    files = [recording, *others]
    files += [recording.with_suffix(suffix) for suffix in (".vhdr", ".vmrk", ".eeg", ".set", ".fdt")]
    if recording.suffix in (".hea", ".dat", "") and (header := recording.with_suffix(".hea")).is_file():
        named = {line.split()[0] for line in header.read_text(errors="replace").splitlines() if line.strip()}
        files += [own for own in recording.parent.iterdir() if own.name in named or own.stem in named | {header.stem}]
    return sorted((path.name, path.stat().st_size, path.stat().st_mtime_ns) for path in set(files) if path.is_file())

"""Which code and libraries made a result."""

import hashlib
import json
import platform
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

ROOT = Path(__file__).parents[1]
LIBRARIES = ("numpy", "scipy", "numba", "sdeint", "pandas", "matplotlib", "snakemake")


@cache
def versions() -> dict[str, str]:
    return {"phasebench": version("phasebench"), "python": platform.python_version()} | {
        name: version(name) for name in LIBRARIES
    }


def fingerprint(*parts: Any) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:12]


@cache
def source_hashes() -> dict[str, str]:
    """A hash of each file that can move a result, by its path in the package."""
    files = [
        path
        for folder in ("simulators", "inference", "evaluation", "cli")
        for path in (ROOT / folder).rglob("*")
        if path.suffix in (".py", ".html", ".css")
    ]
    return {path.relative_to(ROOT).as_posix(): hashlib.sha256(path.read_bytes()).hexdigest() for path in files}

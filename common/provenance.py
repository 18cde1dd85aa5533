"""Where the package lies, and which versions made a result."""

import platform
from functools import cache
from pathlib import Path

from .. import __version__

ROOT = Path(__file__).resolve().parents[1]
LIBRARIES = ("numpy", "scipy", "numba", "sdeint", "pandas", "matplotlib", "snakemake")


@cache
def versions() -> dict[str, str]:
    from importlib.metadata import version  # Slow to import.

    core = {"phasebench": __version__, "python": platform.python_version()}
    return core | {name: version(name) for name in LIBRARIES}

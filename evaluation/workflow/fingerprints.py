"""Fingerprints of the code and the libraries behind each stage of the workflow."""

import hashlib
import json
import re
from functools import cache
from importlib.metadata import requires, version
from typing import Any

from ...common.provenance import ROOT, versions

STAGE_OF = {
    "inference/": "infer",
    "analysis/": "infer",
    "evaluation/methods/": "infer",
    "evaluation/quantities/estimates.py": "infer",
    "evaluation/quantities/debiasing.py": "infer",
    "evaluation/workflow/feeding.py": "infer",
    "evaluation/scoring/": "score",
    "evaluation/figures/": "draw",
    "evaluation/report/": "draw",
    "analysis/figures/": "draw",
    "analysis/groups/figures.py": "draw",
    "analysis/templates/": "draw",
    "common/canvas.py": "draw",
    "common/graph.py": "draw",
    "common/page.py": "draw",
    "common/templates/": "draw",
    "evaluation/studies/": "none",
    "evaluation/regression/": "none",
}
"""The first stage that some code can affect. The last match counts, and other code affects every stage."""


def fingerprint(*parts: Any) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:12]


@cache
def code(stage: str) -> str:
    def stage_of(path: str) -> str:
        return next((STAGE_OF[start] for start in reversed(STAGE_OF) if path.startswith(start)), "simulate")

    return fingerprint(libraries(), {path: text for path, text in source_hashes().items() if stage_of(path) == stage})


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

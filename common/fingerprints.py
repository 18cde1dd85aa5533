"""What a stored result rests on: the code, the libraries and the user's files."""

import ast
import hashlib
import json
import re
import shutil
from collections.abc import Container, Iterable, Iterator
from functools import cache
from importlib.metadata import requires, version
from pathlib import Path
from typing import Any

from .provenance import ROOT, versions

LENGTH = 12
STAGES = {
    "infer": """
        inference/ analysis/ evaluation/methods/ evaluation/quantities/estimates evaluation/quantities/debiasing
        evaluation/workflow/feeding evaluation/workflow/stages/infer
    """,
    "score": "evaluation/scoring/ evaluation/workflow/stages/score evaluation/run.",
    "draw": """
        evaluation/figures/ evaluation/workflow/stages/draw analysis/figures/ analysis/templates/ analysis/report
        analysis/findings analysis/gain_findings analysis/groups/figures analysis/groups/findings inference/show/axes
        inference/show/courses inference/show/plot inference/show/shapes common/axes common/canvas common/graph
        common/page common/templates/
    """,
    "report": "evaluation/report/ evaluation/suite/reference evaluation/workflow/stages/report",
    "twins": "evaluation/twins/",
    "none": """
        evaluation/benchmark evaluation/entries/ evaluation/plots evaluation/regression/ evaluation/studies/
        evaluation/suite/shipping evaluation/workflow/launch inference/show/overview common/compiling common/failures
        analysis/warming common/job_ common/launch common/notebook common/progress
    """,
}
"""The first stage that a file can affect, by the start of its path. The last match counts, and the default is the
first stage of all, ``simulate``."""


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
def code(stage: str) -> str:
    def stage_of(path: str) -> str:
        return next((name for name in reversed(STAGES) if path.startswith(tuple(STAGES[name].split()))), "simulate")

    return fingerprint(libraries(), {path: text for path, text in source_hashes().items() if stage_of(path) == stage})


def source_hashes() -> dict[str, str]:
    """A hash of each file that can move a result, by its path in the package."""
    files = [
        path
        for folder in ("common", "simulators", "inference", "analysis", "evaluation")
        for path in (ROOT / folder).rglob("*")
        if path.suffix in (".py", ".html", ".css")
    ]
    return {path.relative_to(ROOT).as_posix(): source_hash(path.read_bytes(), path.suffix) for path in files}


@cache
def source_hash(source: bytes, suffix: str) -> str:
    """That of Python code leaves out its docstrings, its lines of comment and its blank lines."""
    lines = source.splitlines()
    if suffix == ".py":
        prose = set(_docstring_lines(ast.parse(source).body))
        lines = [line for k, line in enumerate(lines, 1) if k not in prose and line.lstrip()[:1] not in b"#"]
    return hashlib.sha256(b"\n".join(lines)).hexdigest()


def _docstring_lines(statements: list[ast.stmt]) -> Iterator[int]:
    for statement in statements:
        if isinstance(statement, ast.ClassDef | ast.FunctionDef):
            yield from _docstring_lines(statement.body)
        elif isinstance(statement, ast.Expr) and isinstance(getattr(statement.value, "value", None), str):
            yield from range(statement.lineno, (statement.end_lineno or 0) + 1)


def stamps(files: Iterable[Path]) -> list[tuple[str, int, int]]:
    """The name, size and time of each."""
    return sorted((path.name, path.stat().st_size, path.stat().st_mtime_ns) for path in set(files) if path.is_file())

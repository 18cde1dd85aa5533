"""Dropping cached results whose cause has changed, where no fingerprint can show it: in users' own code and files."""

import os
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ...common.fingerprints import fingerprint
from ...common.storage import read_json, write_json
from ..configuration.method import Method
from ..quantities.series import read_causes, read_notes
from ..users.causes import first_change
from ..users.watcher.sitecustomize import stamp
from .plan import Plan, ScenarioPlan


def forget_stale(plan: Plan, folder: Path) -> list[str]:
    """Delete such results and all that was made from them, and say why. Snakemake then makes them again."""
    reasons = []
    for part in plan.parts.values():
        if outdated := list(_forget_in(part, folder)):
            for path in (*(folder / part.folder).glob("scores-*"), *(folder / part.folder).glob("figures-*")):
                path.unlink()
            reasons += outdated
    for name, task in plan.analyses.items():
        if task.has_failed(folder):
            (folder / task.folder / "outcome.json").unlink()
            reasons.append(f"Recording {name} is analysed again, since it failed last time.")
    for path in folder.glob("work/*.done") if reasons else ():
        path.unlink()
    return list(dict.fromkeys(reasons))


def note_surroundings(plan: Plan, folder: Path) -> None:
    for part in plan.parts.values():
        for name, path in part.surroundings.items():
            write_json(folder / path, _surroundings(part, name))


def _forget_in(part: ScenarioPlan, folder: Path) -> Iterator[str]:
    for name in part.surroundings:
        paths = [part.estimates(name, batch) for batch in part.batches_of(name)] if name else part.truths
        stored = [folder / path for path in paths if (folder / path).exists()]
        reason = _reason(part, name, folder, stored) if stored else None
        if len(stored) < len(paths) and (folder / part.scores).exists():
            reason = "part of its cache is gone"
        if reason:
            shutil.rmtree((folder / paths[0]).parent, ignore_errors=True)
            yield f"{f'Method {name}' if name else f'Scenario {part.scenario.name}'} runs again, since {reason}."


def _reason(part: ScenarioPlan, name: str | None, folder: Path, stored: list[Path]) -> str | None:
    noted = folder / part.surroundings[name]
    then = read_json(noted) if noted.exists() else {}
    for what, now in _surroundings(part, name).items():
        if then.get(what) != now:
            return f"{what} has changed"
    for path in stored:
        causes = read_causes(path)
        if name and read_notes(path):  # Those of a scenario are the checks of its truth.
            return "it failed last time"
        if changed := first_change(causes):
            return f"{changed} has changed"
        if causes.get("unseen") and name and part.methods[name].depends is None:
            return (
                f"there is no telling what {causes['unseen'][0]} reads. To keep its results, list the files and "
                "folders that it uses under depends in the profile"
            )
    return None


def _surroundings(part: ScenarioPlan, name: str | None) -> dict[str, Any]:
    """What decides which files a user's code will find. No ``name`` stands for the scenario's own file."""
    method = part.methods[name] if name else Method(file=part.profile.scenarios[part.scenario.name].file)
    setting = {
        "its location": method.file or method.folder,
        "the Python environment": [sys.prefix, os.environ.get("PYTHONPATH")],
    }
    if method.command:
        program = shutil.which(method.command[0]) or os.path.join(method.folder or "", method.command[0])
        setting["its program"] = [os.path.realpath(program), stamp(program)]
    for path in method.depends or ():
        inside = [os.path.join(top, file) for top, _, files in os.walk(path) for file in files]
        kept = [file for file in inside if "__pycache__" not in file] if os.path.isdir(path) else [path]
        setting[path] = fingerprint({file: stamp(file) for file in kept})
    return setting

"""The files of a run's results, told from those that its user has saved among them."""

import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from ...common.storage import MARKER, read_json, remove_if_empty
from ..run import ANSWERS, NEAREST_SCORES, PAIRED
from .plan import RESULTS


def set_aside(folder: Path) -> None:
    """Move the results to ``previous/``, in place of those that stand there. Any other file stays where it is."""
    if not (standing := written(folder)):
        return
    previous = folder / "previous"
    for path in written(previous):
        (previous / path).unlink()
        remove_if_empty(previous, path.parent)
    for path in standing:
        (previous / path).parent.mkdir(parents=True, exist_ok=True)
        (folder / path).replace(previous / path)
        remove_if_empty(folder, path.parent)


def written(folder: Path) -> list[Path]:
    """Those of every run, and those that its manifest tells of. That comes last, so that a move can be resumed."""
    paths = [Path(name) for name in (*RESULTS, NEAREST_SCORES)]
    with suppress(OSError, ValueError, KeyError):  # A run that was cut short has no manifest.
        paths += _optional(folder, read_json(folder / "manifest.json"))
    return sorted((path for path in paths if (folder / path).is_file()), key=lambda path: path == Path("manifest.json"))


def _optional(folder: Path, manifest: dict[str, Any]) -> Iterator[Path]:
    yield from (Path(name) for key, name in (("paired", PAIRED), ("answers", ANSWERS)) if key in manifest)
    if recordings := manifest.get("recordings"):
        from ...analysis import result  # Slow to import.
        from ...analysis.groups import result as group

        yield Path("recordings.csv")
        yield from (
            Path("recordings", Path(name).name, file) for name in recordings for file in (*result.FILES, MARKER)
        )
        yield from (Path("group", file) for file in (*group.FILES, MARKER) if manifest.get("group"))
    if "figures" in manifest:
        yield from (Path("figures", Path(name).name) for name in manifest["figures"])
    elif suffixes := manifest["profile"].get("figures"):  # Earlier releases give only the formats.
        scenarios = "|".join(map(re.escape, manifest["scenarios"]))
        ours = re.compile(rf"(overview|({scenarios})-\d+)\.({'|'.join(suffixes)})")
        yield from (path.relative_to(folder) for path in folder.glob("figures/*") if ours.fullmatch(path.name))

"""The folder of a validation or of a plan: its tables, its manifest and its report."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from ...common.canvas import picture, style
from ...common.page import render
from ...common.provenance import versions
from ...common.storage import write_folder

ENDS = ["report.html", "manifest.json"]
FILES = {
    "validate": ["links.csv", "rivals.csv", "measures.csv", "twins.csv", *ENDS],
    "plan": ["plan.csv", "twins.csv", *ENDS],
}


def save(
    folder: Path,
    kind: str,
    tables: Mapping[str, pd.DataFrame],
    figures: Sequence[tuple[Callable[[], Figure], str]],
    settings: dict[str, Any],
    **page: Any,
) -> Path:
    """``page`` holds the ``title``, the ``findings``, the ``shown`` tables and the ``paragraph``."""
    with style():
        pictures = [picture(draw(), caption) for draw, caption in figures]
    manifest = {
        "kind": kind,
        "versions": versions(),
        **settings,
        "findings": page["findings"],
        "paragraph": page["paragraph"],
    }
    text = render(Path(__file__).with_name("templates") / "twins.html", pictures=pictures, manifest=manifest, **page)
    files = {f"{name}.csv": table for name, table in tables.items() if len(table.columns)}
    write_folder(folder, kind, FILES[kind], files | {"report.html": text, "manifest.json": manifest})
    return folder / "report.html"

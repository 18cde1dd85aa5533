"""What `analyze` returns."""

from collections.abc import Mapping
from dataclasses import asdict
from functools import cached_property, reduce
from operator import or_
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ..common.messages import for_command
from ..common.notebook import summary_html
from ..common.provenance import versions
from ..common.storage import write_folder
from ..inference import Fit
from ..inference.model.flags import NO_ACTION, Flag, describe
from .analysed import Analysed, Fitted
from .findings import recording_findings
from .replay import SETTINGS
from .tables import TABLES, with_tables

if TYPE_CHECKING:
    from matplotlib.figure import Figure

RECORD = "record.npz"
FILES = [*(f"{name}.csv" for name in TABLES), RECORD, "report.html", "manifest.json"]


class Analysis:
    """The analysis of one recording. Made by `analyze`; its constructor is not public.

    The fit is ready at once. The tests of locking and the surrogates take longer, and run when the tables, the
    findings or the notes are first asked for.
    """

    def __init__(self, fitted: Fitted) -> None:
        self._fitted, self._fit = fitted, fitted.fit

    def __repr__(self) -> str:
        return f"<Analysis of {self._fitted.name}: {', '.join(self.fit.oscillators)} in {len(self.fit.times)} windows>"

    def _repr_html_(self) -> str:
        lines = [*self.findings, *(f"Note: {note}" for note in self.notes)]
        return summary_html(f"Analysis of {self._fitted.name}", lines, hint="See .tables, .plot() and .save(folder).")

    @property
    def fit(self) -> Fit:
        """The inferred dynamics, as `infer` returns them."""
        return self._fit

    @property
    def phases(self) -> pd.DataFrame:
        """The phases in radians, one column a channel, indexed by time in seconds. NaN is what was left out."""
        phases = self._fitted.phases.iloc[: int(np.ceil(self._fitted.duration * self.fs - 1e-6))]
        return phases.set_axis(pd.Index(np.arange(len(phases)) / self.fs, name="time"))

    @property
    def fs(self) -> float:
        """The rate of `phases` in Hz, which for signals may be below that of the recording."""
        return self._fitted.fs

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """Each table that `save` writes, by the name of its file: ``"coupling"``, ``"sync"`` and so on."""
        return {name: table.copy() for name, table in self._analysed.tables.items()}

    @property
    def findings(self) -> list[str]:
        """The sentences that open the report."""
        return list(map(str, self._findings))

    @property
    def notes(self) -> list[str]:
        """What you should know before you quote the findings."""
        return list(map(str, self._analysed.notes))

    def plot(self, kind: str = "coupling", *names: str, ax: Any = None, time: float | None = None) -> "Figure":
        """As `Fit.plot`, but with the significance level and the locking ratios of this analysis."""
        from ..inference.show.plot import plot  # The plotting library is slow to import.

        return plot(self.fit, kind, names, ax, time, self._analysed.tables)

    def save(self, folder: str | PathLike[str]) -> Path:
        """Write the tables, ``manifest.json`` and ``report.html`` as the command does, and return the report's path.

        ``record.npz`` beside them is a copy of the channels that were used, which `validate` reads.
        It replaces an earlier analysis in the folder, and raises ValueError where it would overwrite anything else.
        """
        from .report import recording_page  # The plotting library is slow to import.

        analysed = self._analysed
        settings = {name: getattr(analysed.options, name) for name in SETTINGS}
        manifest = {
            "kind": "analyze",
            "versions": versions(),
            "file": analysed.name,
            "fs": analysed.fs,
            "read": list(map(for_command, analysed.opening)),
            "oscillators": analysed.fit.oscillators,
            "drivers": analysed.fit.drivers,
            "signals": {
                name: {"band": s.band, "method": s.method, "cycles": s.cycles} for name, s in analysed.signals.items()
            },
            "settings": plain(settings | {"order": analysed.options.least_order} | asdict(analysed.tests)),
            "basis": analysed.fit.basis,
            "notes": list(map(for_command, analysed.notes)),
        }
        files: dict[str, Any] = {f"{name}.csv": table for name, table in analysed.tables.items()}
        files |= {RECORD: analysed.replay.arrays()} if analysed.replay.is_storable else {}
        page = recording_page(analysed, self._findings, manifest)
        write_folder(Path(folder), "analyze", FILES, files | {"report.html": page, "manifest.json": manifest})
        return Path(folder, "report.html")

    def _printed(self) -> list[str]:
        """The findings and the notes as the command words them. Flags that call for no action are only named."""
        flags = [flags & NO_ACTION for flags in self._fitted.estimates.flags]
        quiet = describe(flags)
        lines = printed(self._findings, [note for note in self._analysed.notes if note not in quiet])
        named = reduce(or_, flags, Flag(0)).text.replace(";", ", ")
        return lines + [f"The report explains these flags, which call for no action: {named}."] * bool(quiet)

    @cached_property
    def _analysed(self) -> Analysed:
        return with_tables(self._fitted)

    @cached_property
    def _findings(self) -> list[str]:
        return recording_findings(self._analysed)


def plain(value: Any) -> Any:
    """Settings as JSON can hold them, whatever arrays and tuples they were given as."""
    if isinstance(value, Mapping):
        return {",".join(map(str, k)) if isinstance(k, tuple) else str(k): plain(v) for k, v in value.items()}
    if hasattr(value, "__array__"):
        return np.asarray(value).tolist()
    return [plain(part) for part in value] if isinstance(value, list | tuple | set) else value


def printed(findings: list[str], notes: list[str]) -> list[str]:
    return [*map(for_command, findings), *(f"Note: {for_command(note)}" for note in notes)]

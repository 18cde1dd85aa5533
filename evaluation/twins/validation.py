"""What `validate` returns."""

from functools import partial
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ...common.errors import UsageError, unknown
from ...common.notebook import summary_html
from ...common.page import number

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from .checking import Checked

HEADINGS = {
    "bias": "Bias (rad/s)",
    "rmse": "RMSE (rad/s)",
    "coverage": "Coverage",
    "power": "Power",
    "false_alarms": "False alarms in twins",
    "shifted_alarms": "in shifted channels",
    "stranger_alarms": "across subjects",
    "smallest": "Smallest strength (rad/s)",
}
CAPTIONS = {
    "twins": "The recording among its twins, in things that were not fitted. A residual is what the model leaves "
    "unexplained of a cycle.",
    "measures": "The measures on which the verdict rests, the most unusual first. The model is rejected if any lies "
    "outside the grey band.",
}


class Validation:
    """How an analysis does on twins of its recording. Made by `validate`; its constructor is not public."""

    def __init__(self, checked: "Checked") -> None:
        self._checked = checked

    def __repr__(self) -> str:
        verdict = {True: "the model fits", False: "the model does not fit", None: "no verdict on the model"}[self.fits]
        return f"<Validation of {self._checked.subject.replay.name}: {len(self.links)} links, {verdict}>"

    def _repr_html_(self) -> str:
        shown = self.links[["source", "target", *HEADINGS]].dropna(axis="columns", how="all")
        hint = "See .links, .plot(), .paragraph and .save(folder)."
        return summary_html(f"Validation of {self._checked.subject.replay.name}", self.findings, [shown], hint)

    @property
    def links(self) -> pd.DataFrame:
        """A row for each link: source, target, the recording's p_value, significant and flags, and what the twins show.

        ``strength`` is the link's mean in the twins, which lack a link that is not significant. ``bias`` and ``rmse``
        of the strength (rad/s) and the ``coverage`` of its 95% intervals are over their windows. The rest are of the
        test over the whole record. It fires in the share ``power`` of twins, in ``false_alarms`` of those without the
        link, in ``shifted_alarms`` of the real channels shifted in time, and in ``stranger_alarms`` of pairings with
        other subjects. ``smallest`` is the strength at which the power is 80%. Each has 95% limits, such as
        ``power_low`` and ``power_high``. What could not be checked is NaN.
        """
        return self._checked.links.copy()

    @property
    def rivals(self) -> pd.DataFrame:
        """The same scores for each ``method``, on the same twins. The first is ``this analysis``."""
        return self._checked.methods.copy()

    @property
    def fits(self) -> bool | None:
        """Whether the model describes the data, or None with no twins. A right model is rejected in 5% of records."""
        return self._checked.goodness and self._checked.goodness.fits

    @property
    def p_value(self) -> float:
        """That of the verdict. It cannot be below one over the number of twins and one."""
        return self._checked.goodness.p_value if self._checked.goodness else np.nan

    @property
    def measures(self) -> pd.DataFrame:
        """What the verdict rests on. Columns: measure, of, z (standard deviations from the twins), differs."""
        goodness = self._checked.goodness
        return goodness.table.copy() if goodness else pd.DataFrame(columns=pd.Index(["measure", "of", "z", "differs"]))

    @property
    def findings(self) -> list[str]:
        """The sentences that open the report. They say what differs from the twins, and what that puts in doubt."""
        from .wording import findings

        return findings(self._checked)

    @property
    def paragraph(self) -> str:
        """For a methods section."""
        from .wording import paragraph

        return paragraph(self._checked)

    def plot(self, kind: str = "twins") -> "Figure":
        """Draw the recording among its ``"twins"``, or the ``"measures"`` on which the verdict rests."""
        from ...common.canvas import style  # The plotting library is slow to import.
        from .figures import among_twins, measures

        if kind not in CAPTIONS:
            raise UsageError(unknown("kind of figure", str(kind), CAPTIONS))
        if self._checked.goodness is None:
            raise UsageError(f"there is nothing to draw. {self.findings[0]}")
        with style():
            return (among_twins if kind == "twins" else measures)(self._checked)

    def save(self, folder: str | PathLike[str]) -> Path:
        """Write the tables, ``manifest.json`` and ``report.html`` as the command does, and return the report's path."""
        from .checking import rows_of
        from .page import save

        check, name = self._checked, self._checked.subject.replay.name
        tables = {"links": self.links, "measures": self.measures, "twins": rows_of(check.outcomes)}
        tables |= {"rivals": self.rivals} if check.bench.rivals else {}
        notes = (
            "Each figure has its 95% interval in brackets. Power and false alarms are of the test over the whole "
            "record, and the smallest strength is that with a power of 80%. Shifts of one recording are not "
            "independent, so their interval is too narrow.",
            "Each rival ran on the same records. One with no test of the whole record has its windows joined by "
            "Simes's rule, and an index claims a link both ways.",
        )
        shown = [("Each link", *_shown(self.links), notes[0])]
        shown += [("Rivals", *_shown(self.rivals), notes[1])] if check.bench.rivals else []
        settings = {"file": name, "twins": len(check.of("fitted")), "seed": check.bench.seed, "fits": self.fits}
        figures = [(partial(self.plot, kind), caption) for kind, caption in CAPTIONS.items() if check.goodness]
        page = {
            "title": f"Validation of {name}",
            "findings": self.findings,
            "shown": shown,
            "paragraph": self.paragraph,
        }
        return save(Path(folder), "validate", tables, figures, settings, **page)


def _shown(table: pd.DataFrame) -> tuple[list[str], list[list[str]]]:
    def cell(row: Any, name: str) -> str:
        is_size = "rad/s" in HEADINGS[name]
        ends = [row[name + end] for end in ("", "_low", "_high")]
        value, low, high = (number(x, 2) if is_size else f"{100 * x:.0f}" for x in ends)
        if not np.isfinite(ends[0]):
            return "–" if np.isnan(ends[0]) else f"over {low}"
        return value + "%" * (not is_size) + f" ({low} to {high})" * bool(ends[1] <= ends[2])

    names = [name for name in HEADINGS if name in table and table[name].notna().any()]
    rows = [
        [
            f"{row['source']}\N{NO-BREAK SPACE}→\N{NO-BREAK SPACE}{row['target']}"
            + f", {row.get('method')}" * ("method" in row),
            *(cell(row, name) for name in names),
        ]
        for row in table.to_dict("records")
    ]
    return ["Link", *(HEADINGS[name] for name in names)], rows if names else []

"""What `analyze_group` returns."""

from collections import Counter
from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ...common.messages import Message, Option, for_command
from ...common.notebook import summary_html
from ...common.page import number, render
from ...common.provenance import versions
from ...common.storage import write_folder
from ...inference import InputError
from ..result import printed
from ..workflow import Outcome
from .comparisons import tests_table
from .entrainment import entrainment_table
from .findings import group_findings
from .functions import mean_functions, similarities, similarity_to_others
from .links import links_table
from .members import Member
from .sample import Sample
from .summary import link_label

TABLES = ("summary", "links", "functions", "similarity", "tests", "entrainment")
FILES = [*(f"{name}.csv" for name in TABLES), "report.html", "manifest.json"]
KIND = "analyze --group"
FEWEST_SUBJECTS = 6
"""With fewer, a paired test cannot reach 5%."""


class Group:
    """The analysis of many recordings. Made by `analyze_group`; its constructor is not public."""

    def __init__(
        self,
        members: Sequence[Member],
        outcomes: Sequence[Outcome],
        alpha: float,
        settings: Mapping[str, Any],
        table_notes: Sequence[str] = (),
    ) -> None:
        self._table_notes = table_notes
        kinds = Counter(frozenset(summary.names) for _, _, summary in outcomes if summary)
        if not kinds:
            raise InputError(f"no recording could be analysed. The first, {members[0].name}: ", outcomes[0].error)
        usual, self._failures, self._settings = kinds.most_common(1)[0][0], {}, settings
        kept = []
        for member, (error, _, summary) in zip(members, outcomes, strict=True):
            if summary is None:
                self._failures[member.name] = error
            elif set(summary.names) != usual:
                self._failures[member.name] = Message(
                    f"it has {', '.join(summary.names)}, and most have {', '.join(sorted(usual))}; pick the same "
                    "channels in all with ",
                    Option("channels"),
                )
            else:
                kept.append((member, summary))
        self._sample = sample = Sample(*zip(*kept, strict=True))
        self._tables = {
            "summary": _summary(sample),
            "links": links_table(sample, alpha),
            "functions": mean_functions(sample),
            "similarity": similarities(sample),
            "tests": tests_table(sample, alpha),
            "entrainment": entrainment_table(sample, alpha),
        }
        self._findings = group_findings(sample, self._tables, alpha)

    def __repr__(self) -> str:
        return f"<Group of {len(self._sample.members)} recordings, and {len(self._failures)} that failed>"

    def _repr_html_(self) -> str:
        lines = [*self.findings, *(f"Note: {note}" for note in self.notes)]
        return summary_html("Analysis of a group", lines, hint="See .tables and .save(folder).")

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """By name: summary, which has a row for each recording, links, functions, similarity, tests and entrainment."""
        return {name: table.copy() for name, table in self._tables.items()}

    @property
    def findings(self) -> list[str]:
        """The sentences that open the report."""
        return list(self._findings)

    @property
    def notes(self) -> list[str]:
        """What you should know before you quote the findings. Those of single recordings are in the summary."""
        return list(map(str, self._notes))

    @property
    def failures(self) -> dict[str, str]:
        """Why each recording that was left out could not be analysed."""
        return {name: str(reason) for name, reason in self._failures.items()}

    def save(self, folder: str | PathLike[str]) -> Path:
        """Write the tables, ``manifest.json`` and ``report.html``, and return the report's path."""
        from .figures import group_pictures  # The plotting library is slow to import.

        failures = {name: for_command(reason) for name, reason in self._failures.items()}
        manifest = {"kind": "group", "versions": versions(), "settings": self._settings, "failures": failures}
        page = render(
            Path(__file__).parents[1] / "templates" / "group.html",
            findings=self._findings,
            notes=list(map(for_command, self._notes)),
            tables=self._tables,
            pictures=group_pictures(self._sample, self._tables),
            manifest=manifest,
            cell=lambda value: number(value) if isinstance(value, float) else value,
        )
        files = {f"{name}.csv": table for name, table in self._tables.items()}
        write_folder(Path(folder), KIND, FILES, files | {"report.html": page, "manifest.json": manifest})
        return Path(folder, "report.html")

    def _printed(self) -> list[str]:
        return printed(self._findings, self._notes)

    @property
    def _notes(self) -> list[str]:
        sample = self._sample
        notes: list[str] = [Message(f"{name} was left out: ", reason, ".") for name, reason in self._failures.items()]
        notes += self._table_notes
        if (fewest := min(len(sample.firsts(condition)) for condition in sample.conditions)) < FEWEST_SUBJECTS:
            notes.append(f"With {fewest} subjects, some tests cannot be significant however large the effect.")
        if flagged := sum(any(note.startswith("apparent in") for note in one.notes) for one in sample.summaries):
            notes.append(
                f"In {flagged} of the {len(sample.summaries)} recordings a strength is only apparent, since the data "
                "do not fix its target's isochrons. Quote the links, and compare such strengths only between "
                "oscillators of one kind at like rates."
            )
        if noted := sum(len(summary.notes) > 1 for summary in sample.summaries):
            notes.append(
                f"{noted} of the {len(sample.summaries)} recordings have notes of their own, in the last column of "
                "summary.csv. Analyse one or two alone, and look at their signals and bands."
            )
        return notes


def _summary(sample: Sample) -> pd.DataFrame:
    rows = [
        {"recording": member.name, "subject": member.subject, "condition": member.condition, **member.covariates}
        for member in sample.members
    ]
    values: dict[str, Any] = {name: sample.values(name) for name in sample.measures}
    similar = {f"similarity:{link_label(*link)}": similarity_to_others(sample, link) for link in sample.links}
    values |= {name: values for name, values in similar.items() if np.isfinite(values).any()}
    table = pd.DataFrame(rows).assign(**values)
    return table.assign(analysis_notes=[" ".join(summary.notes) for summary in sample.summaries])

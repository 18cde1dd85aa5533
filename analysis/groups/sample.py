"""The recordings of a study that could be analysed, and their values by subject."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...common.arrays import Floats
from .members import Member
from .summary import POINTS, Summary

Link = tuple[str, str]


@dataclass(frozen=True)
class Sample:
    members: Sequence[Member]
    summaries: Sequence[Summary]

    @property
    def conditions(self) -> list[str]:
        return list(dict.fromkeys(member.condition for member in self.members))

    @property
    def links(self) -> list[Link]:
        return list(dict.fromkeys((source, target) for summary in self.summaries for source, target in summary.links))

    @property
    def measures(self) -> list[str]:
        names = dict.fromkeys(name for summary in self.summaries for name in summary.values)
        return [name for name in names if np.isfinite(self.values(name)).any()]

    def values(self, measure: str) -> Floats:
        return np.array([summary.values.get(measure, np.nan) for summary in self.summaries])

    def functions(self, link: Link) -> Floats:
        """Shape (recordings, grid). NaN for a recording that has none."""
        nothing = np.full((POINTS, POINTS), np.nan)
        each = [
            summary.functions[summary.links.index([*link])] if [*link] in summary.links else nothing
            for summary in self.summaries
        ]
        return np.reshape(each, (len(each), -1))

    def by_subject(self, values: Floats, condition: str) -> pd.DataFrame:
        """From a value or a row for each recording, the mean of each subject that has any in this condition."""
        table = pd.DataFrame(values, index=pd.Index([member.subject for member in self.members]))
        within = np.array([member.condition == condition for member in self.members])
        return pd.DataFrame(table.loc[within].dropna().groupby(level=0, sort=False).mean())

    def firsts(self, condition: str) -> dict[str, Summary]:
        """Each subject's first recording in this condition."""
        by_subject: dict[str, Summary] = {}
        for member, summary in zip(self.members, self.summaries, strict=True):
            if member.condition == condition:
                by_subject.setdefault(member.subject, summary)
        return by_subject

"""The report of a benchmark run."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd
import yaml

from ...common.page import render
from ...simulators.scenarios import Setup
from ..configuration.method import Method
from ..configuration.scenario import Scenario
from ..scoring.catalogue import METRICS
from .cells import Row, score_rows
from .contest import Contest
from .exports import Table

MAX_HEADLINE_VARIANTS = 4


@dataclass(frozen=True)
class Section:
    scenario: Scenario
    methods: dict[str, Method]
    replicates: int
    summary: pd.DataFrame
    pictures: list[dict[str, Any]]
    failures: list[str]
    checks: dict[str, dict[str, Any]] = field(default_factory=dict)
    """Of the truth of each variant, where that was derived or written."""

    @property
    def doubts(self) -> list[str]:
        return [self._said(variant) for variant, check in self.checks.items() if check["is_doubtful"]]

    @property
    def truth_notes(self) -> list[str]:
        """Each kind of reason for which there is no phase model, and the worst of the other checks."""
        sound = {variant: check["error"] for variant, check in self.checks.items() if not check["is_doubtful"]}
        lacking = {self.checks[variant]["note"]: variant for variant in reversed(sound) if sound[variant] is None}
        worst = sorted((variant for variant in sound if sound[variant] is not None), key=sound.__getitem__)[-1:]
        return [*map(self._said, lacking.values()), *(self._said(variant, "At worst, in") for variant in worst)]

    def _said(self, variant: str, opening: str = "In") -> str:
        note = self.checks[variant]["note"]
        return f"{opening} the variant {variant}, {note[0].lower()}{note[1:]}" if len(self.checks) > 1 else note

    def headline(self, methods: list[str]) -> list[Row]:
        """The summary's rows. Of a long sweep it shows the ends and the middle."""
        variants = list(self.scenario.cases)
        if len(variants) > MAX_HEADLINE_VARIANTS:
            variants = [variants[0], variants[len(variants) // 2], variants[-1]]
        return score_rows(self.summary, variants, self.scenario.headline, methods)

    @property
    def rows(self) -> list[Row]:
        metrics = [name for name in METRICS if name in set(self.summary["metric"])]
        return score_rows(self.summary, self.scenario.cases, metrics, list(self.methods))

    @property
    def parameters(self) -> str:
        cases = {
            variant: case.model_dump(mode="json", include=set(Setup.model_fields), exclude_unset=True)
            | {"methods": {name: case.settings_for(method) for name, method in self.methods.items()}}
            for variant, case in self.scenario.cases.items()
        }
        return yaml.safe_dump(cases, default_flow_style=None, sort_keys=False, allow_unicode=True, width=110)


def benchmark_page(sections: list[Section], contest: Contest, claims: list[Table], manifest: dict[str, Any]) -> str:
    return render(
        Path(__file__).with_name("templates") / "benchmark.html",
        sections=sections,
        topics=_topics(sections),
        contest=contest,
        claims=claims,
        methods={name: method for section in sections for name, method in section.methods.items()},
        manifest=manifest,
    )


def headline_tables(sections: list[Section]) -> list[Table]:
    """The page's summary tables, as plain text."""
    tables = []
    for topic, members, methods in _topics(sections):
        rows = [
            [section.scenario.name, row.variant, row.label, *(cell.plain for cell in row.cells)]
            for section in members
            for row in section.headline(methods)
        ]
        tables += [(topic, ["Scenario", "Variant", "Score (95% interval)", *methods], rows)] if rows else []
    return tables


def _topics(sections: list[Section]) -> list[tuple[str, list[Section], list[str]]]:
    topics: dict[str, list[Section]] = {}
    for section in sections:
        topics.setdefault(section.scenario.topic, []).append(section)
    return [(topic, members, _headline_methods(members)) for topic, members in topics.items()]


def _headline_methods(sections: list[Section]) -> list[str]:
    """The methods that have a headline score in any of the sections."""
    rows = [section.summary[section.summary["metric"].isin(section.scenario.headline)] for section in sections]
    return pd.concat(rows)["method"].unique().tolist()

"""Gather the scenarios into the run's results."""

import base64
from pathlib import Path
from typing import Any

import pandas as pd

from ....common.provenance import versions
from ....common.storage import open_arrays, read_json, whole, write_csv, write_json, write_text
from ....simulators.seeds import entropy
from ...quantities.series import read_notes
from ...report.benchmark import Section, benchmark_page, headline_tables
from ...report.claims import claims_table
from ...report.exports import as_latex, as_markdown
from ...report.leaderboard import leaderboard
from ...run import NEAREST_SCORES, SCORE_COLUMNS
from ...scoring.summary import summarise
from ..plan import Plan, ScenarioPlan
from .analyze import gather
from .score import COST_COLUMNS, read_scores


def run(plan: Plan) -> None:
    scores, nearest = (
        pd.concat([read_scores(part, value) for part in plan.parts.values()] or [pd.DataFrame(columns=SCORE_COLUMNS)])
        for value in ("value", "nearest")
    )
    summary = summarise(scores)
    sections = [
        Section(
            part.scenario,
            part.methods,
            part.replicates,
            summary[summary["scenario"] == name],
            read_json(Path(part.figures))["pictures"],
            read_notes(Path(part.scores)),
        )
        for name, part in plan.parts.items()
    ]
    manifest = {
        "kind": "run",
        "reading": "interpolated",
        "fingerprint": plan.fingerprint,
        "versions": versions(),
        "profile": _without_folders(plan.profile.model_dump(mode="json", exclude_none=True, exclude={"recordings"})),
        "recordings": gather(plan.analyses),
        "scenarios": {name: _record(part) for name, part in plan.parts.items()},
    }
    costs = pd.concat([_costs(part) for part in plan.parts.values()] or [pd.DataFrame(columns=COST_COLUMNS)])
    shipped = [name for name, entry in plan.profile.scenarios.items() if not (entry.set or entry.file)]
    own = [name for name, method in plan.profile.methods.items() if method.model_dump(exclude_defaults=True)]
    ranking = leaderboard(summary, costs, {section.scenario.name: section.failures for section in sections})
    claims = claims_table(summary[summary["scenario"].isin(shipped) & ~summary["method"].isin(own)])
    page, tables = benchmark_page(sections, summary, ranking, claims, manifest), headline_tables(sections) + ranking
    for section in sections:
        for number, picture in enumerate(section.pictures, 1):
            for suffix, content in picture["files"].items():
                with whole(Path("figures", f"{section.scenario.name}-{number}.{suffix}")) as scratch:
                    scratch.write_bytes(base64.b64decode(content))
    write_csv(Path("scores.csv"), scores)
    write_csv(Path(NEAREST_SCORES), nearest)
    write_csv(Path("summary.csv"), summary)
    write_csv(Path("costs.csv"), costs)
    write_text(Path("summary.md"), as_markdown(tables + claims))
    write_text(Path("summary.tex"), as_latex(tables))
    write_text(Path("report.html"), page)
    write_json(Path("manifest.json"), manifest)
    write_text(Path(plan.stamp), "")


def _record(part: ScenarioPlan) -> dict[str, Any]:
    variants = {
        variant: {
            "seed_entropy": entropy(part.profile.seed, part.scenario.name, variant),
            **case.model_dump(mode="json", exclude={"analysis", "swept"}),
            "methods": {
                name: {
                    "kind": method.module,
                    "sources": method.sources(),
                    **case.settings_for(method),
                    **({} if method.is_users else method.outside()),
                }
                for name, method in part.methods.items()
            },
        }
        for variant, case in part.scenario.cases.items()
    }
    failures = read_notes(Path(part.scores))
    return {
        "replicates": part.replicates,
        "headline": part.scenario.headline,
        "variants": variants,
        "failures": failures,
    }


def _costs(part: ScenarioPlan) -> pd.DataFrame:
    with open_arrays(Path(part.scores)) as archive:
        return pd.DataFrame({name: archive[f"cost/{name}"] for name in COST_COLUMNS})


def _without_folders(profile: dict[str, Any]) -> dict[str, Any]:
    """A manifest is shared, so it names the user's files but not where they lie."""
    for entry in (*profile["methods"].values(), *profile["scenarios"].values()):
        entry.pop("folder", None)
        entry |= {"depends": [Path(path).name for path in entry["depends"]]} if "depends" in entry else {}
        entry |= {"file": Path(entry["file"]).name} if "file" in entry else {}
    return profile

"""Gather the scenarios into the run's results."""

from pathlib import Path
from typing import Any

import pandas as pd

from ...provenance import versions
from ...report.benchmark import Section, benchmark_page
from ...scoring.summary import summarise
from ...seeds import entropy
from ...series import read_notes
from ...storage import open_arrays, read_json, write_csv, write_json, write_text
from ..plan import Plan, ScenarioPlan
from .analyze import gather
from .score import COLUMNS, COST_COLUMNS, read_scores


def run(plan: Plan) -> None:
    scores = pd.concat([read_scores(part) for part in plan.parts.values()] or [pd.DataFrame(columns=COLUMNS)])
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
        "fingerprint": plan.fingerprint,
        "versions": versions(),
        "profile": plan.profile.model_dump(mode="json", exclude_none=True, exclude={"recordings"}),
        "recordings": gather(plan.analyses),
        "scenarios": {name: _record(part) for name, part in plan.parts.items()},
    }
    page = benchmark_page(sections, summary, manifest)
    write_csv(Path("scores.csv"), scores)
    write_csv(Path("summary.csv"), summary)
    write_csv(
        Path("costs.csv"),
        pd.concat([_costs(part) for part in plan.parts.values()] or [pd.DataFrame(columns=COST_COLUMNS)]),
    )
    write_text(Path("report.html"), page)
    write_json(Path("manifest.json"), manifest)
    write_text(Path(plan.stamp), "")


def _record(part: ScenarioPlan) -> dict[str, Any]:
    variants = {
        variant: {
            "seed_entropy": entropy(part.profile.seed, part.scenario.name, variant),
            **case.model_dump(mode="json", include={"system", "sampling", "waveforms", "scoring"}),
            "methods": {
                name: {"kind": method.kind, **case.settings_for(method)} for name, method in part.methods.items()
            },
        }
        for variant, case in part.scenario.cases.items()
    }
    return {"replicates": part.replicates, "variants": variants, "failures": read_notes(Path(part.scores))}


def _costs(part: ScenarioPlan) -> pd.DataFrame:
    with open_arrays(Path(part.scores)) as archive:
        return pd.DataFrame({name: archive[f"cost/{name}"] for name in COST_COLUMNS})

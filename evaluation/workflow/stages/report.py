"""Gather the scenarios into the run's results."""

import base64
import json
from pathlib import Path
from typing import Any

import pandas as pd

from ....common.canvas import style
from ....common.provenance import versions
from ....common.storage import open_arrays, read_json, whole, write_csv, write_json, write_text
from ....simulators.seeds import entropy
from ...quantities.series import read_notes
from ...report.answers import problems, review
from ...report.benchmark import Section, benchmark_page, headline_tables
from ...report.claims import claims_table
from ...report.contest import contest
from ...report.exports import as_latex, as_markdown
from ...report.recordings import gather
from ...run import ANSWERS, NEAREST_SCORES, PAIRED, SCORE_COLUMNS
from ...scoring.summary import summarise
from ..plan import Plan, ScenarioPlan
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
            _checks(part),
        )
        for name, part in plan.parts.items()
    ]
    manifest = {
        "kind": "run",
        "reading": "interpolated",
        "fingerprint": plan.fingerprint,
        "versions": versions(),
        "profile": _without_folders(plan.profile.model_dump(mode="json", exclude_none=True, exclude={"recordings"})),
        **gather(plan.profile.recordings),
        "scenarios": {name: _record(part) for name, part in plan.parts.items()},
    }
    costs = pd.concat([_costs(part) for part in plan.parts.values()] or [pd.DataFrame(columns=COST_COLUMNS)])
    shipped = [name for name, entry in plan.profile.scenarios.items() if not (entry.set or entry.file)]
    redefined = [name for name, method in plan.profile.methods.items() if method.model_dump(exclude_defaults=True)]
    claims = claims_table(summary[summary["scenario"].isin(shipped) & ~summary["method"].isin(redefined)])
    with style(plan.profile.figures, plan.profile.figure_width):
        outcome = contest(plan, scores, summary, costs, {part.scenario.name: part.failures for part in sections})
    manifest |= {"paired": True, "standings": outcome.places}
    if len(answers := review(plan)):
        manifest["answers"] = list(problems(answers))
        write_csv(Path(ANSWERS), answers)
    page = benchmark_page(sections, outcome, claims, manifest)
    tables = headline_tables(sections) + outcome.ranking
    figures = {name: picture.files for name, picture in outcome.pictures.items()}
    for section in sections:
        figures |= {f"{section.scenario.name}-{k}": picture["files"] for k, picture in enumerate(section.pictures, 1)}
    for name, files in figures.items():
        for suffix, content in files.items():
            with whole(Path("figures", f"{name}.{suffix}")) as scratch:
                scratch.write_bytes(base64.b64decode(content))
    write_csv(Path("scores.csv"), scores)
    write_csv(Path(NEAREST_SCORES), nearest)
    write_csv(Path("summary.csv"), summary)
    write_csv(Path(PAIRED), outcome.paired)
    write_csv(Path("costs.csv"), costs)
    write_text(Path("summary.md"), as_markdown(tables + claims))
    write_text(Path("summary.tex"), as_latex(tables))
    write_text(Path("report.html"), page)
    names = [f"{name}.{suffix}" for name, files in figures.items() for suffix in files]
    write_json(Path("manifest.json"), manifest | {"figures": names})
    write_text(Path(plan.stamp), "")


def _record(part: ScenarioPlan) -> dict[str, Any]:
    variants = {
        variant: {
            "seed_entropy": entropy(part.profile.seed, part.scenario.name, variant),
            **_without_paths(case.model_dump(mode="json", exclude={"analysis", "swept"})),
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
        **({"truth": checks} if (checks := _checks(part)) else {}),
    }


def _checks(part: ScenarioPlan) -> dict[str, dict[str, Any]]:
    """By variant: how far its truth is off, if that was derived or written."""
    with open_arrays(Path(part.scores)) as archive:
        checks = [json.loads(text, parse_constant=lambda name: None) for text in archive["checks"].tolist()]
    return {check.pop("variant"): check for check in checks}


def _costs(part: ScenarioPlan) -> pd.DataFrame:
    with open_arrays(Path(part.scores)) as archive:
        return pd.DataFrame({name: archive[f"cost/{name}"] for name in COST_COLUMNS})


def _without_folders(profile: dict[str, Any]) -> dict[str, Any]:
    """A manifest is shared, so it names the user's files but not where they lie."""
    for entry in (*profile["methods"].values(), *profile["scenarios"].values()):
        entry.pop("folder", None)
        entry |= {"depends": [Path(path).name for path in entry["depends"]]} if "depends" in entry else {}
        entry |= {key: Path(entry[key]).name for key in ("file", "answers") if key in entry}
    return profile


def _without_paths(case: dict[str, Any]) -> dict[str, Any]:
    for recording in case["system"].get("files", ()):
        recording["file"] = Path(recording["file"]).name
    return case

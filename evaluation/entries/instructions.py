"""The page that goes out with the records, and says what to hand back."""

from pathlib import Path

from jinja2 import StrictUndefined, Template

from ..report.exports import markdown_table
from ..scoring.catalogue import METRICS
from ..users.answers import asked_for
from ..users.tables import REQUIRED
from ..workflow.plan import Plan, ScenarioPlan


def instructions(plan: Plan, suffix: str, has_training: bool) -> str:
    text = Path(__file__).with_name("instructions.md").read_text(encoding="utf-8")
    return Template(text, trim_blocks=True, keep_trailing_newline=True, undefined=StrictUndefined).render(
        jobs=markdown_table(["Job", "Records", "Hand back", "Scored by"], map(_row, plan.parts.values())),
        scenarios=[part.scenario for part in plan.parts.values()],
        suffix=suffix,
        has_training=has_training,
        is_suite=all(len(part.frozen) == len(part.scenario.cases) for part in plan.parts.values()),
    )


def _row(part: ScenarioPlan) -> list[str]:
    cases = part.scenario.cases.values()
    asked = {table: columns for case in cases for table, columns in asked_for(case).items()}
    files = [
        f"{table}.csv ({', '.join(dict.fromkeys([*REQUIRED[table], *columns]))})" for table, columns in asked.items()
    ]
    steps = " or ".join(dict.fromkeys(f"{case.scoring.step:g}" for case in cases))
    metrics = ", ".join(dict.fromkeys(METRICS[task.metric].label for task in part.scenario.tasks.values()))
    return [part.scenario.name, str(part.replicates * len(cases)), "; ".join(files), f"{metrics}, read every {steps} s"]

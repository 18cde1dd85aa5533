"""Rewrite the tables and the picture of the results from the shipped scores: python docs/tools/results.py"""

import base64
import re
from collections.abc import Sequence
from pathlib import Path

from phasebench.common.canvas import style
from phasebench.evaluation.report.contest import reference_picture
from phasebench.evaluation.report.overview import ranked
from phasebench.evaluation.report.tasks import Standing, spelled_gap, standings
from phasebench.evaluation.suite.reference import whole_reference

DOCS = Path(__file__).resolve().parents[1]
PAGES = DOCS / "results.md", DOCS.parent / "README.md"
TABLE = re.compile(r"(<!-- shipped: (\w+) -->\n).*?(<!-- end -->)", re.DOTALL)
OURS = "auto"


def tables() -> dict[str, list[list[str]]]:
    """The headlines, those of them with a verdict, and a table for each job."""
    reference = whole_reference()
    tasks = standings(reference.scores, reference.scenarios)
    labels = {name: f"`{name}`" + "†" * bool(method.tune) for name, method in reference.methods.items()}
    jobs = {job.name: [task for task in tasks if task.scenario is job] for job in reference.scenarios}
    header, *rows = _headline(tasks, labels)
    clear = [row for row in rows if row[-1].startswith(("better", "worse"))]
    of_jobs = {name: _job(own, labels) for name, own in jobs.items()}
    return {"headline": [header, *rows], "verdicts": [header, *clear]} | of_jobs


def renewed(page: str, by_name: dict[str, list[list[str]]]) -> str:
    def replaced(marker: re.Match[str]) -> str:
        header, *rows = by_name[marker[2]]
        lines = "".join(f"|{'|'.join(row)}|\n" for row in (header, ["---"] * len(header), *rows))
        return f"{marker[1]}\n{lines}\n{marker[3]}"

    return TABLE.sub(replaced, page)


def _headline(tasks: Sequence[Standing], labels: dict[str, str]) -> list[list[str]]:
    rows = [["Task", "Score", f"`{OURS}`", "The best rival", "Paired gap", "Verdict"]]
    for task in tasks:
        cells = ["", "", "fails" * (OURS in task.failing)]
        if task.is_contest:
            rival = next(name for name in task.scores if name not in (OURS, "forward", "wavelet_auto"))
            size, limits = spelled_gap(task.gap(OURS, rival), task.metric)
            verdict = ", ".join(filter(None, [task.verdict(OURS, rival), cells[2]]))
            cells = [f"{labels[rival]} {task.spelled(rival)[0]}", f"{'×' * task.is_error}{size} ({limits})", verdict]
        label = task.metric.label_with_unit.rpartition(": ")[2]
        label = label[0].upper() + label[1:]
        rows.append([f"{task.scenario.title}: {task.title[0].lower()}{task.title[1:]}".replace("eCG", "ECG"), label])
        rows[-1] += ["{} ({})".format(*task.spelled(OURS)), *cells]
    return rows


def _job(tasks: Sequence[Standing], labels: dict[str, str]) -> list[list[str]]:
    def cell(task: Standing, name: str) -> str:
        value, interval = task.spelled(name)
        return (
            f"{f'**{value}**' if name in task.leaders else value}{', in part' * (name in task.incomplete)} ({interval})"
        )

    names = [name for name in ranked(tasks) if all(name in task.scores for task in tasks)]
    header = ["Method", *(task.title for task in tasks)]
    return [header, *([labels[name], *(cell(task, name) for task in tasks)] for name in names)]


if __name__ == "__main__":
    made = tables()
    for path in PAGES:
        path.write_text(renewed(path.read_text(encoding="utf-8"), made), encoding="utf-8")
    with style():
        drawn = reference_picture()
    assert drawn is not None
    (DOCS / "suite.png").write_bytes(base64.b64decode(drawn.image.partition(",")[2]))

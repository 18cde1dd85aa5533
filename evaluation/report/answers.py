"""What is wrong with the answers that were handed in."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from ...common.messages import for_command
from ...inference import InputError
from ..configuration.scenario import Case
from ..users.answers import NO_ANSWER, gaps_in, read_answer
from ..workflow.plan import Plan

COLUMNS = ["method", "scenario", "record", "state", "problem"]
MAX_NAMED = 3


def review(plan: Plan) -> pd.DataFrame:
    """A row for each record that was to be answered. Its state is whole, partial, missing or faulty."""
    rows = [
        (name, part.scenario.name, record, *_judged(Path(method.answers, record), case))
        for part in plan.parts.values()
        for name, method in part.methods.items()
        if method.answers
        for variant, case in part.scenario.cases.items()
        for record in (part.record_name(variant, replicate) for replicate in part.replicates_of(name))
    ]
    return pd.DataFrame(rows, columns=pd.Index(COLUMNS)).sort_values(COLUMNS[:3])


def _judged(folder: Path, case: Case) -> tuple[str, str]:
    try:
        gaps = "; ".join(gaps_in(read_answer(folder, case), case))
    except InputError as error:
        return "missing" if str(error) == NO_ANSWER else "faulty", for_command(error).partition("\n")[0]
    return "partial" if gaps else "whole", gaps


def problems(reviewed: pd.DataFrame) -> Iterator[str]:
    """A sentence for each kind of problem in each job."""
    for _, rows in reviewed[reviewed["state"] != "whole"].groupby(["method", "scenario", "problem"], sort=False):
        method, scenario, _, state, problem = rows.iloc[0]
        named, more = ", ".join(rows["record"][:MAX_NAMED]), len(rows) - MAX_NAMED
        count = "1 answer is" if len(rows) == 1 else f"{len(rows)} answers are"
        reason = "" if state == "missing" else f": {problem.rstrip('.')}"
        yield f"{method} in {scenario}: {count} {state} ({named}{f' and {more} more' * (more > 0)}){reason}."

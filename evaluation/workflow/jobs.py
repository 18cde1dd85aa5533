"""The entry point of every job: ``python -m phasebench.evaluation.workflow.jobs STAGE OUTPUT``.

It runs in the run's folder. A stage's module is imported on use, since a job that has no server pays for each import.
"""

import gc
import sys
from importlib import import_module
from pathlib import Path

import numpy as np

from ...common.errors import UsageError
from ...common.fingerprints import source_hashes
from ...common.job_server import command, run_to_its_end
from .folder import saved_profile
from .plan import Plan, scenario_plan

COMMAND = command(__spec__.name if __spec__ else __name__)


def prepare() -> None:
    """Load, in the server, what most jobs need."""
    from ...inference.indices.coherence import coherence

    for stage in ("simulate", "infer", "score", "draw", "report"):
        import_module(f".stages.{stage}", __package__)
    import_module("scipy.signal")  # The rest import it on use, and it takes as long as a small job.
    source_hashes()
    coherence(np.zeros(2), np.zeros(2), 1, 1)  # Numba sets itself up at the first call of any kernel.


def main(arguments: list[str]) -> None:
    try:
        run_job(*arguments)
    except (UsageError, OSError) as error:
        sys.exit(f"Error: {error}")


def run_job(stage: str, output: str) -> None:
    profile = saved_profile(Path())
    module = import_module(f".stages.{stage}", __package__)
    if stage == "report":
        plan = Plan(profile)
        _check_expected(output, [plan.stamp])
        module.run(plan)
    else:
        part = scenario_plan(profile, Path(output).parts[1])
        _check_expected(output, list(part.files()))
        module.run(part, Path(output))


def _check_expected(output: str, expected: list[str]) -> None:
    if Path(output).as_posix() not in expected:
        raise UsageError("the code or a scenario changed while the run was under way; start it again")


if __name__ == "__main__":
    gc.set_threshold(100_000)  # Collecting during imports is a fifth of a job's start-up.
    run_to_its_end(main, sys.argv[1:])

"""The entry point of every job: ``python -m phasebench.evaluation.workflow.jobs STAGE OUTPUT``.

It runs in the run's folder. A stage's module is imported on use, since start-up is much of a short job.
"""

import gc
import os
import shlex
import sys
from importlib import import_module
from pathlib import Path

from ...common.errors import UsageError
from .folder import saved_profile
from .plan import Plan, scenario_plan

COMMAND = f"{shlex.quote(sys.executable)} -P -m {__spec__.name if __spec__ else __name__}"


def run_job(stage: str, output: str) -> None:
    profile = saved_profile(Path())
    module = import_module(f".stages.{stage}", __package__)
    if stage == "report":
        plan = Plan(profile)
        _check_expected(output, [plan.stamp])
        module.run(plan)
    elif stage == "analyze":
        _check_expected(output, list(Plan(profile).analyses.values()))
        module.run(profile.recordings[Path(output).parts[2]], Path(output))
    else:
        part = scenario_plan(profile, Path(output).parts[1])
        _check_expected(output, list(part.files()))
        module.run(part, Path(output))


def _check_expected(output: str, expected: list[str]) -> None:
    if Path(output).as_posix() not in expected:
        raise UsageError("the code or a scenario changed while the run was under way; start it again")


if __name__ == "__main__":
    gc.set_threshold(100_000)  # Collecting during imports is a fifth of a job's start-up.
    try:
        run_job(*sys.argv[1:])
    except (UsageError, OSError) as error:
        sys.exit(f"Error: {error}")
    sys.stdout.flush()
    os._exit(0)  # The outputs are closed, and tearing the libraries down takes as long as a small job.

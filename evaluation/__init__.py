"""Scenarios, methods under test, scores, reports, the regression gate, and twins of a user's recording.

The names in ``__all__`` are public and stay stable. The submodules are not.
"""

from ..common.errors import RunFailed
from .benchmark import list_benchmark, measure_speed, run_benchmark
from .entries.public import export_tasks, score_answers
from .regression import Comparison, compare_runs
from .run import Run, load_run
from .twins.public import plan, validate
from .twins.study_plan import StudyPlan
from .twins.validation import Validation

__all__ = [
    "Comparison",
    "Run",
    "RunFailed",
    "StudyPlan",
    "Validation",
    "compare_runs",
    "export_tasks",
    "list_benchmark",
    "load_run",
    "measure_speed",
    "plan",
    "run_benchmark",
    "score_answers",
    "validate",
]

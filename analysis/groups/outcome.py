"""How the analysis of one recording of a group ends: in its summary, or in the reason why there is none."""

import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ...common.errors import UsageError, for_command
from ...inference import InferenceWarning, InputError
from ..pipeline import analyze
from .summary import Summary, summary_of


def outcome_of(recording: Any, subject: str, options: Mapping[str, Any]) -> Summary | str:
    try:
        with warnings.catch_warnings(action="ignore", category=InferenceWarning):  # They are in the summary.
            return summary_of(analyze(recording, **options)._fitted, subject)
    except (InputError, UsageError, OSError) as error:
        folder = str(recording.parent) if isinstance(recording, Path) else ""
        return for_command(error).replace(folder, "…") if len(folder) > 1 else for_command(error)

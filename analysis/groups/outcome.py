"""How the analysis of one recording of a group ends: in its summary, or in the reason why there is none."""

import warnings
from collections.abc import Mapping
from typing import Any

from ...common.errors import UsageError, for_sharing
from ...inference import InferenceWarning, InputError
from ..pipeline import analyze
from .summary import Summary, summary_of


def outcome_of(recording: Any, subject: str, options: Mapping[str, Any]) -> Summary | str:
    try:
        with warnings.catch_warnings(action="ignore", category=InferenceWarning):  # They are in the summary.
            return summary_of(analyze(recording, **options)._fitted, subject)
    except (InputError, UsageError, OSError) as error:
        return for_sharing(error, recording)

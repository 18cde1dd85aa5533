"""From a table of recordings to the result of the group."""

import warnings
from collections.abc import Mapping, Sequence
from inspect import signature
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from ...common.errors import UsageError, for_command, python_wording, unknown
from ...common.storage import check_folder
from ...inference import InferenceWarning, InputError
from ...inference.checks import share
from ..pipeline import File, analyze
from ..result import plain
from .members import Member, members_of
from .result import FILES, KIND, Group
from .summary import Summary, summary_of


def analyze_group(
    study: File | pd.DataFrame | Sequence[Mapping[str, Any]], *, out: File | None = None, **options: Any
) -> Group:
    """Analyse many recordings alike, and compare them with the subject as the unit of evidence.

    Parameters
    ----------
    study : path, DataFrame or list of dicts
        A table with a row for each recording and the columns ``file``, ``subject`` and ``condition``. Only the first
        is needed, and any further column is a covariate. Paths start from the table's folder, and in memory a
        ``file`` may be anything that `analyze` takes. Or else one recording with a channel for each subject, which
        needs ``drivers``.
    out : path, optional
        A folder to save the result in. One that cannot be used is refused before the work starts.
    **options
        Those of `analyze`, for every recording.

    Returns
    -------
    Group
        A recording that cannot be analysed does not stop the others, and is listed in its ``failures``.

    Raises
    ------
    ValueError
        If the table cannot be read, or no recording can be analysed.

    Examples
    --------
    >>> from phasebench.analysis import analyze_group
    >>> from phasebench.simulators import simulate
    >>> short = {"sampling.duration": 100}
    >>> study = [{"file": simulate("stationary", seed=k, changes=short).phases, "subject": k} for k in range(6)]
    >>> analyze_group(study).tables["links"].round(1)[["source", "target", "strength", "found_in"]].values.tolist()
    [['1', '2', 0.5, 6], ['2', '1', 0.3, 6]]
    """
    with python_wording():
        for name in options.keys() - (known := list(signature(analyze).parameters)[1:]):
            raise InputError(unknown("option", name, known))
        if out is not None:
            check_folder(Path(out), KIND, FILES)
        alpha, members = share("alpha", options.get("alpha", 0.05)), members_of(study, options)
        group = Group(members, [_outcome(member, options) for member in members], alpha, stored(options))
    if out is not None:
        group.save(out)
    if group.failures:
        warnings.warn("\n".join(group.notes[: len(group.failures)]), InferenceWarning, stacklevel=2)
    return group


def stored(options: Mapping[str, Any]) -> dict[str, Any]:
    """The options as a manifest holds them. It is shared, so it names files but not where they lie."""

    def shown(value: Any) -> Any:
        if isinstance(value, Mapping):
            return {name: shown(own) for name, own in value.items()}
        return (
            Path(value).name
            if isinstance(value, PathLike) or (isinstance(value, str) and Path(value).is_absolute())
            else value
        )

    return plain(shown({name: value for name, value in options.items() if value is not None}))


def _outcome(member: Member, options: dict[str, Any]) -> Summary | str:
    own: dict[str, Any] = options | ({"channels": member.channels} if member.channels else {})
    try:
        with warnings.catch_warnings(action="ignore", category=InferenceWarning):  # They are in the summary.
            return summary_of(analyze(member.recording, **own)._fitted, member.subject)
    except (InputError, UsageError, OSError) as error:
        folder = str(member.recording.parent) if isinstance(member.recording, Path) else ""
        return for_command(error).replace(folder, "…") if len(folder) > 1 else for_command(error)

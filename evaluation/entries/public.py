"""Exporting the tasks and scoring the answers, from Python. Each function imports its work on use."""

import re
import warnings
from collections.abc import Sequence
from numbers import Integral
from os import PathLike
from pathlib import Path

import pandas as pd

from ...common.errors import UsageError, unknown
from ...common.messages import Option
from ..benchmark import ProfileChoice, as_list, run_profile, with_look
from ..run import Run


def export_tasks(
    out: str | PathLike[str],
    profile: ProfileChoice = "v1",
    *,
    format: str = "csv",
    training: int = 0,
    scenarios: Sequence[str] = (),
) -> pd.DataFrame:
    """Write a benchmark's records for a method that runs elsewhere, as ``phasebench export`` does.

    Neither the files nor their names tell the truth. ``README.md`` beside them says what to hand back.

    Parameters
    ----------
    out : path
        The folder to write.
    profile : str, path or dict
        As in `run_benchmark`. The default is the frozen suite.
    format : {"csv", "npz", "mat"}
    training : int
        Add so many records of each variant with their truth, from seeds that no test uses.
    scenarios : list of str
        Only these jobs.

    Returns
    -------
    DataFrame
        The test records, as ``records.csv`` lists them.

    Raises
    ------
    ValueError
        If the profile, a name or the folder cannot be used.

    Examples
    --------
    >>> from phasebench.evaluation import export_tasks
    >>> sample = {"scenarios": {"v1_direction": {"replicates": 1}}}
    >>> export_tasks("results/tasks", sample, format="npz").kind.tolist()
    ['phases', 'phases', 'phases']
    """
    from ...inference import InferenceWarning
    from ..configuration.profile import load_profile
    from ..workflow.plan import Plan
    from .export import FORMATS, export

    if format not in FORMATS:
        raise UsageError(unknown("format", str(format), FORMATS))
    if not isinstance(training, Integral) or training < 0:
        raise UsageError(Option("training"), f" must be a whole number of at least 0, not {training!r}")
    if not (plan := Plan(load_profile(profile, as_list(scenarios)))).parts:
        raise UsageError("the profile has no scenarios to export")
    with warnings.catch_warnings(action="ignore", category=InferenceWarning):  # Of the wavelet phases.
        return export(plan, Path(out), format, int(training))


def score_answers(
    answers: str | PathLike[str],
    out: str | PathLike[str] | None = None,
    profile: ProfileChoice = "v1",
    *,
    name: str | None = None,
    scenarios: Sequence[str] = (),
    cores: int | None = None,
    figures: Sequence[str] = (),
    figure_width: str | None = None,
    progress: bool = True,
) -> Run:
    """Score the answers to exported records, as ``phasebench score`` does, with the scores and report of a run.

    Parameters
    ----------
    answers : path
        A folder that holds a folder of tables for each record.
    out : path, optional
        The folder of the run. The default is ``results/`` and the name.
    profile : str, path or dict
        The one that was exported. Its own methods are not run.
    name : str, optional
        What the report calls the method. The default is the folder's name.
    scenarios : list of str
        Only these jobs. The default is each that has an answer.
    cores, figures, figure_width, progress
        As in `run_benchmark`.

    Returns
    -------
    Run
        Its ``paired`` sets the method against the reference scores, and its ``failures`` name the answers that are
        missing, partial or faulty. Those give a warning too, and the rest is scored.

    Raises
    ------
    ValueError
        If the folder holds no answer to any record, or the profile or a name cannot be used.
    """
    from ..configuration.profile import load_profile
    from .entry import entered

    folder = Path(answers)
    name = (
        re.sub(r"[^A-Za-z0-9_.-]+", "_", folder.resolve().name).strip("_.-")[:64] or "entry" if name is None else name
    )
    chosen, remarks = entered(load_profile(profile, as_list(scenarios)), folder, name, bool(scenarios))
    for remark in remarks:
        warnings.warn(remark, stacklevel=2)
    where = Path("results", name) if out is None else Path(out)
    run = run_profile(with_look(chosen, figures, figure_width), where, cores, None, progress, ())
    assert run is not None  # Only arguments for Snakemake can stop a run short of its report.
    return run

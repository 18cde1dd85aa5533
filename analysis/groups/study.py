"""From a table of recordings to the result of the group."""

import shutil
import warnings
from collections.abc import Mapping, Sequence
from inspect import signature
from os import PathLike
from pathlib import Path
from tempfile import mkdtemp
from typing import Any

import pandas as pd

from ...common.checks import share
from ...common.errors import unknown
from ...common.messages import Option
from ...common.progress import counted, is_wanted
from ...common.storage import check_folder, claim_folder
from ...inference import InferenceWarning, InputError
from ..pipeline import File, analyze
from ..result import plain
from ..workflow import SNAKEFILE, Outcome, RecordingTask, write_tasks
from .members import Member, listing_notes, members_of
from .result import FILES, KIND, Group


def analyze_group(
    study: File | pd.DataFrame | Sequence[Mapping[str, Any]],
    *,
    out: File | None = None,
    cores: int | None = None,
    cluster: File | None = None,
    **options: Any,
) -> Group:
    """Analyse many recordings alike, and compare them with the subject as the unit of evidence.

    Files are analysed side by side, as jobs of Snakemake. Data in memory are analysed in turn.

    Parameters
    ----------
    study : path, DataFrame or list of dicts
        A table with a row for each recording and the columns ``file``, ``subject`` and ``condition``. Only the first
        is needed, and any further column is a covariate. Paths start from the table's folder, and in memory a
        ``file`` may be anything that `analyze` takes. Or else one recording with a channel for each subject, which
        needs ``drivers``.
    out : path, optional
        A folder to save the result in. One that cannot be used is refused before the work starts. A second call with
        the same folder analyses only the files that are new or have changed.
    cores : int, optional
        How many files to analyse at once. The default is one for each core.
    cluster : str or path, optional
        ``"slurm"``, or any Snakemake profile, with which to submit the jobs.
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
    RuntimeError
        If a job is killed. Those that have finished are kept in ``out``.

    Examples
    --------
    >>> from phasebench.analysis import analyze_group
    >>> from phasebench.simulators import simulate
    >>> short = {"sampling.duration": 100}
    >>> study = [{"file": simulate("stationary", seed=k, changes=short).phases, "subject": k} for k in range(6)]
    >>> analyze_group(study).tables["links"].round(1)[["source", "target", "strength", "found_in"]].values.tolist()
    [['1', '2', 0.5, 6], ['2', '1', 0.3, 6]]
    """
    for name in options.keys() - (known := list(signature(analyze).parameters)[1:]):
        raise InputError(unknown("option", name, known))
    if out is not None:
        check_folder(Path(out), KIND, FILES)
    alpha, members = share("alpha", options.get("alpha", 0.05)), members_of(study, options)
    notes = listing_notes(study, members, options.get("encoding"))
    group = Group(members, _outcomes(members, options, out, cores, cluster), alpha, stored(options), notes)
    if out is not None:
        group.save(out)
    if group.failures:
        warnings.warn("\n".join(group.notes[: len(group.failures)]), InferenceWarning, stacklevel=2)
    return group


def stored(options: Mapping[str, Any]) -> dict[str, Any]:
    """The options as a manifest holds them. It is shared, so it names files but not where they lie."""

    def shown(value: Any) -> Any:
        if isinstance(value, Mapping):
            return {name: shown(item) for name, item in value.items()}
        return (
            Path(value).name
            if isinstance(value, PathLike) or (isinstance(value, str) and Path(value).is_absolute())
            else value
        )

    return plain(shown({name: value for name, value in options.items() if value is not None}))


def _outcomes(
    members: Sequence[Member], options: Mapping[str, Any], out: File | None, cores: int | None, cluster: File | None
) -> list[Outcome]:
    """Data in memory cannot be handed to a job, and the channels of one file are too little work for any."""
    from ...common.launch import launcher, locked  # Slow to import.

    tasks = [RecordingTask(member.recording, member.options(options), member.subject) for member in members]
    if not all(isinstance(member.recording, Path) and not member.channels for member in members):
        if cores not in (None, 1) or cluster is not None:
            raise InputError(
                Option("cores"), " and ", Option("cluster"), " need a table that lists a file for each recording"
            )
        return [task.run() for task in counted(tasks, "Analysing recordings")]
    snakemake = launcher(cores, cluster, is_wanted())
    if out is None and cluster is not None:
        raise InputError(Option("cluster"), " needs a folder that its jobs can reach, as ", Option("out"))
    folder = Path(mkdtemp(prefix="phasebench-") if out is None else out)
    claim_folder(folder, KIND, [*FILES, "work"])
    with locked(folder) as lock:
        if write_tasks(tasks, folder):
            snakemake.run(SNAKEFILE, folder, lock, jobs=RecordingTask.__module__)
        outcomes = [task.stored_outcome(folder) for task in tasks]
    if out is None:  # If a job fails the folder stays, with the log.
        shutil.rmtree(folder)
    return outcomes

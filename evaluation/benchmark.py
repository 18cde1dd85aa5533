"""The benchmark from Python. Each function imports its work on use, since every job imports this module."""

import warnings
from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, overload

import pandas as pd

from ..common.errors import UsageError
from .run import Run, load_run

if TYPE_CHECKING:
    from .configuration.profile import Profile

ProfileChoice = str | PathLike[str] | Mapping[str, Any]


@overload
def run_benchmark(
    profile: ProfileChoice = ...,
    out: str | PathLike[str] | None = ...,
    *,
    scenarios: Sequence[str] = ...,
    methods: Sequence[str] = ...,
    cores: int | None = ...,
    figures: Sequence[str] = ...,
    figure_width: str | None = ...,
    cluster: str | PathLike[str] | None = ...,
    progress: bool = ...,
) -> Run: ...
@overload
def run_benchmark(
    profile: ProfileChoice = ...,
    out: str | PathLike[str] | None = ...,
    *,
    scenarios: Sequence[str] = ...,
    methods: Sequence[str] = ...,
    cores: int | None = ...,
    figures: Sequence[str] = ...,
    figure_width: str | None = ...,
    cluster: str | PathLike[str] | None = ...,
    progress: bool = ...,
    snakemake: Sequence[str],
) -> Run | None: ...
def run_benchmark(
    profile: ProfileChoice = "quick",
    out: str | PathLike[str] | None = None,
    *,
    scenarios: Sequence[str] = (),
    methods: Sequence[str] = (),
    cores: int | None = None,
    figures: Sequence[str] = (),
    figure_width: str | None = None,
    cluster: str | PathLike[str] | None = None,
    progress: bool = True,
    snakemake: Sequence[str] = (),
) -> Run | None:
    """Run the benchmark and write its report, as ``phasebench run`` does. A second call redoes only what has changed.

    Parameters
    ----------
    profile : str, path or dict
        A built-in one such as ``"quick"`` or the frozen suite ``"v1"``, a YAML file, or a dict with its keys.
    out : path, optional
        The folder of the run. The default is ``results/`` and the profile's name.
    scenarios, methods : list of str
        Run only these. A scenario may be a YAML or Python file of your own, and a method a Python file.
    cores : int, optional
        The default is all.
    figures : list of {"pdf", "svg"}
        Also write each figure in these formats.
    figure_width : {"column", "page"}, optional
        Draw the figures for a journal, 3.4 or 7 inches wide and with a letter on each panel.
    cluster : str or path, optional
        ``"slurm"``, or any Snakemake profile, with which to submit the jobs.
    progress : bool
        Whether to show how far the run is.
    snakemake : list of str
        Further arguments for Snakemake, which then prints its own messages.

    Returns
    -------
    Run
        It is None only if the arguments for Snakemake stop the run short of its report, as ``--dry-run`` does.

    Raises
    ------
    ValueError
        If the profile, a name or the folder cannot be used. Nothing has run then.
    RunFailed
        If a job fails. A method or a recording that fails does not stop the run: it gives a warning, and is listed
        in `Run.failures`.

    Examples
    --------
    >>> from phasebench.evaluation import run_benchmark
    >>> run = run_benchmark("quick", "results/first", scenarios=["stationary"], methods=["none"], progress=False)
    >>> run.summary.query("metric == 'all_coefficients_coverage'").value.round(2).tolist()
    [0.95, 0.95]
    """
    from .configuration.profile import load_profile
    from .workflow.folder import default_folder

    chosen = with_look(load_profile(profile, as_list(scenarios), as_list(methods)), figures, figure_width)
    folder = default_folder(profile) if out is None else Path(out)
    return run_profile(chosen, folder, cores, cluster, progress, as_list(snakemake))


def with_look(profile: "Profile", figures: Sequence[str], width: str | None) -> "Profile":
    """With those formats and that width for its figures, where they are given."""
    if other := set(formats := as_list(figures)) - {"pdf", "svg"}:
        raise UsageError(f"figures are written as pdf or svg, not {min(other)!r}")
    if width not in (None, "column", "page"):
        raise UsageError(f"a figure is as wide as a column or a page, not {width!r}")
    width = width or profile.figure_width
    formats = tuple(formats) or profile.figures or ("pdf",) * bool(width)
    return profile.model_copy(update={"figures": formats, "figure_width": width})


def run_profile(
    profile: "Profile", folder: Path, cores: int | None, cluster: Any, progress: bool, snakemake: Sequence[str]
) -> Run | None:
    from ..common.launch import launcher
    from .workflow.launch import launch
    from .workflow.plan import Plan

    runner, plan = launcher(cores, cluster, progress, list(snakemake)), Plan(profile)
    plan.check()
    for doubt in plan.doubts():
        runner.console.print(f"Warning: {doubt}") if progress else warnings.warn(doubt, stacklevel=3)
    launch(plan, folder, runner)
    if not (folder / plan.stamp).exists():
        return None
    run = load_run(folder)
    if run.failures:
        warnings.warn("\n".join(run.failures), stacklevel=3)
    return run


def list_benchmark() -> pd.DataFrame:
    """The built-in scenarios, methods and profiles, as ``phasebench list`` prints them.

    Returns
    -------
    DataFrame
        Columns: kind, name, description, variants (a list, for a scenario).

    Examples
    --------
    >>> from phasebench.evaluation import list_benchmark
    >>> list_benchmark().set_index("name").variants["stationary"]
    ['weak', 'strong']
    """
    from ..simulators.scenarios import scenario_names, suite_names
    from .configuration.method import built_in_methods
    from .configuration.profile import built_in_profiles
    from .configuration.scenario import load_scenario

    rows = [
        ("scenario", scenario.name, scenario.title, list(scenario.cases))
        for scenario in map(load_scenario, scenario_names() + suite_names())
    ]
    rows += [("method", name, method.description, []) for name, method in built_in_methods().items()]
    rows += [("profile", name, "", []) for name in built_in_profiles()]
    return pd.DataFrame(rows, columns=["kind", "name", "description", "variants"])


def measure_speed(scaling: bool = False, progress: bool = True) -> pd.DataFrame:
    """Time the work beside other ways of doing it, as ``phasebench speed`` does. It takes about seven minutes.

    With ``scaling`` it gives time and memory against length, order and size instead. With ``progress`` it prints
    each row as it is measured.

    Returns
    -------
    DataFrame
        Columns: work, seconds, peak_mb, beside, their_seconds, ratio, target, agreed. ``ratio`` is their time over
        ours, and is NaN if the answers differ. With ``scaling``: rule, oscillators, record_seconds, order, seconds,
        ratio (to the rule's first row), peak_mb.
    """
    from .studies.speed import report

    return report(scaling, print if progress else lambda line: None)


def as_list(names: Sequence[str] | None) -> list[str]:
    """One name stands for a list of one."""
    return [names] if isinstance(names, str) else list(names or ())

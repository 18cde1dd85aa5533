"""The folder of a run, before its first job and after its last."""

import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ...common.errors import UsageError
from ...common.loading import validated
from ...common.messages import for_command
from ...common.storage import check_folder, claim_folder, read_json, write_json
from ..configuration.profile import Profile, load_profile
from ..run import ANSWERS, NEAREST_SCORES, PAIRED
from .plan import RESULTS, Plan
from .stale import forget_stale, note_surroundings
from .written import set_aside

PROFILE = Path("work/profile.json")
OPTIONAL = ("recordings.csv", "recordings", "group", "figures", NEAREST_SCORES, PAIRED, ANSWERS)
OWNED = (*RESULTS, *OPTIONAL, "work", "previous")


def default_folder(profile: Any) -> Path:
    return Path("results") / ("run" if isinstance(profile, Mapping) else Path(profile).stem)


def save_profile(folder: Path, profile: Profile) -> None:
    write_json(folder / PROFILE, profile.model_dump(mode="json"))


def saved_profile(folder: Path) -> Profile:
    return validated(Profile, read_json(folder / PROFILE), str(PROFILE))


def from_config(config: dict[str, Any], starts_the_run: bool) -> tuple[Plan, Path]:
    """The plan and its folder from Snakemake's ``--config``: profile, out, scenario and method.

    ``phasebench run`` has checked and saved its profile already, and passes ``saved`` instead. A cluster's jobs
    read the Snakefile too, and must leave the cache alone.
    """
    if config.get("saved"):
        return Plan(saved_profile(Path())), Path()
    try:
        if extra := set(config) - {"profile", "out", "scenario", "method"}:
            raise UsageError(f"--config takes profile, out, scenario and method, not {min(extra)}")
        choice = str(config.get("profile", "quick"))
        scenarios, methods = (str(config[k]).split(",") if k in config else [] for k in ("scenario", "method"))
        plan = Plan(load_profile(choice, scenarios, methods))
        plan.check()
        folder = Path(str(config.get("out", default_folder(choice))))
        check_folder(folder, "run", OWNED)
    except UsageError as error:
        print(f"Error: {for_command(error)}", file=sys.stderr)
        raise SystemExit(2) from None
    for reason in forget_stale(plan, folder) if starts_the_run else ():
        print(reason, file=sys.stderr)
    return plan, folder


def begin(plan: Plan, folder: Path = Path()) -> None:
    """Save the profile for the jobs, and move results of any other plan to ``previous/``.

    They move now, so that a run that then fails or is killed does not leave them standing as its own.
    """
    claim_folder(folder, "run", OWNED)
    save_profile(folder, plan.profile)
    note_surroundings(plan, folder)
    if plan.analyses:
        from ...analysis.workflow import write_tasks  # Slow to import.

        write_tasks(list(plan.analyses.values()), folder)
    if (folder / plan.stamp).exists():
        return
    for stamp in folder.glob("work/*.done"):
        stamp.unlink()
    set_aside(folder)


def tidy(plan: Plan, folder: Path = Path()) -> None:
    """Delete the work files that this plan's have replaced. Those of other scenarios and methods stay."""
    for name, part in plan.parts.items():
        current = {folder / path for path in part.files()}
        for path in sorted((folder / "work" / name).rglob("*"), reverse=True):
            in_method_folder = path.parent.parent == folder / part.folder
            if path.is_dir():
                if not any(path.iterdir()):
                    path.rmdir()
            elif path not in current and not (
                in_method_folder and path.parent.name.rpartition("-")[0] not in part.methods
            ):
                path.unlink()

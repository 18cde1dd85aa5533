"""Start the workflow of a plan."""

from pathlib import Path

from ...common.launch import Launcher, locked
from ...common.provenance import ROOT
from ...common.storage import claim_folder
from . import jobs
from .folder import OWNED, save_profile
from .plan import Plan
from .stale import forget_stale


def launch(plan: Plan, out: Path, snakemake: Launcher) -> None:
    claim_folder(out, "run", OWNED)
    with locked(out) as lock:
        save_profile(out, plan.profile)
        for reason in forget_stale(plan, out):
            snakemake.console.print(reason)
        snakemake.run(ROOT / "Snakefile", out, lock, "saved=1", jobs=jobs.__name__)

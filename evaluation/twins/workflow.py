"""Batches of twins as jobs of Snakemake. A batch's file is named by all that it rests on, so a study resumes."""

import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import asdict, dataclass
from os import PathLike
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any

import numpy as np

from ...analysis.replay import read_replay
from ...common.errors import UsageError
from ...common.fingerprints import code, drop_outdated, fingerprint
from ...common.job_server import run_to_its_end
from ...common.messages import Option
from ...common.progress import counted, is_wanted
from ...common.storage import claim_folder, read_json, write_json
from ...inference.indices.coherence import coherence
from ..configuration.method import Method
from .series import Batch, Bench, Outcome, outcomes

if TYPE_CHECKING:
    from ...common.launch import Launcher

SNAKEFILE = Path(__file__).with_name("Snakefile")


@dataclass(frozen=True)
class Runner:
    """With no ``folder``, the work is done in this process."""

    snakemake: "Launcher"
    folder: Path | None
    lock: IO[str] | None

    def run(self, bench: Bench, batches: Sequence[Batch]) -> list[Outcome]:
        if self.folder is None or self.lock is None:
            return in_this_process(bench, batches)
        home = _written(bench, self.folder / "work")
        keys = {fingerprint(asdict(batch)): batch for batch in batches}
        for task in home.glob("*.task.json"):  # What they gave stays, for a study that asks for it again.
            task.unlink()
        for key, batch in keys.items():
            write_json(home / f"{key}.task.json", asdict(batch))
        if not all((home / f"{key}.done.json").exists() for key in keys):
            self.snakemake.run(SNAKEFILE, self.folder, self.lock, jobs=__name__)
        return [outcome for key in keys for outcome in read_json(home / f"{key}.done.json")["outcomes"]]


@contextmanager
def runner(
    out: str | PathLike[str] | None, kind: str, names: Sequence[str], cores: int | None, cluster: Any
) -> Iterator[Runner]:
    """It refuses a folder, cores or a cluster that cannot be used, before any work."""
    from ...common.launch import launcher, locked  # Slow to import.

    snakemake = launcher(cores, cluster, is_wanted())
    if out is None and cluster:
        raise UsageError("a cluster needs a folder that its nodes share; give it as ", Option("out"))
    if out is None and snakemake.cores == 1:
        yield Runner(snakemake, None, None)
        return
    with tempfile.TemporaryDirectory() if out is None else nullcontext(out) as folder:
        claim_folder(Path(folder), kind, [*names, "work"])
        with locked(Path(folder)) as lock:
            yield Runner(snakemake, Path(folder), lock)


def in_this_process(bench: Bench, batches: Sequence[Batch]) -> list[Outcome]:
    each = (outcome for batch in batches for outcome in outcomes(bench, batch))
    return list(counted(each, "Twin", sum(batch.count for batch in batches)))


def _written(bench: Bench, work: Path) -> Path:
    replays = [bench.replay, *bench.strangers]
    data = [(replay.digest(), dict(replay.arrays())["rest"].item()) for replay in replays]
    rivals = {name: method.model_dump(mode="json") for name, method in bench.rivals.items()}
    rest = {"scenario": bench.scenario, "seed": bench.seed, "pairs": bench.pairs}
    rest |= {"rivals": rivals, "replays": len(replays)}
    sources = [method.sources() for method in bench.rivals.values()]
    home = work / fingerprint(data, rest, sources, [code(stage) for stage in ("simulate", "infer", "twins")])
    drop_outdated(work, {home})
    if not (home / "bench.json").exists():
        for k, replay in enumerate(replays):
            replay.save(home / f"record-{k}.npz")
        write_json(home / "bench.json", rest)
    return home


def prepare() -> None:
    """Load, in the server, what every job needs."""
    import scipy.signal  # noqa: F401

    coherence(np.zeros(2), np.zeros(2), 1, 1)  # Numba sets itself up at the first call of any kernel.


def main(arguments: list[str]) -> None:
    output = Path(arguments[0])
    task_file = output.with_name(output.name.replace(".done.", ".task."))
    shared, task = read_json(output.with_name("bench.json")), read_json(task_file)
    replay, *strangers = (read_replay(output.with_name(f"record-{k}.npz")) for k in range(shared["replays"]))
    rivals = {name: Method(**method) for name, method in shared["rivals"].items()}
    bench = Bench(replay, shared["scenario"], shared["seed"], shared["pairs"], rivals, strangers)
    task["links"] = [tuple(link) for link in task["links"]]
    write_json(output, {"outcomes": list(outcomes(bench, Batch(**task)))})


if __name__ == "__main__":
    run_to_its_end(main, sys.argv[1:])

"""A finished run, read back."""

import json
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import pandas as pd

from ..common.errors import UsageError
from ..common.loading import CONFIG
from ..common.notebook import summary_html
from ..common.storage import read_json
from ..simulators.scenarios import SUITE

if TYPE_CHECKING:
    from matplotlib.figure import Figure

T = TypeVar("T")
SCORE_COLUMNS = ["scenario", "variant", "method", "replicate", "metric", "value"]
NEAREST_SCORES, PAIRED, ANSWERS = "scores_nearest.csv", "paired.csv", "answers.csv"
REFERENCE = CONFIG / SUITE / "reference"


@dataclass(frozen=True)
class Run:
    """``scores`` has a row for each replicate and metric, and ``summary`` pools them. ``costs`` may be empty.

    ``paired`` sets each method against each rival in each task, on the same records and with a 95% interval. On the
    suite, the rivals include those of the reference scores.
    """

    scores: pd.DataFrame
    summary: pd.DataFrame
    costs: pd.DataFrame
    manifest: dict[str, Any]
    _nearest: pd.DataFrame | None = field(default=None, repr=False)
    """The scores as they would be if no estimate were interpolated, for a baseline that was scored in that way."""
    paired: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)

    def _repr_html_(self) -> str:
        shown = [(name, metric) for name in self.manifest["scenarios"] for metric in self._headline(name)]
        rows = self.summary.merge(pd.DataFrame(shown, columns=pd.Index(["scenario", "metric"])))
        title = f"Run of {self.summary['method'].nunique()} methods on {len(self.manifest['scenarios'])} scenarios"
        hint = "These are headline scores with their 95% limits. See .summary for all, and .plot(metric)."
        return summary_html(title, self.failures, [rows.drop(columns="sd")], hint)

    def _headline(self, scenario: str) -> list[str]:
        """Its chief metrics among those that were scored. A run of version 0.1 does not name any."""
        scored = self.summary.loc[self.summary["scenario"] == scenario, "metric"].unique().tolist()
        named = [metric for metric in self.manifest["scenarios"][scenario].get("headline", ()) if metric in scored]
        return named or [metric for metric in scored if metric.endswith("_rmse")] or scored[:1]

    def plot(self, metric: str | None = None, scenario: str | None = None, *, ax: Any = None) -> "Figure":
        """Draw a score of each method and variant as a bar with its 95% interval, as the report does.

        Parameters
        ----------
        metric : str, optional
            Such as ``"frequency_rmse"``, ``"strength_rmse"``, ``"direction_sign"``, ``"sync_accuracy"``,
            ``"function_error"`` or ``"topology_f1"``. The default is each scenario's first headline score.
        scenario : str, optional
            The default is a panel for each one that has the metric, up to twelve.
        ax : matplotlib axes, or one for each panel, optional
            The default is a new figure.

        Returns
        -------
        matplotlib.figure.Figure
        """
        from .plots import plot_scores  # The plotting library is slow to import.

        return plot_scores(self.summary, self._headline, metric, scenario, ax)

    @property
    def failures(self) -> list[str]:
        """A line for each scenario with a failed method or a doubtful truth, each recording not analysed, and each
        kind of fault among answers that were handed in."""
        methods = self.manifest.get("profile", {}).get("methods", {})
        handed_in = tuple(f"{name} on " for name, method in methods.items() if "answers" in method)
        scenarios = {
            name: lines
            for name, entry in self.manifest["scenarios"].items()
            if (lines := [line for line in entry["failures"] if not line.startswith(handed_in)])
        }
        recordings = {
            name: entry["error"] for name, entry in self.manifest.get("recordings", {}).items() if entry["error"]
        }
        doubts = {
            name: f"{name}, variant {variant}: {check['note']}"
            for name, entry in self.manifest["scenarios"].items()
            for variant, check in reversed(entry.get("truth", {}).items())
            if check["is_doubtful"]
        }
        return [
            *doubts.values(),
            *self.manifest.get("answers", ()),
            *(
                f"{name}: {len(failures)} runs of a method failed. The first: {failures[0]}"
                for name, failures in scenarios.items()
            ),
            *(f"Recording {name} was not analysed: {error}" for name, error in recordings.items()),
        ]


def failed_throughout(run: Run) -> list[str]:
    """The methods of which every run failed."""
    runs = run.scores.drop_duplicates(SCORE_COLUMNS[:4])["method"].value_counts()
    lines = (line for entry in run.manifest["scenarios"].values() for line in entry["failures"])
    failed = Counter(line.partition(" on variant ")[0] for line in lines)
    return [str(method) for method, count in runs.items() if failed[str(method)] >= count]


def load_run(folder: str | PathLike[str]) -> Run:
    """Read the folder of a run, or a baseline: a copy of its ``scores.csv`` and ``manifest.json``.

    ``"v1"`` gives the reference scores of the frozen suite, unless a run stands in a folder of that name.

    Raises
    ------
    ValueError
        If the folder holds no finished run, or a damaged one.

    Examples
    --------
    >>> from phasebench.evaluation import load_run
    >>> run = load_run("results/baseline")
    >>> errors = run.summary.query("metric == 'strength_rmse' and scenario == 'propagation'")
    >>> errors.sort_values("value").method.iloc[0]
    'auto'
    """
    from .scoring.summary import summarise  # Here, since every job imports this module.

    folder = REFERENCE if str(folder) == SUITE and not Path(SUITE, "scores.csv").exists() else Path(folder)
    manifest, scores, costs = read_run(folder)
    nearest = _read(folder, _scores, NEAREST_SCORES) if (folder / NEAREST_SCORES).is_file() else None
    paired = _read(folder, _table, PAIRED) if manifest.get("paired") and (folder / PAIRED).is_file() else pd.DataFrame()
    return Run(scores, summarise(scores), costs, manifest, nearest, paired)


def read_run(folder: Path) -> tuple[dict[str, Any], pd.DataFrame, pd.DataFrame]:
    """Its manifest, scores and costs."""
    for name in ("manifest.json", "scores.csv"):
        if not (folder / name).is_file():
            raise UsageError(f"{folder} has no {name}, so it holds no finished run")
    manifest, scores = _read(folder, _manifest, "manifest.json"), _read(folder, _scores, "scores.csv")
    if scores.duplicated(SCORE_COLUMNS[:-1]).any():
        raise UsageError(f"{folder / 'scores.csv'} holds a score twice; was it merged from two runs?")
    return manifest, scores, _table(folder / "costs.csv") if (folder / "costs.csv").is_file() else pd.DataFrame()


def _read(folder: Path, reader: Callable[[Path], T], name: str) -> T:
    try:
        return reader(folder / name)
    except UsageError:
        raise
    except (json.JSONDecodeError, KeyError, ValueError, TypeError) as error:
        raise UsageError(
            f"the scores or the manifest in {folder} are damaged, or not those of a run ({error})"
        ) from None


def _manifest(path: Path) -> dict[str, Any]:
    if not isinstance((manifest := read_json(path)).get("scenarios"), dict):
        raise KeyError("scenarios")
    return manifest


def _scores(path: Path) -> pd.DataFrame:
    return _table(path)[SCORE_COLUMNS].astype({"replicate": int, "value": float})


def _table(path: Path) -> pd.DataFrame:
    text = dict.fromkeys(["scenario", "variant", "task", "method", "rival", "metric"], str)
    table = pd.read_csv(path, dtype=text, keep_default_na=False, na_values=["", "nan", "NaN"])
    own = "task" if path.name == PAIRED else "variant"
    return table.assign(**{own: table[own].str.replace(r"^'(?=[=+\-@])", "", regex=True)})

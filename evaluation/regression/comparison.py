"""The regression gate from Python. It imports its work on use, since every job imports this module."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from numbers import Real
from os import PathLike

import pandas as pd

from ...common.errors import UsageError
from ..benchmark import as_list
from ..run import Run, load_run
from .finding import FAILING, Finding


class Comparison:
    """The verdict on every score of a baseline. Made by `compare_runs`; its constructor is not public.

    It is true if the run passes, and prints as ``phasebench compare`` does.
    """

    def __init__(self, findings: Sequence[Finding]) -> None:
        self._findings = findings

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        from .formats import as_text

        return as_text(self._findings)

    @property
    def passed(self) -> bool:
        """Whether nothing has failed or is worse, and everything could be compared."""
        return self.exit_code == 0

    @property
    def exit_code(self) -> int:
        """That of the command: 0 if the run passes, 1 for a regression, and 2 if the runs are not comparable."""
        verdicts = {finding.verdict for finding in self._findings}
        return 1 if verdicts & set(FAILING) else 2 if "not comparable" in verdicts else 0

    @property
    def table(self) -> pd.DataFrame:
        """Columns: scenario, variant, method, metric, verdict, detail, before, after, p_value, detectable.

        ``p_value`` is adjusted for all the scores tested. ``detectable`` is the loss, in the metric's unit, from
        which that score fails.
        """
        return pd.DataFrame(map(asdict, self._findings)).drop(columns=["same_seeds", "headline"])

    def to_markdown(self) -> str:
        """The verdict and the scores that changed, for a pull request."""
        from .formats import as_markdown

        return as_markdown(self._findings)

    def to_junit(self) -> str:
        """JUnit XML with a test for each score."""
        from .formats import as_junit

        return as_junit(self._findings)


def compare_runs(
    baseline: Run | str | PathLike[str],
    run: Run | str | PathLike[str],
    *,
    scenarios: Sequence[str] = (),
    methods: Sequence[str] = (),
    tolerance: Mapping[str, float] | None = None,
    alpha: float = 0.05,
) -> Comparison:
    """Tell whether a run is less accurate than a baseline, as ``phasebench compare`` does.

    Parameters
    ----------
    baseline, run : Run or path
        A folder needs only ``scores.csv`` and ``manifest.json``. What the run has beyond the baseline is ignored.
    scenarios, methods : list of str
        Compare only these.
    tolerance : dict by metric, optional
        The loss that does not matter, in the metric's unit. The default is 5% of an error and 0.02 of a share.
    alpha : float
        The chance of any false alarm from the statistical tests.

    Returns
    -------
    Comparison

    Raises
    ------
    ValueError
        If a folder holds no finished run, or a name is unknown.

    Examples
    --------
    >>> from phasebench.evaluation import compare_runs
    >>> compare_runs("results/baseline", "results/baseline", scenarios=["stationary"]).passed
    True
    """
    from .compare import compare

    if not (isinstance(alpha, Real) and 0 <= alpha <= 1):
        raise UsageError(f"alpha must lie between 0 and 1, not {alpha!r}")
    if not isinstance(tolerance, Mapping | None) or not all(
        isinstance(x, Real) and x >= 0 for x in (tolerance or {}).values()
    ):
        raise UsageError(
            f"tolerance must give losses of at least 0, such as {{'strength_rmse': 0.01}}, not {tolerance}"
        )
    before, after = (side if isinstance(side, Run) else load_run(side) for side in (baseline, run))
    return Comparison(compare(before, after, tolerance or {}, alpha, as_list(scenarios), as_list(methods)))

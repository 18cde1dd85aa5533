"""The indices of synchronization window by window, each with its threshold."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ...common.arrays import Floats
from ...common.checks import named_phases, one_of, share, whole
from ..model.ratios import RatioChoice, Resonance
from ..model.settings import Windowing
from ..surrogates import OF_PHASES, Maker, check_enough, rank_test, surrogate_count
from .coherence import coherence
from .conditional import conditional
from .entropy import entropy
from .held import held_stretch
from .lags import NEED_A_LAG, OF_PHASORS, of_phases
from .pairs import makers_for, pair_windows
from .schelter import schelter_test

STATISTICS: dict[str, Any] = {
    "coherence": coherence,
    "entropy": entropy,
    "conditional": conditional,
    "schelter": coherence,
}
STATISTICS |= {name: of_phases(statistic) for name, statistic in OF_PHASORS.items()} | {"plv": coherence}


def sync_indices(
    phases: ArrayLike | pd.DataFrame,
    fs: float,
    window: float = 50.0,
    step: float | None = None,
    *,
    ratios: RatioChoice = "1:1",
    indices: Sequence[str] = ("coherence", "entropy", "conditional", "schelter"),
    surrogates: int = 99,
    surrogate: str = "cycle",
    alpha: float = 0.05,
    seed: int = 0,
) -> pd.DataFrame:
    """Synchronization indices from the statistics of the phases.

    A significant index shows that two phases depend on each other, which they do well outside the Arnold tongue.
    Surrogates are made within each window. Where a rate wanders, the index must pass time-shifted ones too. Where the
    phase difference holds still for eight windows, that whole stretch is tested as well, which gives short windows of
    very regular cycles their power.

    Parameters
    ----------
    phases, fs, window, step, ratios
        As in `infer`.
    indices : list of {"coherence", "entropy", "conditional", "schelter", "plv", "ppc", "pli", "wpli"}
        Mean phase coherence, Tass's two indices, and the coherence with Schelter's test in place of surrogates. The
        phase-locking value is another name for the coherence. Then come the pairwise phase consistency, the phase lag
        index and its weighted form. Phases have no amplitudes to weight by; `wavelet_indices` takes those from signals.
    surrogates : int
        How many to make in each window. With 0 there are no thresholds but Schelter's.
    surrogate : {"cycle", "shift"}
    alpha : float
        The level of each test.
    seed : int

    Returns
    -------
    DataFrame
        Columns: time, a, b, ratio, name, value (up to 1), threshold, p_value, significant.
        A window that has no unbroken half gives NaN.

    References
    ----------
    Duggento et al., Phys. Rev. E 86, 061126 (2012), Sec. VI A, compares these with the inferred dynamics.

    Examples
    --------
    >>> import numpy as np
    >>> from phasebench.inference import sync_indices
    >>> slow = np.cumsum(0.04 + np.random.default_rng(1).normal(scale=0.05, size=2500))
    >>> table = sync_indices(np.column_stack([4 * slow, slow]), fs=50, ratios="1:4", indices=["coherence"])
    >>> table[["value", "significant"]].round(2).values.tolist()
    [[1.0, True]]
    """
    make, alpha = one_of("surrogate", surrogate, OF_PHASES), share("alpha", alpha)
    count, seed = surrogate_count(surrogates), whole("seed", seed, or_zero=True)
    check_enough(count, alpha)
    chosen = {
        name: one_of("indices", name, STATISTICS) for name in ([indices] if isinstance(indices, str) else indices)
    }
    ranked = {name: statistic for name, statistic in chosen.items() if name != "schelter"}
    may_share = bool(ranked) and alpha / 2 * (count + 1) >= 1 - 1e-9
    rows, record, windowing = [], named_phases(phases)[0], Windowing(fs=fs, window=window, step=step)
    for key, at, pair, rate in pair_windows(phases, windowing, ratios):
        if pair is None:
            rows += [(*key, at.ratio, name, np.nan, np.nan, np.nan) for name in chosen]
            continue
        rng = np.random.default_rng([seed, round(key[0] * 1e6), *at])
        makers = makers_for(pair, make)
        nulls = [_null(ranked, pair, at, maker, count, rng) for maker in makers]
        held = held_stretch(record, at, round(key[0] * fs - windowing.length / 2), windowing.length)
        among_others = held.against_others(alpha / 2, rng) if held and may_share else None
        for name, statistic in chosen.items():
            value, longer = statistic(pair[0], pair[1], at.n, at.m), None if name in NEED_A_LAG else among_others
            if name == "schelter":
                longer = held and held.against_diffusion(alpha / 2, round(fs / rate))
            level = alpha / 2 if longer else alpha  # The two tests share it.
            if name == "schelter":
                test = schelter_test(pair[0], pair[1], value, level, at.n, at.m)
            else:
                test = (
                    np.max([rank_test(value, null[name], level) for null in nulls], axis=0) if count else [np.nan] * 2
                )
            if longer:
                test = min(test[0], value * longer[0]), min(2 * test[1], 2 * longer[1], 1.0)
            rows.append((*key, at.ratio, name, value, *test))
    table = pd.DataFrame(rows, columns=["time", "a", "b", "ratio", "name", "value", "threshold", "p_value"])
    return table.assign(significant=table["p_value"] <= alpha)


def _null(
    statistics: dict[str, Any], pair: Floats, at: Resonance, make: Maker, count: int, rng: np.random.Generator
) -> dict[str, Floats]:
    """Each statistic of ``count`` pairs of surrogates."""
    values, (of_a, of_b) = np.empty((len(statistics), count)), map(make, pair)
    for k in range(count if statistics else 0):
        a, b = of_a(rng), of_b(rng)
        values[:, k] = [statistic(a, b, at.n, at.m) for statistic in statistics.values()]
    return dict(zip(statistics, values, strict=True))

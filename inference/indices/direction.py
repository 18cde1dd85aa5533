"""The indices of direction window by window, each with its test."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ...common.arrays import Floats
from ...common.checks import InputError, one_of, positive, share, whole
from ..model.settings import Windowing
from ..surrogates import OF_PHASES, check_enough, rank_test, surrogate_count
from .evolution import evolution_index
from .information import MAX_BINS, information_about
from .pairs import makers_for, pair_windows


def evolution_map(
    phases: ArrayLike | pd.DataFrame,
    fs: float,
    window: float = 50.0,
    step: float | None = None,
    *,
    lag: float | None = None,
    surrogates: int = 99,
    surrogate: str = "cycle",
    alpha: float = 0.05,
    seed: int = 0,
) -> pd.DataFrame:
    """Rosenblum and Pikovsky's index of direction for each pair: +1 when only a drives b, −1 for the reverse.

    ``lag`` is the time in seconds over which increments are taken; the default is the faster oscillator's period.
    The other arguments are those of `sync_indices`.

    Returns
    -------
    DataFrame
        Columns: time, a, b, index, p_value, significant. The test is two-sided: whether the index lies outside
        those of the surrogates, which unequal noise moves away from 0.

    Examples
    --------
    >>> import numpy as np
    >>> from phasebench.inference import evolution_map
    >>> time = np.arange(2500) / 50
    >>> phases = np.column_stack([2 * time, 7 * time + 0.2 * np.sin(2 * time)])
    >>> evolution_map(phases, fs=50, surrogates=0)["index"].round(2).tolist()
    [1.0]
    """
    make, alpha = one_of("surrogate", surrogate, OF_PHASES), share("alpha", alpha)
    count, seed = surrogate_count(surrogates), whole("seed", seed, or_zero=True)
    check_enough(count, alpha / 2)
    _check_lag(lag, window)
    rows = []
    for key, at, pair, rate in pair_windows(phases, Windowing(fs=fs, window=window, step=step), "1:1"):
        index = p_value = np.nan
        if pair is not None:
            samples = _lag_samples(pair, lag and lag * rate, periods=1)
            index = evolution_index(pair[0], pair[1], samples)
            rng, (of_a, of_b) = np.random.default_rng([seed, round(key[0] * 1e6), *at]), map(make, pair)
            null = np.array([evolution_index(of_a(rng), of_b(rng), samples) for _ in range(count)])
            if count and np.isfinite(index):
                p_value = min(1.0, *(2 * rank_test(way * index, way * null, alpha)[1] for way in (1, -1)))
        rows.append((*key, index, p_value))
    table = pd.DataFrame(rows, columns=["time", "a", "b", "index", "p_value"])
    return table.assign(significant=table["p_value"] <= alpha)


def conditional_information(
    phases: ArrayLike | pd.DataFrame,
    fs: float,
    window: float = 50.0,
    step: float | None = None,
    *,
    lag: float | None = None,
    bins: int = 4,
    surrogates: int = 99,
    surrogate: str = "cycle",
    alpha: float = 0.05,
    seed: int = 0,
) -> pd.DataFrame:
    """Conditional mutual information: what a source's phase tells of a target's next advance, given the target's phase.

    ``lag`` is the time in seconds of that advance; the default is half of the faster oscillator's period. Each of the
    three quantities is sorted into so many ``bins``. The other arguments are those of `sync_indices`.

    Returns
    -------
    DataFrame
        Columns: time, source, target, value (nats), threshold, p_value, significant, index. The value is above 0 by
        chance alone, so read it against its threshold. ``index`` is the value less that of the reverse, over their
        sum: +1 if information flows only this way.

    Examples
    --------
    >>> import numpy as np
    >>> from phasebench.inference import conditional_information
    >>> phases = np.cumsum([0.14, 0.34] + np.random.default_rng(0).normal(scale=0.03, size=(5000, 2)), axis=0)
    >>> phases[:, 1] += 0.1 * np.sin(phases[:, 0])
    >>> conditional_information(phases, fs=50, window=100)[["source", "target", "significant"]].values.tolist()
    [['1', '2', True], ['2', '1', False]]
    """
    make, alpha = one_of("surrogate", surrogate, OF_PHASES), share("alpha", alpha)
    count, seed = surrogate_count(surrogates), whole("seed", seed, or_zero=True)
    check_enough(count, alpha)
    _check_lag(lag, window)
    if (bins := whole("bins", bins, most=MAX_BINS)) < 2:
        raise InputError("bins must be 2 or more")
    rows = []
    for (time, a, b), at, pair, rate in pair_windows(phases, Windowing(fs=fs, window=window, step=step), "1:1"):
        values, tests = np.full(2, np.nan), np.full((2, 2), np.nan)
        if pair is not None:
            samples, rng = (
                _lag_samples(pair, lag and lag * rate, 0.5),
                np.random.default_rng([seed, round(time * 1e6), *at]),
            )
            makers = makers_for(pair, make)
            for way, (source, target) in enumerate((pair, pair[::-1])):
                of_source = information_about(target, samples, bins)
                values[way] = of_source(source)
                draws = (maker(source) for maker in makers)
                nulls = (np.array([of_source(draw(rng)) for _ in range(count)]) for draw in draws)
                tests[way] = (
                    np.max([rank_test(values[way], null, alpha) for null in nulls], axis=0) if count else np.nan
                )
        index = (values[0] - values[1]) / (values.sum() or np.nan)
        rows += [(time, a, b, values[0], *tests[0], index), (time, b, a, values[1], *tests[1], -index)]
    table = pd.DataFrame(rows, columns=["time", "source", "target", "value", "threshold", "p_value", "index"])
    table.insert(6, "significant", table["p_value"] <= alpha)
    return table


def _check_lag(lag: float | None, window: float) -> None:
    if lag is not None and positive("lag", lag) > positive("window", window) / 2:
        raise InputError(f"a lag of {lag:g} s is more than half of the window")


def _lag_samples(pair: Floats, given: float | None, periods: float) -> int:
    """Those that were ``given``, or else so many ``periods`` of the faster oscillator."""
    period = 2 * np.pi / max(np.abs(np.diff(pair).mean(axis=1)).max(), 1e-9)
    return int(np.clip(round(given or periods * period), 1, pair.shape[1] // 2))

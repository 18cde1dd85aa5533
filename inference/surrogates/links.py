"""The paper's test for a link: its strength against that of surrogate phases."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import gammaincc

from ...common.arrays import Floats
from ...common.checks import InputError, one_of, share, whole
from ...common.parallel import MAX_WORKERS, side_by_side
from ...common.progress import counted
from ...common.threads import threads_for
from ..conclude.link_test import discoveries
from ..conclude.unmodelled_locks import unmodelled_locks
from ..from_phases import PhaseRecord, phase_record
from ..model.basis import Basis
from ..model.flags import describe, warn_of
from ..model.settings import Options, Settings
from ..observe.phases.likelihood import PhaseLikelihood
from ..rhythm.gaps import runs
from ..show.fit import Fit
from ..track.sequence import WindowSequence
from ..track.trackers import is_tracker
from . import OF_PHASES, Maker, check_enough, rank_test, surrogate_count


def surrogate_test(
    phases: ArrayLike | pd.DataFrame,
    fs: float,
    *,
    propagation: str = "none",
    surrogates: int = 100,
    surrogate: str = "cycle",
    alpha: float = 0.05,
    fdr: float = 0.01,
    seed: int = 0,
    workers: int = 1,
    **options: Any,
) -> pd.DataFrame:
    """Test each link against surrogates in which every phase is shuffled on its own.

    ``propagation`` and ``options`` go to `infer`, which runs on the phases and, with the same basis,
    on each surrogate.
    ``surrogate`` is ``"cycle"`` or ``"shift"``; ``alpha`` and ``fdr`` are those of `Fit.coupling`.
    ``workers`` processes share the surrogates, with the same result for any number.

    Returns
    -------
    DataFrame
        Columns: time, source, target, strength, threshold (rad/s), p_value, q_value, significant, flags.
        The p-value is the rank among the surrogates. For a strength above them all it is the tail of a gamma
        distribution fitted to their squares, since a rank is too coarse to control false discoveries.

    References
    ----------
    Duggento et al., Phys. Rev. E 86, 061126 (2012), Sec. VII.

    Examples
    --------
    >>> import numpy as np
    >>> from phasebench.inference import surrogate_test
    >>> phases = np.cumsum([0.14, 0.34] + np.random.default_rng(1).normal(scale=0.03, size=(5000, 2)), axis=0)
    >>> phases[:, 1] += 0.1 * np.sin(phases[:, 0])
    >>> surrogate_test(phases, fs=50, window=100, surrogates=39).eval("p_value < 0.001").tolist()
    [True, False]
    """
    make, count = one_of("surrogate", surrogate, OF_PHASES), surrogate_count(surrogates, or_zero=False)
    check_enough(count, share("alpha", alpha))
    if is_tracker(propagation):
        raise InputError(f"{propagation} shrinks the strengths of surrogates to nothing; take propagation 'none'")
    record = phase_record(phases, fs, options.pop("drivers", None))
    estimates = record.fit(Options(propagation=propagation, **options))
    warn_of(describe(estimates.flags), unmodelled_locks(estimates))
    seeds = np.random.SeedSequence(whole("seed", seed, or_zero=True)).spawn(count)
    work = partial(_null_norms, record, estimates.settings, estimates.rows.basis, make)
    if (processes := min(whole("workers", workers, most=MAX_WORKERS), count)) == 1:
        with threads_for(len(record.names)):
            null = work(seeds)
    else:
        parts = side_by_side(
            [partial(work, seeds[k::processes]) for k in range(processes)], "Fitting surrogates", processes
        )
        null = [norms for part in parts for norms in part]

    # A pair that has no term in the basis has no strength in the surrogates either.
    fit = Fit(replace(estimates, chosen=estimates.chosen._replace(left_out=None)))
    table = fit.coupling()[["time", "source", "target", "strength", "flags"]]
    tests = [
        _test(value, column, alpha)
        for value, column in zip(table["strength"], np.reshape(null, (count, -1)).T, strict=True)
    ]
    threshold, p_value = np.reshape(tests, (-1, 2)).T
    q_value, significant = discoveries(p_value.reshape(len(fit.times), -1), len(record.names), alpha, share("fdr", fdr))
    columns = {
        "threshold": threshold,
        "p_value": p_value,
        "q_value": q_value.ravel(),
        "significant": significant.ravel(),
    }
    return table.drop(columns="flags").assign(**columns, flags=table["flags"])


def _null_norms(
    record: PhaseRecord, settings: Settings, basis: Basis, make: Maker, seeds: list[np.random.SeedSequence]
) -> list[Floats]:
    """The strengths in one surrogate for each seed. Gaps stay where they are."""
    stretches = runs(np.asarray(np.isfinite(record.phases).all(axis=1)))
    draws = [list(map(make, np.unwrap(record.phases[start:stop].T).copy())) for start, stop in stretches]
    norms, shuffled = [], np.full(record.phases.shape, np.nan)
    for rng in map(np.random.default_rng, counted(seeds, "Fitting surrogates")):
        for (start, stop), of_stretch in zip(stretches, draws, strict=True):
            for i, draw in enumerate(of_stretch):
                shuffled[start:stop, i] = draw(rng)
        data = PhaseLikelihood(shuffled, settings.fs, record.names, settings.tuning, means_only=True)
        norms.append(WindowSequence(settings, record.names, basis).advance(data, 0).norms)
    return norms


def _test(value: float, null: Floats, alpha: float) -> tuple[float, float]:
    null = np.sort(null[np.isfinite(null)])
    if np.isnan(value) or len(null) < 2:
        return np.nan, np.nan
    threshold, p_value = rank_test(value, null, alpha)
    mean, variance = np.mean(null**2), np.var(null**2, ddof=1)
    if value > null.max() and variance > 0:
        p_value = min(p_value, float(gammaincc(mean**2 / variance, value**2 * mean / variance)))
    return threshold, p_value

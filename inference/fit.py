"""The result of an inference, as tidy tables."""

import itertools
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from .arrays import Floats, Integers
from .checks import InputError, positive, share, whole
from .flags import Flag, describe, warn_of
from .measures.direction import direction
from .measures.function import design_matrix, phase_grid
from .measures.strength import Strength, strength, wald_p_value
from .model.basis import Basis, Link
from .model.ratios import RatioChoice
from .solver.window import WindowResult
from .sync.tables import map_table, pair_models, sync_table

MAX_FUNCTION_ROWS = 20_000_000


class Fit:
    """The posterior of each window. Made by `infer` and `Stream.feed`; its constructor is not public.

    In every table ``time`` is a window's centre in seconds from the first sample, and ``flags`` names what
    is wrong with that window, if anything. What the data do not give is NaN.
    """

    def __init__(
        self,
        names: tuple[str, ...],
        basis: Basis,
        times: Floats,
        window: float,
        results: list[WindowResult],
        ratios: RatioChoice | None,
    ) -> None:
        self._names, self._basis, self._times, self._window, self._ratios = names, basis, times, window, ratios
        self._results = results
        self._flags = [result.flags for result in results]

    def __repr__(self) -> str:
        flagged = sum(map(bool, self._flags))
        return f"<Fit of {', '.join(self._names)}: {len(self._times)} windows, {flagged} flagged>"

    @property
    def oscillators(self) -> tuple[str, ...]:
        """The oscillators' names. The first one's phase is ``p1`` in terms."""
        return self._names

    @property
    def times(self) -> Floats:
        """The windows' centres in seconds."""
        return self._times.copy()

    def warnings(self) -> list[str]:
        """One line for each kind of flag that was raised, with what to do about it."""
        return describe(self._flags)

    def windows(self) -> pd.DataFrame:
        """Columns: time, start, end (s), collinearity, flags.

        ``collinearity`` is the largest variance inflation factor of a term: 1 at best, large when locked.
        """
        half = self._window / 2
        collinearity = np.array([result.collinearity for result in self._results])
        return self._table({}, start=self._times - half, end=self._times + half, collinearity=collinearity)

    def coefficients(self) -> pd.DataFrame:
        """Columns: time, oscillator, term, mean, sd (rad/s), flags."""
        keys = {"oscillator": self._named(self._basis.equation), "term": self._basis.labels}
        return self._table(keys, mean=self._mean, sd=self._sd)

    def covariance(self, time: float) -> pd.DataFrame:
        """The posterior covariance, in (rad/s)², of the window nearest ``time``, by (oscillator, term)."""
        levels = [self._named(self._basis.equation), self._basis.labels]
        index = pd.MultiIndex.from_arrays(levels, names=["oscillator", "term"])
        return pd.DataFrame(self._results[self._nearest(time)].covariance.copy(), index=index, columns=index)

    def noise(self) -> pd.DataFrame:
        """Columns: time, a, b, intensity (rad²/s), flags. Each pair stands once."""
        a, b = np.triu_indices(len(self._names))
        intensity = [result.noise[a, b] for result in self._results]
        return self._table({"a": self._named(a), "b": self._named(b)}, intensity=intensity)

    def frequency(self) -> pd.DataFrame:
        """Columns: time, oscillator, natural_hz, natural_sd, mean_hz (all Hz), flags.

        ``natural_hz`` is the model's constant. ``mean_hz`` is the observed mean rate, which coupling pulls
        away from the natural one, and which holds even when the phases are locked.
        """
        constants = self._basis.constants
        return self._table(
            {"oscillator": self._names},
            natural_hz=self._mean[:, constants] / (2 * np.pi),
            natural_sd=self._sd[:, constants] / (2 * np.pi),
            mean_hz=[result.mean_velocity / (2 * np.pi) for result in self._results],
        )

    def coupling(self, alpha: float = 0.05) -> pd.DataFrame:
        """Columns: time, source, target, strength, low, high, noise_floor, p_value, significant, flags.

        ``strength`` is the paper's norm in rad/s. Noise biases it upward: with no coupling it is about
        ``noise_floor``. ``low`` and ``high`` bound the true strength at 95% and allow for that bias.
        ``significant`` is ``p_value < alpha``, for each window and link on its own.
        """
        alpha = share("alpha", alpha)
        links, found = self._basis.links, self._strengths.values()
        p_value = self._by_window([wald_p_value(*self._block(members)) for members in links.values()])
        p_value[~self._identifiable] = np.nan
        return self._table(
            {
                "source": [self._source_name(sources) for sources, _ in links],
                "target": [self._names[target] for _, target in links],
            },
            strength=self._by_window([link.norm for link in found]),
            low=self._by_window([link.low for link in found]),
            high=self._by_window([link.high for link in found]),
            noise_floor=self._by_window([link.floor for link in found]),
            p_value=p_value,
            significant=p_value < alpha,
        )

    def direction(self) -> pd.DataFrame:
        """Columns: time, a, b, index, low, high, significant, flags. A positive index means that a drives b.

        Unequal noise alone moves the index from 0, so trust its sign only where the 95% interval from
        ``low`` to ``high`` excludes 0, which ``significant`` marks.
        """
        links = self._strengths
        pairs = [
            (a, b)
            for a, b in itertools.combinations(range(len(self._names)), 2)
            if ((a,), b) in links and ((b,), a) in links
        ]
        found = [direction(links[(a,), b], links[(b,), a]) for a, b in pairs]
        index, low, high = (self._by_window([pair[part] for pair in found]) for part in range(3))
        keys = {"a": [self._names[a] for a, _ in pairs], "b": [self._names[b] for _, b in pairs]}
        significant = ((low > 0) | (high < 0)) & self._identifiable[:, None]
        return self._table(keys, index=index, low=low, high=high, significant=significant)

    def sync(self, ratios: RatioChoice | None = None, samples: int = 1000, seed: int = 0) -> pd.DataFrame:
        """Whether each pair would stay locked without its noise.

        Columns: time, a, b, ratio, p_sync, p_sync_error, locked, supported, locked_at_mean, undefined, flags.

        ``p_sync`` is the share of ``samples`` posterior samples whose return map has a stable fixed point, and
        ``p_sync_error`` its Monte Carlo standard error. ``locked`` is ``p_sync > 0.5``, and ``locked_at_mean``
        the verdict at the posterior mean. ``undefined`` is the share of samples left out because they have no map.

        Uncoupled oscillators of nearly equal frequency also get a high ``p_sync``. ``supported`` is ``locked``
        with a significant coupling behind it; the other locked rows are flagged ``weak_evidence`` or ``no_map``.

        ``ratios`` is as in `infer`, whose value is the default. ``"scan"`` takes every ratio that the basis
        holds, and with neither it is 1:1. In a network, terms that hold a third phase are taken to average out.
        """
        choice = next(value for value in (ratios, self._ratios, "1:1") if value is not None)
        models = pair_models(self._basis, self._names, None if choice == "scan" else choice)
        count, seed = whole("samples", samples), whole("seed", seed, or_zero=True)
        table, flags = sync_table(models, self._names, self._times, self._results, count, seed)
        warn_of(flags)
        return table

    def return_map(self, a: str, b: str, time: float, ratio: str = "1:1", points: int = 200) -> pd.DataFrame:
        """The map M(ψ) of the window nearest ``time``, at the posterior mean. Columns: psi, next_psi (rad).

        The pair is locked if ``next_psi - psi`` crosses zero. ψ counts from the earlier column's oscillator.
        """
        (model,) = pair_models(self._basis, self._names, {(a, b): [ratio]})
        return map_table(model, self._results[self._nearest(time)], whole("points", points))

    def coupling_function(self, source: str, target: str, time: float | None = None, points: int = 32) -> pd.DataFrame:
        """What ``source`` adds to the phase velocity of ``target``, on a grid of ``points`` phases an axis.

        Columns: time, one for each phase involved (``p1``, ``p2``; rad), value, sd (rad/s), flags.
        With ``time``, only the window nearest to it. A joint source reads ``"2+4"``.
        """
        link = self._link(str(source), str(target))
        involved = sorted([*link[0], link[1]])
        rows = list(range(len(self._times))) if time is None else [self._nearest(time)]
        if max(len(rows), 1) * whole("points", points) ** len(involved) > MAX_FUNCTION_ROWS:
            raise InputError(f"that is over {MAX_FUNCTION_ROWS:,} rows; give a time or fewer points")
        grid = phase_grid(len(involved), int(points))
        members = self._basis.links[link]
        design = design_matrix([self._basis.terms[i] for i in members], involved, grid)
        mean, covariance = self._block(members)
        variance = np.array([((design @ covariance[row]) * design).sum(axis=1) for row in rows])
        keys = {f"p{i + 1}": grid[:, axis] for axis, i in enumerate(involved)}
        return self._table(keys, rows, value=mean[rows] @ design.T, sd=np.sqrt(np.maximum(variance, 0)))

    @cached_property
    def _mean(self) -> Floats:
        return np.reshape([result.mean for result in self._results], (-1, len(self._basis.terms)))

    @cached_property
    def _sd(self) -> Floats:
        return np.sqrt([result.covariance.diagonal() for result in self._results]).reshape(self._mean.shape)

    @cached_property
    def _strengths(self) -> dict[Link, Strength]:
        return {link: strength(*self._block(members)) for link, members in self._basis.links.items()}

    @cached_property
    def _identifiable(self) -> np.ndarray:
        return np.array([Flag.UNIDENTIFIABLE not in flags for flags in self._flags], dtype=bool)

    @cached_property
    def _flag_texts(self) -> np.ndarray:
        texts = {flags: flags.text for flags in set(self._flags)}
        return np.array([texts[flags] for flags in self._flags], dtype=object)

    def _block(self, members: Integers) -> tuple[Floats, Floats]:
        """The marginal posterior of some coefficients, in every window."""
        blocks = [result.covariance.take(members, 0).take(members, 1) for result in self._results]
        return self._mean[:, members], np.reshape(blocks, (-1, len(members), len(members)))

    def _by_window(self, series: list[Floats]) -> Floats:
        return np.reshape(series, (len(series), len(self._times))).T

    def _named(self, indices: Integers) -> list[str]:
        return [self._names[i] for i in indices]

    def _source_name(self, sources: Sequence[int]) -> str:
        return "+".join(self._names[i] for i in sources)

    def _link(self, source: str, target: str) -> Link:
        named = {(self._source_name(link[0]), self._names[link[1]]): link for link in self._basis.links}
        if (source, target) not in named:
            known = ", ".join(" → ".join(pair) for pair in named) or "none"
            raise InputError(f"the basis has no coupling {source} → {target}; it has {known}")
        return named[source, target]

    def _nearest(self, time: float) -> int:
        distance = np.abs(self._times - positive("time", time, or_zero=True))
        if not (distance <= self._window / 2 + 1e-9).any():
            raise InputError(f"no window of this fit holds the time {time:g} s")
        return int(distance.argmin())

    def _table(self, keys: dict[str, Any], rows: list[int] | None = None, /, **values: Any) -> pd.DataFrame:
        """One row for each window and key, from values of shape (windows, keys)."""
        chosen = slice(None) if rows is None else rows
        times = self._times[chosen]
        width = len(next(iter(keys.values()))) if keys else 1
        columns = {"time": np.repeat(times, width)}
        for name, labels in keys.items():
            kind = float if isinstance(labels, np.ndarray) else object
            columns[name] = np.tile(np.array(labels, dtype=kind), len(times))
        columns |= {name: np.ravel(value) for name, value in values.items()}
        return pd.DataFrame(columns | {"flags": np.repeat(self._flag_texts[chosen], width)})

"""The result of an inference, as tidy tables."""

import itertools
from collections.abc import Iterable, Sequence
from functools import reduce
from operator import or_
from typing import Any

import numpy as np
import pandas as pd

from .arrays import Floats, Integers
from .checks import InputError, positive, share, whole
from .flags import Flag, describe, warn_of
from .measures.direction import direction
from .measures.discoveries import discoveries
from .measures.function import design_matrix, phase_grid
from .measures.links import link_columns
from .measures.posteriors import Rows
from .measures.steady import Steady
from .measures.strength import Strength
from .model.basis import Link
from .model.ratios import RatioChoice
from .settings import Settings
from .sync.tables import map_table, pair_models, sync_table

MAX_FUNCTION_ROWS = 20_000_000
MAX_COVARIANCE_SIDE = 8000


class Fit:
    """The posterior of each window. Made by `infer`, its siblings and `Stream.feed`; its constructor is not public.

    In every table ``time`` is a window's centre in seconds from the first sample, and ``flags`` names what
    is wrong with that window, if anything. What the data do not give is NaN.
    """

    def __init__(
        self, names: tuple[str, ...], note: str, settings: Settings, rows: Rows, left_out: Sequence[Steady] = ()
    ) -> None:
        self._left_out = left_out
        self._names, self._note, self._settings, self._window = names, note, settings, settings.length / settings.fs
        self._times, self._starts, self._all = rows.times, rows.starts, rows.posteriors
        self._basis, self._results = rows.posteriors.basis, rows.results
        self._flags = [
            reduce(or_, {*result.flags, *map(Flag, set(of_links))})
            for result, of_links in zip(rows.results, self._all.link_flags.tolist(), strict=True)
        ]

    def __repr__(self) -> str:
        flagged = sum(map(bool, self._flags))
        return f"<Fit of {len(self._names)} oscillators: {len(self._times)} windows, {flagged} flagged. {self._note}>"

    @property
    def oscillators(self) -> tuple[str, ...]:
        """The oscillators' names. The first one's phase is ``p1`` in terms."""
        return self._names

    @property
    def times(self) -> Floats:
        """The windows' centres in seconds."""
        return self._times.copy()

    @property
    def basis(self) -> dict[str, list[str]]:
        """The terms of each oscillator's equation, in a form that `infer` and `Stream` take as ``basis``."""
        return {name: list(map(str, terms)) for name, terms in zip(self._names, self._basis.equations, strict=True)}

    @property
    def basis_note(self) -> str:
        """A sentence on which basis this is, and how it was chosen."""
        return self._note

    def warnings(self) -> list[str]:
        """One line for each kind of flag that was raised, with what to do about it."""
        return describe(self._flags)

    def windows(self) -> pd.DataFrame:
        """Columns: time, start, end (s), collinearity, flags.

        ``collinearity`` is the largest variance inflation factor of a term: 1 at best, large when locked.
        """
        start = self._starts
        columns = {"start": start, "end": start + self._window, "collinearity": self._all.collinearity.max(axis=1)}
        return self._table({}, [range(len(self._names))], **columns)

    def coefficients(self) -> pd.DataFrame:
        """Columns: time, oscillator, term, mean, sd (rad/s), flags."""
        keys = {"oscillator": self._named(self._basis.equation), "term": self._basis.labels}
        return self._table(keys, self._basis.equation[:, None].tolist(), mean=self._all.mean, sd=self._all.sd)

    def paths(self) -> pd.DataFrame:
        """How each coefficient changes under ``auto``. Columns: oscillator, term, path; no rows under other rules.

        A path is ``constant``, ``trend`` (smooth), ``swing`` (smooth, about a level), ``walk`` (rough) or ``steps``.
        """
        kinds = next((result.paths for result in reversed(self._results) if result.paths), ())
        rows = zip(self._named(self._basis.equation), self._basis.labels, kinds, strict=False)
        return pd.DataFrame(list(rows), columns=["oscillator", "term", "path"])

    def covariance(self, time: float) -> pd.DataFrame:
        """The posterior covariance, in (rad/s)², of the window nearest ``time``, by (oscillator, term)."""
        levels = [self._named(self._basis.equation), self._basis.labels]
        index = pd.MultiIndex.from_arrays(levels, names=["oscillator", "term"])
        if len(index) > MAX_COVARIANCE_SIDE:
            raise InputError(f"the covariance of {len(index):,} coefficients is too large for one table")
        return pd.DataFrame(
            self._results[self._nearest(time)].covariance.take(np.arange(len(index))), index=index, columns=index
        )

    def noise(self) -> pd.DataFrame:
        """Columns: time, a, b, intensity (rad²/s), flags. Each pair stands once.

        The per-target solver does not estimate correlations, which are then NaN.
        """
        a, b = np.triu_indices(len(self._names))
        intensity = [result.noise[a, b] for result in self._results]
        return self._table(
            {"a": self._named(a), "b": self._named(b)}, np.column_stack([a, b]).tolist(), intensity=intensity
        )

    def frequency(self) -> pd.DataFrame:
        """Columns: time, oscillator, natural_hz, natural_sd, mean_hz (all Hz), flags.

        ``natural_hz`` is the model's constant. ``mean_hz`` is the observed mean rate, which coupling pulls
        away from the natural one, and which holds even when the phases are locked.
        """
        constants = self._basis.constants
        return self._table(
            {"oscillator": self._names},
            [[i] for i in range(len(self._names))],
            natural_hz=self._all.mean[:, constants] / (2 * np.pi),
            natural_sd=self._all.sd[:, constants] / (2 * np.pi),
            mean_hz=[result.mean_velocity / (2 * np.pi) for result in self._results],
        )

    def coupling(self, alpha: float = 0.05, fdr: float = 0.01) -> pd.DataFrame:
        """Columns: time, source, target, strength, low, high, noise_floor, p_value, q_value, significant, flags.

        ``strength`` is the paper's norm in rad/s. Noise biases it upward: with no coupling it is about
        ``noise_floor``. ``low`` and ``high`` bound the true strength at 95% and allow for that bias.

        Under ``auto`` unused terms are shrunk to zero, which takes that bias out of ``strength`` itself.

        ``p_value`` tests one link in one window, and ``q_value`` adjusts it for all the links of that window.
        ``significant`` is ``p_value <= alpha``, and among three or more oscillators also ``q_value <= fdr``.

        Automatic choice leaves most pairs of a large network out of the basis. Each has a row all the same, with a
        strength of 0, and the upper limit and the p-value of one wave over the whole record.
        """
        links, flags, columns = link_columns(self._all, self._left_out)
        q_value, significant = discoveries(
            columns["p_value"], len(self._names), share("alpha", alpha), share("fdr", fdr)
        )
        return self._table(
            {
                "source": [self._source_name(sources) for sources, _ in links],
                "target": [self._names[target] for _, target in links],
            },
            [[target] for _, target in links],
            None,
            flags,
            **columns,
            q_value=q_value,
            significant=significant,
        )

    def direction(self) -> pd.DataFrame:
        """Columns: time, a, b, index, low, high, significant, flags. A positive index means that a drives b.

        Unequal noise alone moves the index from 0, so trust its sign only where the 95% interval from
        ``low`` to ``high`` excludes 0. ``significant`` also needs p ≤ 0.05 for the stronger link,
        and that it is flagged neither ``crosstalk`` nor ``common_input``.
        """
        place = {link: k for k, link in enumerate(self._basis.links)}
        every = itertools.combinations(range(len(self._names)), 2)
        pairs = [(a, b) for a, b in every if ((a,), b) in place and ((b,), a) in place]
        forward, backward = [place[(a,), b] for a, b in pairs], [place[(b,), a] for a, b in pairs]
        index, low, high = direction(*(Strength(*np.array(self._all.reported)[:, :, k]) for k in (forward, backward)))
        keys = {"a": [self._names[a] for a, _ in pairs], "b": [self._names[b] for _, b in pairs]}
        doubts = self._all.link_flags
        real = (self._all.p_values() <= 0.05) & (doubts & (Flag.CROSSTALK | Flag.COMMON_INPUT).value == 0)
        significant = ((low > 0) & real[:, forward]) | ((high < 0) & real[:, backward])
        significant &= self._all.flag_values(pairs) & Flag.UNIDENTIFIABLE.value == 0
        return self._table(
            keys,
            pairs,
            None,
            doubts[:, forward] | doubts[:, backward],
            index=index,
            low=low,
            high=high,
            significant=significant,
        )

    def sync(self, ratios: RatioChoice | None = None, samples: int = 1000, seed: int = 0) -> pd.DataFrame:
        """Whether each pair would stay locked without its noise.

        Columns: time, a, b, ratio, p_sync, p_sync_error, locked, supported, locked_at_mean, undefined, flags.

        ``p_sync`` is the share of ``samples`` posterior samples whose return map has a stable fixed point, and
        ``p_sync_error`` its Monte Carlo standard error. ``locked`` is ``p_sync > 0.5``, and ``locked_at_mean``
        the verdict at the posterior mean. ``undefined`` is the share of samples left out because they have no map.

        Uncoupled oscillators of nearly equal frequency also get a high ``p_sync``. ``supported`` is ``locked``
        with a significant coupling behind it; the other locked rows are flagged ``weak_evidence`` or ``no_map``.

        ``ratios`` is as in `infer`, whose value is the default. ``"scan"`` takes every ratio that the basis
        holds, and with neither it is 1:1 for each pair that has that term.
        In a network, terms that hold a third phase are taken to average out.
        """
        choice = self._settings.ratios if ratios is None else ratios
        models = pair_models(self._basis, self._names, None if choice == "scan" else choice)
        if choice is None:
            models = [model for model in models if model.resonance.ratio == "1:1"]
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
        keys = {f"p{i + 1}": grid[:, axis] for axis, i in enumerate(involved)}
        if link not in self._basis.links:
            precision, zero = (
                next(test.precision for test in self._left_out if test.link == link),
                np.zeros(len(rows) * len(grid)),
            )
            return self._table(
                keys, [[link[1]]], rows, value=zero, sd=zero + np.sqrt(np.linalg.inv(precision).trace() / 2)
            )
        members = self._basis.links[link]
        design = design_matrix([self._basis.terms[i] for i in members], involved, grid)
        mean, covariance = self._all.block(members)
        variance = np.array([((design @ covariance[row]) * design).sum(axis=1) for row in rows])
        return self._table(keys, [[link[1]]], rows, value=mean[rows] @ design.T, sd=np.sqrt(np.maximum(variance, 0)))

    def _named(self, indices: Integers) -> list[str]:
        return [self._names[i] for i in indices]

    def _source_name(self, sources: Sequence[int]) -> str:
        return "+".join(self._names[i] for i in sources)

    def _link(self, source: str, target: str) -> Link:
        named = {(self._source_name(link[0]), self._names[link[1]]): link for link in self._basis.links}
        known = ", ".join(" → ".join(pair) for pair in named) or "none"
        named |= {(self._source_name(own.link[0]), self._names[own.link[1]]): own.link for own in self._left_out}
        if (source, target) not in named:
            raise InputError(f"the basis has no coupling {source} → {target}; it has {known}")
        return named[source, target]

    def _nearest(self, time: float) -> int:
        distance = np.abs(self._times - positive("time", time, or_zero=True))
        if not (distance <= max(self._window, self._settings.step or 0) / 2 + 1e-9).any():
            raise InputError(f"no window of this fit holds the time {time:g} s")
        return int(distance.argmin())

    def _table(
        self,
        keys: dict[str, Any],
        owners: Sequence[Iterable[int]],
        rows: list[int] | None = None,
        more: Any = 0,
        /,
        **values: Any,
    ) -> pd.DataFrame:
        """One row for each window and key, from values of shape (windows, keys).

        Keys take their owners' flags, and ``more`` of their own.
        """
        chosen = slice(None) if rows is None else rows
        times = self._times[chosen]
        width = len(next(iter(keys.values()))) if keys else 1
        columns = {"time": np.repeat(times, width)}
        for name, labels in keys.items():
            kind = float if isinstance(labels, np.ndarray) else object
            columns[name] = np.tile(np.array(labels, dtype=kind), len(times))
        columns |= {name: np.ravel(value) for name, value in values.items()}
        bits, which = np.unique(
            np.broadcast_to(self._all.flag_values(owners)[chosen] | more, (len(times), width)), return_inverse=True
        )
        texts = np.array([Flag(value).text for value in bits.tolist()], dtype=object)
        return pd.DataFrame(columns | {"flags": texts[which.ravel()]})

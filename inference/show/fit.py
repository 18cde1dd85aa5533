"""The result of an inference, as tidy tables."""

import itertools
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ...common.arrays import Floats, Integers
from ...common.checks import InputError, positive, share, whole
from ..conclude.calibration import LEVEL
from ..conclude.estimates import Estimates
from ..conclude.function import design_matrix, phase_grid
from ..conclude.link_test import discoveries
from ..conclude.links import SLOW_COLUMNS
from ..conclude.locking.tables import map_table, pair_models, sync_table
from ..conclude.pulses import pulsed
from ..conclude.residuals import residual_table
from ..conclude.response import factored
from ..conclude.strength import Strength, direction
from ..model.basis import Link
from ..model.flags import Flag, describe, warn_of
from ..model.ratios import RatioChoice
from .overview import fit_html
from .scenario import scenario_doubts, scenario_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MAX_COVARIANCE_SIDE = 8000
MAX_FUNCTION_ROWS = 20_000_000
MAX_DRAWS = 1_000_000
"""From the posterior, and points of a return map."""


class Fit:
    """The estimates of each window, as tables and figures.

    `infer`, `infer_signals`, `infer_states`, `infer_events` and `Stream.feed` return one. Its constructor is not
    public.

    In every table ``time`` is a window's centre in seconds from the first sample, and ``flags`` names what
    is wrong with that window, if anything. What the data do not give is NaN.
    """

    def __init__(self, estimates: Estimates, origin: object = None) -> None:
        self._origin = origin  # Its data and options, with which `validate` does the same again.
        self._estimates, self._names, self._rows = estimates, estimates.names, estimates.rows
        self._basis, self._drivers = estimates.rows.basis, estimates.settings.drivers

    def __repr__(self) -> str:
        windows, flagged = len(self._rows.times), sum(map(bool, self._estimates.flags))
        return f"<Fit of {len(self._names)} oscillators: {windows} windows, {flagged} flagged. {self.basis_note}>"

    def _repr_html_(self) -> str:
        title = f"Fit of {len(self._names)} oscillators in {len(self._rows.times)} windows"
        return fit_html(title, self.warnings(), self.frequency(), self.coupling(), self.links())

    def plot(self, kind: str = "coupling", *names: str, ax: Any = None, time: float | None = None) -> "Figure":
        """Draw an estimate with its 95% interval, as the report does. Shading marks the windows that are not reliable.

        Parameters
        ----------
        kind : {"coupling", "frequency", "direction", "locking", "gain", "coupling_function", "network"}
        *names : str
            Only this oscillator, this source and target, or this pair. For locking, a ratio such as ``"1:2"`` may
            follow. The default is all, up to twelve panels.
        ax : matplotlib axes, or one for each panel, optional
            Curves share a single axes, each in its own colour. A coupling function is a surface on 3D axes, and a map
            of colours on others. The default is a new figure.
        time : float, optional
            For a coupling function, in seconds. The default is a window in which its strength is typical.

        Returns
        -------
        matplotlib.figure.Figure
        """
        from .plot import plot  # The plotting library is slow to import.

        return plot(self, kind, names, ax, time, {})

    @property
    def oscillators(self) -> tuple[str, ...]:
        """The oscillators' names. The first one's phase is ``p1`` in terms."""
        return self._names

    @property
    def drivers(self) -> tuple[str, ...]:
        """Those of the oscillators that are known drives. They have no equation, and no rows of their own."""
        return tuple(self._names[i] for i in self._drivers)

    @property
    def times(self) -> Floats:
        """The windows' centres in seconds."""
        return self._rows.times.copy()

    @property
    def basis(self) -> dict[str, list[str]]:
        """The terms of each oscillator's equation, in a form that `infer` and `Stream` take as ``basis``."""
        equations = zip(self._names, self._basis.equations, strict=True)
        return {name: list(map(str, terms)) for name, terms in equations if name not in self.drivers}

    @property
    def basis_note(self) -> str:
        """A sentence on which basis this is, and how it was chosen."""
        return self._estimates.chosen.note

    def warnings(self) -> list[str]:
        """One line for each kind of flag that was raised, with what to do about it."""
        return describe(self._estimates.flags)

    def windows(self) -> pd.DataFrame:
        """Where each window lies, and how well it tells the terms apart.

        Columns: time, start, end (s), collinearity, flags.

        ``collinearity`` is the largest variance inflation factor of a term. It is 1 at best, and large when the phases
        are locked.
        """
        start = self._rows.starts
        columns = {
            "start": start,
            "end": start + self._estimates.window,
            "collinearity": self._rows.collinearity.max(axis=1),
        }
        return self._table({}, [range(len(self._names))], **columns)

    def coefficients(self) -> pd.DataFrame:
        """The size of each term of the model. Columns: time, oscillator, term, mean, sd (rad/s), flags."""
        keys = {"oscillator": self._named(self._basis.equation), "term": self._basis.labels}
        table = self._table(keys, self._basis.equation[:, None].tolist(), mean=self._rows.mean, sd=self._rows.sd)
        return self._without_drivers(table, "oscillator")

    def paths(self) -> pd.DataFrame:
        """How each coefficient changes under ``auto``. Columns: oscillator, term, path; no rows under other rules.

        A path is ``constant``, ``trend`` (smooth), ``swing`` (smooth, about a level), ``walk`` (rough) or ``steps``.
        """
        kinds = next((result.paths for result in reversed(self._rows.results) if result.paths), ())
        rows = zip(self._named(self._basis.equation), self._basis.labels, kinds, strict=False)
        return self._without_drivers(pd.DataFrame(list(rows), columns=["oscillator", "term", "path"]), "oscillator")

    def covariance(self, time: float) -> pd.DataFrame:
        """The posterior covariance, in (rad/s)², of the window nearest ``time``, by (oscillator, term)."""
        levels = [self._named(self._basis.equation), self._basis.labels]
        index = pd.MultiIndex.from_arrays(levels, names=["oscillator", "term"])
        if len(index) > MAX_COVARIANCE_SIDE:
            raise InputError(f"the covariance of {len(index):,} coefficients is too large for one table")
        shown = np.flatnonzero(~np.isin(self._basis.equation, self._drivers))
        return pd.DataFrame(self._rows.results[self._nearest(time)].covariance.take(shown), index[shown], index[shown])

    def noise(self) -> pd.DataFrame:
        """The phase noise of each oscillator, and what each pair shares of it.

        Columns: time, a, b, intensity (rad²/s), flags. Each pair stands once.

        The per-target solver does not estimate correlations, which are then NaN.
        """
        a, b = np.triu_indices(len(self._names))
        intensity = [result.noise[a, b] for result in self._rows.results]
        keys = {"a": self._named(a), "b": self._named(b)}
        return self._without_drivers(self._table(keys, np.column_stack([a, b]).tolist(), intensity=intensity), "a", "b")

    def residuals(self) -> pd.DataFrame:
        """What the model leaves unexplained of each cycle. Columns: time, oscillator, length (s), residual, sd (rad).

        A cycle starts at ``time``, where the phase first reaches a multiple of 2π. ``residual`` is 2π less the advance
        that the fitted equation gives over that cycle, so it is positive if the cycle was shorter than expected. ``sd``
        is its spread under the fitted phase noise. From signals and events it holds the error of measurement too.
        Cycles with a gap have no row, and the times of trials are those of the trials put end to end.

        Examples
        --------
        >>> from phasebench.inference import infer
        >>> from phasebench.simulators import simulate
        >>> record = simulate("stationary")
        >>> cycles = infer(record.phases, record.fs).residuals()
        >>> print(f"{(cycles.residual / cycles.sd).std():.1f}")
        1.0
        """
        return residual_table(self._estimates)

    def frequency(self) -> pd.DataFrame:
        """How fast each oscillator runs, and how fast it would run on its own.

        Columns: time, oscillator, natural_hz, natural_sd, mean_hz (all Hz), flags.

        ``natural_hz`` is the model's constant. ``mean_hz`` is the observed mean rate, which coupling pulls
        away from the natural one, and which holds even when the phases are locked.
        """
        constants = self._basis.constants
        table = self._table(
            {"oscillator": self._names},
            [[i] for i in range(len(self._names))],
            natural_hz=self._rows.mean[:, constants] / (2 * np.pi),
            natural_sd=self._rows.sd[:, constants] / (2 * np.pi),
            mean_hz=self._rows.velocities / (2 * np.pi),
        )
        return self._without_drivers(table, "oscillator")

    def coupling(self, alpha: float = 0.05, fdr: float = 0.01) -> pd.DataFrame:
        """How strongly each source acts on each target, with a test for that link.

        Columns: time, source, target, strength, low, high, noise_floor, p_value, q_value, significant, slow_strength,
        slow_low, slow_high, flags.

        ``strength`` is the norm of the link's coefficients in rad/s, and ``low`` and ``high`` are its 95%
        limits. Under the published rules noise makes ``strength`` too large, and with no coupling it is about
        ``noise_floor``. The limits allow for that. ``auto`` has no such bias, since it shrinks unused terms to zero.

        ``slow_strength`` and its limits are the same for the terms that turn at under a quarter of the slower rate.
        Those decide locking, and do not depend on how the phase is defined. It is NaN where no term is slow. In a row
        that is flagged ``apparent``, it is the only strength to quote.

        ``p_value`` tests one link in one window, and ``q_value`` adjusts it for all the links of that window.
        ``significant`` is ``p_value <= alpha``, and among three or more oscillators also ``q_value <= fdr``.

        Automatic choice leaves most pairs of a large network out of the basis. Each has a row all the same, with a
        strength of 0, and the upper limit and the p-value of one wave over the whole record.

        For trials, ``p_value`` is the larger of the model's and that against shuffled trials.
        """
        links, flags, columns = self._estimates.links.columns(self._estimates.chosen.left_out)
        q_value, significant = discoveries(
            columns["p_value"], len(self._names), share("alpha", alpha), share("fdr", fdr)
        )
        slow = {name: columns.pop(name) for name in SLOW_COLUMNS}
        tests, owners = {"q_value": q_value, "significant": significant}, [[target] for _, target in links]
        return self._table(self._ends(links), owners, None, flags, **columns, **tests, **slow)

    def links(self, alpha: float = 0.05, fdr: float = 0.01) -> pd.DataFrame:
        """One test for each link over the whole record. Columns: source, target, p_value, q_value, significant, flags.

        Quote this, and not a count of significant windows, to say whether a link is there at all. It finds a weak
        coupling that acts throughout, and a strong one that acts for a while. ``significant`` is as in `coupling`.

        Under ``auto`` the test is checked against the source moved in time. It is flagged ``uncalibrated`` where the
        record is too short or too regular for that, and under the other rules. A link that is flagged ``crosstalk`` or
        ``common_input`` may have that cause.

        Examples
        --------
        >>> from phasebench.inference import infer
        >>> from phasebench.simulators import simulate
        >>> record = simulate("hidden_driver", "real_link")
        >>> infer(record.phases, record.fs).links().query("significant")[["source", "target"]].values.tolist()
        [['1', '2']]
        """
        links, flags, p_value = self._estimates.links.of_record(self._estimates.chosen.left_out)
        q_value, significant = discoveries(p_value, len(self._names), share("alpha", alpha), share("fdr", fdr))
        tests = {"p_value": p_value, "q_value": q_value, "significant": significant, "flags": _flag_texts(flags)}
        return pd.DataFrame({name: np.array(ends, object) for name, ends in self._ends(links).items()} | tests)

    def direction(self) -> pd.DataFrame:
        """Which oscillator of each pair drives the other more. A positive index means that a drives b.

        Columns: time, a, b, index, low, high, significant, flags.

        Unequal noise alone moves the index from 0, so trust its sign only where the 95% interval from
        ``low`` to ``high`` excludes 0. ``significant`` also needs p ≤ 0.05 for the stronger link,
        and that it is flagged neither ``crosstalk`` nor ``common_input``.
        """
        place = self._rows.link_places
        every = itertools.combinations(range(len(self._names)), 2)
        pairs = [(a, b) for a, b in every if ((a,), b) in place and ((b,), a) in place]
        forward, backward = [place[(a,), b] for a, b in pairs], [place[(b,), a] for a, b in pairs]
        links = self._estimates.links
        strengths, p_values, doubts = links.strengths, links.p_values, links.flags
        index, low, high = direction(*(Strength(*np.array(strengths)[:, :, k]) for k in (forward, backward)))
        keys = {"a": [self._names[a] for a, _ in pairs], "b": [self._names[b] for _, b in pairs]}
        real = (p_values <= LEVEL) & (doubts & (Flag.CROSSTALK | Flag.COMMON_INPUT).value == 0)
        significant = ((low > 0) & real[:, forward]) | ((high < 0) & real[:, backward])
        significant &= self._rows.flag_values(pairs) & Flag.UNIDENTIFIABLE.value == 0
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
        with a significant coupling or a significant gain behind it; the other locked rows are flagged
        ``weak_evidence`` or ``no_map``. A pair that keeps step under a gain beyond doubt is locked whatever ``p_sync``.

        ``ratios`` is as in `infer`, whose value is the default. ``"scan"`` takes every ratio that the basis
        holds, and with neither it is 1:1 for each pair that has that term.
        In a network, terms that hold a third phase are taken to average out.
        """
        choice = self._estimates.settings.ratios if ratios is None else ratios
        models = pair_models(self._basis, self._names, None if choice == "scan" else choice)
        if choice is None:
            models = [model for model in models if model.resonance.ratio == "1:1"]
        count, seed = whole("samples", samples, most=MAX_DRAWS), whole("seed", seed, or_zero=True)
        table, flags = sync_table(
            models, self._names, self._rows.times, self._rows.results, count, seed, self._estimates.locking_evidence
        )
        warn_of(describe(flags))
        return table

    def gains(self, alpha: float = 0.05) -> pd.DataFrame:
        """Who follows whom among oscillators that are locked, and whose strengths the data therefore cannot give.

        Columns: time, source, target, ratio, gain, low, high (1/s), p_value, significant, flags.

        ``gain`` is the rate at which the target closes a deviation of the phase difference from its resting value. A
        leader's is 0. For dφ₂/dt = ω₂ + ε sin(φ₁ − φ₂) it is √(ε² − Δω²). ``p_value`` tests for a gain above 0. In a
        cluster it is the direct pull, beside that of the other members.

        Under ``auto`` a gain is pooled over the stretch in which it does not change, and under the published rules each
        window has its own. ``ratio`` reads as in `sync`. A pair that does not keep step is flagged ``unlocked``, and
        two sensors of one oscillator ``copy`` or ``no_gain``.

        Examples
        --------
        >>> import numpy as np
        >>> from phasebench.inference import infer
        >>> noise, phases = np.random.default_rng(1).normal(scale=0.02, size=(30_000, 2)), np.zeros((30_001, 2))
        >>> for n, (a, b) in enumerate(phases[:-1]):
        ...     phases[n + 1] = phases[n] + np.array([6.0, 6.3 + 0.5 * np.sin(a - b)]) / 20 + noise[n]
        >>> import warnings
        >>> with warnings.catch_warnings(action="ignore"):  # The strengths of a locked pair are flagged.
        ...     gains = infer(phases, fs=20).gains()
        >>> gains.groupby("target").gain.mean().abs().round(1).to_dict()
        {'1': 0.0, '2': 0.4}
        """
        if (gains := self._estimates.gains) is None:
            raise InputError("a stream does not keep the phases that gains need; pass the record to infer")
        columns, flags = gains.columns()
        shuffled = np.reshape([self._estimates.shuffled(*pair) for pair in gains.pairs], flags.shape[::-1]).T
        flags |= Flag.EVOKED.value * ((columns["p_value"] <= share("alpha", alpha)) & (shuffled > alpha))
        of_links = np.reshape([self._estimates.flags_of(*pair) for pair in gains.pairs], flags.shape[::-1]).T
        flags |= of_links.astype(int) & Flag.COMMON_INPUT.value * np.isfinite(columns["gain"])
        columns["p_value"] = np.maximum(columns["p_value"], shuffled)
        keys = {name: [self._names[pair[k]] for pair in gains.pairs] for k, name in enumerate(("source", "target"))}
        return self._table(keys, None, None, flags, **columns, significant=columns["p_value"] <= alpha)

    def response(self, source: str, target: str, time: float | None = None, points: int = 32) -> pd.DataFrame:
        """The phase response curve of ``target``. Columns: time, phase, response, low, high, forcing, explained, flags.

        For a drive that was given as pulses, ``response`` is the advance in radians that one pulse makes if it comes at
        that ``phase`` of the target. It is one curve for the whole record, or for the window nearest ``time``.

        For any other source, the coupling function of each window is split into ``response`` (rad/s, at that phase of
        the target) times ``forcing`` (at that phase of the source, with a mean of 0 and a mean square of 1). If the
        product leaves over a fifth of it not ``explained``, there is no curve, and the flag is ``no_factors``. Nor
        is there one for a target that is seen only once a cycle, which is flagged ``per_cycle``.
        """
        link = self._link(str(source), str(target))
        (first, *more), place = link
        if more or link not in self._basis.links:
            raise InputError(f"a response curve needs one source, with terms in the basis, and {source!r} is not that")
        count, rows = whole("points", points), self._rows_at(time, 2, points)
        keys, trace = {"phase": phase_grid(1, count)[:, 0]}, self._estimates.trace
        if trace and (drive := self._estimates.experiment.drives.get(self._names[first])) and drive.is_pulsed:
            pulses = drive.times
            within = (
                pulses
                if time is None
                else pulses[np.abs(pulses - self._rows.times[rows[0]]) <= self._estimates.window / 2]
            )
            columns, flags = pulsed(trace, within, place, keys["phase"])
            table = self._table(keys, None, rows[:1], flags, **columns)
            return table.assign(time=self._rows.times[rows].mean())
        members = self._basis.links[link]
        design = design_matrix([self._basis.terms[i] for i in members], [place, first], phase_grid(2, count))
        means, covariances = self._rows.block(members)
        curves = [factored(design, means[row], covariances[row], count) for row in rows]
        flags = (
            np.array([curve_flags for _, curve_flags in curves])
            | self._estimates.links.flags[rows, list(self._basis.links).index(link), None]
        )
        unseen = flags & Flag.PER_CYCLE.value > 0
        columns = {name: np.where(unseen, np.nan, [curve[name] for curve, _ in curves]) for name in curves[0][0]}
        return self._table(keys, [[place]], rows, flags, **columns)

    def return_map(self, a: str, b: str, time: float, ratio: str = "1:1", points: int = 200) -> pd.DataFrame:
        """The map M(ψ) of the window nearest ``time``, at the posterior mean. Columns: psi, next_psi (rad).

        The pair is locked if ``next_psi - psi`` crosses zero. ψ counts from the earlier column's oscillator.
        """
        (model,) = pair_models(self._basis, self._names, {(a, b): [ratio]})
        return map_table(model, self._rows.results[self._nearest(time)], whole("points", points, most=MAX_DRAWS))

    def coupling_function(self, source: str, target: str, time: float | None = None, points: int = 32) -> pd.DataFrame:
        """What ``source`` adds to the phase velocity of ``target``, on a grid of ``points`` phases an axis.

        Columns: time, one for each phase involved (``p1``, ``p2``; rad), value, sd (rad/s), flags.
        With ``time``, only the window nearest to it. A joint source reads ``"2+4"``.
        """
        link = self._link(str(source), str(target))
        involved = sorted([*link[0], link[1]])
        rows = self._rows_at(time, len(involved), points)
        grid = phase_grid(len(involved), int(points))
        keys = {f"p{i + 1}": grid[:, axis] for axis, i in enumerate(involved)}
        if (left_out := self._estimates.chosen.left_out) and link not in self._basis.links:
            precision = left_out.precision[left_out.place(link[0][0], link[1])]
            zero = np.zeros(len(rows) * len(grid))
            return self._table(
                keys, [[link[1]]], rows, value=zero, sd=zero + np.sqrt(np.linalg.inv(precision).trace() / 2)
            )
        members = self._basis.links[link]
        design = design_matrix([self._basis.terms[i] for i in members], involved, grid)
        mean, covariance = self._rows.block(members)
        variance = np.array([((design @ covariance[row]) * design).sum(axis=1) for row in rows])
        return self._table(keys, [[link[1]]], rows, value=mean[rows] @ design.T, sd=np.sqrt(np.maximum(variance, 0)))

    def scenario(self) -> dict[str, Any]:
        """The fitted model as plain data, which `phasebench.simulators.simulate` takes and YAML or JSON can store.

        It holds each coefficient's course in time, the noise, the drives, the trials, and how each oscillator was
        observed. A simulation of it has phases, signals or events like those that were fitted, under the same names.

        Examples
        --------
        >>> from phasebench.inference import infer
        >>> from phasebench.simulators import simulate
        >>> record = simulate("stationary")
        >>> twin = simulate(infer(record.phases, record.fs).scenario(), seed=1)
        >>> infer(twin.phases, twin.fs).coupling().groupby("source").strength.mean().round(1).tolist()
        [0.5, 0.3]
        """
        scenario = scenario_of(self._estimates)
        warn_of(scenario_doubts(self._estimates))
        return scenario

    def _without_drivers(self, table: pd.DataFrame, *columns: str) -> pd.DataFrame:
        if not self._drivers:
            return table
        drivers = [self._names[i] for i in self._drivers]
        return table.loc[~table[list(columns)].isin(drivers).any(axis=1)].reset_index(drop=True)

    def _named(self, indices: Integers) -> list[str]:
        return [self._names[i] for i in indices]

    def _ends(self, links: Sequence[Link]) -> dict[str, list[str]]:
        sources = [self._source_name(sources) for sources, _ in links]
        return {"source": sources, "target": [self._names[target] for _, target in links]}

    def _source_name(self, sources: Sequence[int]) -> str:
        return "+".join(self._names[i] for i in sources)

    def _link(self, source: str, target: str) -> Link:
        named = {(self._source_name(link[0]), self._names[link[1]]): link for link in self._basis.links}
        if (
            (source, target) not in named
            and (left_out := self._estimates.chosen.left_out)
            and {source, target} <= set(self._names)
        ):
            first, second = self._names.index(source), self._names.index(target)
            if left_out.place(first, second) is not None:
                return (first,), second
        if (source, target) not in named:
            known = ", ".join(" → ".join(pair) for pair in named) or "none"
            raise InputError(f"the basis has no coupling {source} → {target}; it has {known}")
        return named[source, target]

    def _rows_at(self, time: float | None, axes: int, points: int) -> list[int]:
        """All, or the one nearest ``time``, for a function of so many ``points`` along each of its ``axes``."""
        rows = list(range(len(self._rows.times))) if time is None else [self._nearest(time)]
        if max(len(rows), 1) * whole("points", points) ** axes > MAX_FUNCTION_ROWS:
            raise InputError(f"that is over {MAX_FUNCTION_ROWS:,} rows; give a time or fewer points")
        return rows

    def _nearest(self, time: float) -> int:
        distance = np.abs(self._rows.times - positive("time", time, or_zero=True))
        if not (distance <= max(self._estimates.window, self._estimates.settings.step or 0) / 2 + 1e-9).any():
            raise InputError(f"no window of this fit holds the time {time:g} s")
        return int(distance.argmin())

    def _table(
        self,
        keys: dict[str, Any],
        owners: Sequence[Iterable[int]] | None,
        rows: list[int] | None = None,
        more: Any = 0,
        /,
        **values: Any,
    ) -> pd.DataFrame:
        """One row for each window and key, from values of shape (windows, keys).

        Keys take the flags of their owners, if they have any, and ``more`` of their own.
        """
        chosen = slice(None) if rows is None else rows
        times = self._rows.times[chosen]
        width = len(next(iter(keys.values()))) if keys else 1
        columns = {"time": np.repeat(times, width)}
        for name, labels in keys.items():
            kind = float if isinstance(labels, np.ndarray) else object
            columns[name] = np.tile(np.array(labels, dtype=kind), len(times))
        columns |= {name: np.ravel(value) for name, value in values.items()}
        flags = more if owners is None else self._rows.flag_values(owners)[chosen] | more
        return pd.DataFrame(columns | {"flags": _flag_texts(np.broadcast_to(flags, (len(times), width)))})


def _flag_texts(flags: np.ndarray) -> np.ndarray:
    bits, which = np.unique(flags, return_inverse=True)
    return np.array([Flag(value).text for value in bits.tolist()], dtype=object)[which.ravel()]

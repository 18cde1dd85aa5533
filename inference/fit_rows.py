"""What a fit holds, and how its tables are laid out."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, reduce
from operator import or_
from typing import Any

import numpy as np
import pandas as pd

from .arrays import Floats, Integers
from .checks import InputError, positive, whole
from .flags import Flag
from .gains.tables import Gains
from .measures.links import Tested, tested
from .measures.posteriors import Rows
from .measures.steady import LeftOut
from .model.basis import Link
from .model.ratios import Resonance, resonances
from .settings import Settings
from .sync.tables import Evidence
from .trace import Trace
from .trackers import is_tracker

MAX_FUNCTION_ROWS = 20_000_000


@dataclass(frozen=True)
class Kept:
    """What a fit knows of its data beside the posteriors. A stream's knows none of it.

    ``pulses`` are the times of the drives that act in pulses, and ``unseen`` the links that the data cannot show. For
    trials, ``shuffled`` holds the p-value of each window and link against shuffled ones. With drives, ``too_slow``
    marks those that cannot be tested.
    """

    trace: Trace | None = None
    pulses: Mapping[int, Floats] = field(default_factory=dict)
    unseen: Collection[Link] = ()
    shuffled: Floats | None = None
    too_slow: np.ndarray | None = None


class FitRows:
    def __init__(
        self,
        names: tuple[str, ...],
        note: str,
        settings: Settings,
        rows: Rows,
        left_out: LeftOut | None = None,
        kept: Kept | None = None,
    ) -> None:
        self._left_out, self._kept = left_out, kept or Kept()
        self._names, self._note, self._settings, self._window = names, note, settings, settings.length / settings.fs
        self._times, self._starts, self._all = rows.times, rows.starts, rows.posteriors
        self._basis, self._results = rows.posteriors.basis, rows.results
        # Only an experiment's flags need the p-values, which take time.
        is_plain = self._kept.shuffled is None and not (self._kept.unseen or settings.drivers)
        self._flags = [
            reduce(or_, {*result.flags, *map(Flag, set(of_links))})
            for result, of_links in zip(
                rows.results, (self._all.link_flags if is_plain else self._tested.flags).tolist(), strict=True
            )
        ]

    @cached_property
    def _tested(self) -> Tested:
        return tested(self._all, self._kept.shuffled, self._kept.too_slow, self._kept.unseen)

    @cached_property
    def _gains(self) -> Gains | None:
        """Trials have one gain, which stands in every row."""
        if (trace := self._kept.trace) is None:
            return None
        rates, absent = np.abs(self._rates), self._settings.absent_links(self._names)
        absent |= {link for (a,), b in self._kept.unseen for link in (((a,), b), ((b,), a))}
        ratios = resonances(self._settings.ratios or (), self._names)
        rows = self._times, self._window
        if self._kept.shuffled is not None:
            rows = np.zeros(len(self._times)) + len(trace.phases) / trace.fs / 2, len(trace.phases) / trace.fs
        pooled = is_tracker(self._settings.propagation) and self._kept.shuffled is None
        slowest = max(float(np.nan_to_num(pd.DataFrame(rates).median().min())), 1e-9)
        return Gains(trace, *rows, slowest, ratios, absent, pooled)

    @property
    def _rates(self) -> Floats:
        """The mean velocities in rad/s, shape (windows, oscillators), with those of the drives."""
        return np.reshape([result.mean_velocity for result in self._results], (-1, len(self._names)))

    @property
    def _is_empty(self) -> bool:
        """Whether no window gave an estimate. A drive has its rate in any case."""
        return bool(np.isnan(self._all.mean[:, ~np.isin(self._basis.equation, self._settings.drivers)]).all())

    def _shuffled(self, source: int, target: int) -> Floats:
        """The p-value of a link against shuffled trials in each window, and 0 if there are no trials."""
        if self._kept.shuffled is None:
            return np.zeros(len(self._times))
        places = [k for k, link in enumerate(self._basis.links) if link == ((source,), target)]
        return self._kept.shuffled[:, places].min(axis=1, initial=1)

    def _evidence(self, row: int, at: Resonance) -> Evidence:
        """What speaks for or against the locking of a pair in one window, beside its terms."""
        restoring = self._gains.restoring(row, at) if self._gains else (np.nan, False, Flag(0))
        shuffled = min(self._shuffled(at.a, at.b)[row], self._shuffled(at.b, at.a)[row])
        if {((at.a,), at.b), ((at.b,), at.a)} & set(self._kept.unseen):
            restoring = np.nan, False, Flag.ONE_CHANNEL
        return Evidence(*restoring, shuffled, bool({at.a, at.b} & set(self._settings.drivers)))

    def _without_drivers(self, table: pd.DataFrame, *columns: str) -> pd.DataFrame:
        if not self._settings.drivers:
            return table
        drivers = [self._names[i] for i in self._settings.drivers]
        return table.loc[~table[list(columns)].isin(drivers).any(axis=1)].reset_index(drop=True)

    def _named(self, indices: Integers) -> list[str]:
        return [self._names[i] for i in indices]

    def _source_name(self, sources: Sequence[int]) -> str:
        return "+".join(self._names[i] for i in sources)

    def _link(self, source: str, target: str) -> Link:
        named = {(self._source_name(link[0]), self._names[link[1]]): link for link in self._basis.links}
        if (source, target) not in named and self._left_out and {source, target} <= set(self._names):
            first, second = self._names.index(source), self._names.index(target)
            if self._left_out.place(first, second) is not None:
                return (first,), second
        if (source, target) not in named:
            known = ", ".join(" → ".join(pair) for pair in named) or "none"
            raise InputError(f"the basis has no coupling {source} → {target}; it has {known}")
        return named[source, target]

    def _rows_at(self, time: float | None, axes: int, points: int) -> list[int]:
        """All, or the one nearest ``time``, for a function of so many ``points`` along each of its ``axes``."""
        rows = list(range(len(self._times))) if time is None else [self._nearest(time)]
        if max(len(rows), 1) * whole("points", points) ** axes > MAX_FUNCTION_ROWS:
            raise InputError(f"that is over {MAX_FUNCTION_ROWS:,} rows; give a time or fewer points")
        return rows

    def _nearest(self, time: float) -> int:
        distance = np.abs(self._times - positive("time", time, or_zero=True))
        if not (distance <= max(self._window, self._settings.step or 0) / 2 + 1e-9).any():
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
        times = self._times[chosen]
        width = len(next(iter(keys.values()))) if keys else 1
        columns = {"time": np.repeat(times, width)}
        for name, labels in keys.items():
            kind = float if isinstance(labels, np.ndarray) else object
            columns[name] = np.tile(np.array(labels, dtype=kind), len(times))
        columns |= {name: np.ravel(value) for name, value in values.items()}
        flags = more if owners is None else self._all.flag_values(owners)[chosen] | more
        bits, which = np.unique(np.broadcast_to(flags, (len(times), width)), return_inverse=True)
        texts = np.array([Flag(value).text for value in bits.tolist()], dtype=object)
        return pd.DataFrame(columns | {"flags": texts[which.ravel()]})

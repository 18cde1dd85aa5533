"""One verdict for each pair, from the tests of the whole record. Every finding on that pair is a wording of it."""

from dataclasses import dataclass
from typing import Any

import pandas as pd
from scipy.special import bdtrc

from ..inference.conclude.link_test import in_any_window
from ..inference.conclude.locking.tables import WEAK_EVIDENCE
from ..inference.show.reading import doubted, established
from .analysed import Analysed, sound

Way = tuple[str, str]
"""A source and its target."""


@dataclass(frozen=True)
class Verdict:
    """``coupled`` are the ways that the test of a link establishes, and ``following`` those that a gain does.

    The pair is ``held`` if more windows than chance allows are locked by a significant force. ``leading`` are the ways
    that the direction index shows, of which there are two if it changes over time.
    """

    a: str
    b: str
    coupled: frozenset[Way]
    following: frozenset[Way]
    leading: frozenset[Way]
    held: bool
    is_copy: bool

    @property
    def ways(self) -> tuple[Way, Way]:
        return (self.a, self.b), (self.b, self.a)

    @property
    def acting(self) -> frozenset[Way]:
        return self.coupled | self.following


class Verdicts:
    def __init__(self, analysed: Analysed) -> None:
        tables, self._analysed = analysed.tables, analysed
        links = tables["links"][established(tables["links"])]
        self._coupled = set(zip(links["source"], links["target"], strict=True))
        self._gains, self._sync = _rows(tables["gains"], "source", "target"), _rows(tables.get("sync"), "a", "b")
        # Each test of a gain has one side, so at half the level it agrees with the interval that is quoted.
        tests = sum(rows["gain"].notna().any() for rows in self._gains.values())
        self.gain_level = analysed.tests.alpha / max(tests, 2)

    def of(self, first: str, second: str) -> Verdict:
        a, b = sorted((first, second), key=self._analysed.fit.oscillators.index)
        ways = (a, b), (b, a)
        held = [
            rows[rows["ratio"] != ""] for rows in map(self._gains.get, ways) if rows is not None and keeps_step(rows)
        ]
        if any(rows["flags"].str.contains("copy").mean() > 0.5 for rows in held):
            return Verdict(a, b, frozenset(), frozenset(), frozenset(), held=False, is_copy=True)
        coupled, following = frozenset(self._coupled.intersection(ways)), frozenset(filter(self._follows, ways))
        # The index compares strengths. It is not set against a gain that points the other way alone.
        leading = frozenset(way for way in coupled if self._leads(way) and following != {way[::-1]})
        return Verdict(a, b, coupled, following, leading, self._is_held((a, b), bool(coupled | following)), False)

    def _follows(self, way: Way) -> bool:
        """A free pair too keeps step for a while, and a stretch that was picked for that seems to have a gain."""
        if (rows := self._gains.get(way)) is None or not keeps_step(rows):
            return False
        return bool(in_any_window(rows["p_value"][~doubted(rows)].to_numpy()) <= self.gain_level)

    def _leads(self, way: Way) -> bool:
        """Each side of a 95% interval excludes the truth in 2.5% of windows by chance alone."""
        table, windows = self._analysed.tables["direction"], len(self._analysed.fit.times)
        rows = sound(self._analysed, table[table["a"].isin(way) & table["b"].isin(way)])
        count = int((rows["significant"] & ((rows["index"] > 0) == (rows["a"] == way[0]))).sum())
        # A single window among several may be the one that is spoiled.
        return count >= max(len(rows) / 5, min(windows, 2)) and bdtrc(count - 1, len(rows), 0.025) < 0.03

    def _is_held(self, pair: Way, acts: bool) -> bool:
        if (rows := self._sync.get(pair)) is None or not (count := int(rows["supported"].sum())):
            return False
        # Either the terms or the gains may support a row.
        return acts or bool(bdtrc(count - 1, len(rows), 2 * WEAK_EVIDENCE) <= self._analysed.tests.alpha)


def keeps_step(gains: pd.DataFrame) -> bool:
    """In at least a fifth of these rows."""
    return bool(5 * (gains["ratio"] != "").sum() >= len(gains))


def _rows(table: pd.DataFrame | None, *keys: str) -> dict[Any, pd.DataFrame]:
    return {} if table is None else dict(list(table.groupby(list(keys), sort=False)))

"""The strength, the p-value and the flags of every link, put together."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...common.arrays import Floats
from ..model.basis import Link
from ..model.flags import Flag
from ..model.tuning import Tuning
from ..observe.waves import LeftOut
from ..track.rows import Rows
from .calibration import LEVEL, Calibration
from .controls import Controls
from .link_test import controlled, discoveries, in_any_window, left_out_p_values, model_p_values, record_p_values
from .strength import Strength, shrunk_strength, slow_terms, strength

USUAL_FDR = 0.01
DOUBTS = Flag.CROSSTALK | Flag.COMMON_INPUT | Flag.ONE_SIDEBAND
"""The whole record has each of these if most of its significant windows do."""
REASONS = Flag.EVOKED | Flag.PER_CYCLE | Flag.APPARENT
"""It has each of these if any window does."""
SLOW_COLUMNS = ("slow_strength", "slow_low", "slow_high")


@dataclass(frozen=True)
class Links:
    """Arrays have the shape (rows, links). Each is computed on first use, since the tests take time.

    The tests are of the ``rows`` that were tracked, and the strengths of the ``whole`` ones, which may hold more terms.
    """

    rows: Rows
    whole: Rows
    controls: Controls
    calibrations: Mapping[Link, Calibration]
    tuning: Tuning

    @cached_property
    def p_values(self) -> Floats:
        return np.maximum(controlled(self._model_p_values, self.controls), self._record[1])

    @cached_property
    def strengths(self) -> Strength:
        return self._as_tested(self._model_strengths)

    @cached_property
    def slow_strengths(self) -> Strength:
        """Of the terms that turn slowly, which are the same for every definition of the phase.

        It is NaN unless one of them was tracked. Among the faint harmonics of a form, some are always near a resonance.
        """
        tracked, links = slow_terms(self.rows), self.rows.basis.links.values()
        has_any = np.reshape([tracked[:, members].any(axis=1) for members in links], (len(links), len(tracked))).T
        slow = self.whole.of_links(self._measure, len(Strength._fields), slow_terms(self.whole))
        return self._as_tested(Strength(*np.where(has_any, slow, np.nan)))

    @cached_property
    def flags(self) -> np.ndarray:
        """As bits."""
        controls, place = self.controls, self.rows.link_places
        flags = np.zeros((len(self.rows.times), len(place)), int)
        for row, result in enumerate(self.rows.results):
            for link, doubt in result.doubts.items():
                for flag, size in doubt.items():
                    if size == np.inf or not self._model_strengths.low[row, place[link]] > size:
                        flags[row, place[link]] |= flag.value
        if np.any(overrules := np.greater(controls.shuffled, LEVEL)):
            flags |= Flag.EVOKED.value * (overrules & (self._model_p_values <= LEVEL))
        if np.any(overrules := self._record[1] > LEVEL):
            flags |= Flag.OWN_RHYTHM.value * (overrules & self._would_count(self._model_p_values))
        flags |= Flag.COMMON_INPUT.value * controls.common_input | Flag.UNIDENTIFIABLE.value * controls.too_slow
        return np.where(controls.unseen, Flag.ONE_CHANNEL.value, flags)

    def columns(self, left_out: LeftOut | None) -> tuple[list[Link], np.ndarray, dict[str, Floats]]:
        """The links in the order of their table, their flags, and each column.

        A link that was left out has a strength of 0, and the upper limit and the p-value of the whole record.
        """
        rows, links, strengths = self.rows, list(self.rows.basis.links), self.strengths
        columns = {"strength": strengths.norm, "low": strengths.low, "high": strengths.high}
        columns |= {"noise_floor": strengths.floor, "p_value": self.p_values}
        slow = self.slow_strengths
        columns |= dict(zip(SLOW_COLUMNS, (slow.norm, slow.low, slow.high), strict=True))
        if not left_out:
            return links, self.flags, columns
        variances = 1 / np.linalg.eigvalsh(left_out.precision)
        more = {
            "high": np.linalg.norm(left_out.mean, axis=1) + 1.96 * np.sqrt(variances[:, 0]),
            "noise_floor": np.sqrt(variances.sum(axis=1)),
            "p_value": left_out_p_values(left_out, rows, self.tuning),
            **dict.fromkeys(SLOW_COLUMNS, np.nan),
        }
        alone = [(source,) for source in range(rows.basis.size)]  # Shared, since there may be a million links.
        links += zip(map(alone.__getitem__, left_out.sources), left_out.targets.tolist(), strict=True)
        order = sorted(range(len(links)), key=lambda k: (len(links[k][0]), links[k]))
        known = np.where(np.isnan(rows.mean[:, rows.basis.constants]), np.nan, 1)[:, left_out.targets]
        columns = {name: np.hstack([values, known * more.get(name, 0)])[:, order] for name, values in columns.items()}
        return [links[k] for k in order], np.pad(self.flags, ((0, 0), (0, len(left_out))))[:, order], columns

    def of_record(self, left_out: LeftOut | None) -> tuple[list[Link], np.ndarray, Floats]:
        """The links in the order of `columns`, with the flags and the p-value of each over the whole record."""
        links, flags, columns = self.columns(left_out)
        windows, p_values = columns["p_value"], in_any_window(columns["p_value"])
        modelled = [k for k, link in enumerate(links) if link in self.rows.basis.links]
        of_model, least = self._record
        p_values[modelled] = np.maximum(of_model, least)

        anywhere = np.bitwise_or.reduce(flags | self.rows.flag_values([[target] for _, target in links]), axis=0)
        bits = np.where(np.isnan(p_values), anywhere, anywhere & REASONS.value)
        bits[modelled] |= Flag.OWN_RHYTHM.value * (self._would_count(of_model) & (p_values[modelled] > LEVEL))
        counted = np.where((windows <= LEVEL).any(axis=0), windows <= LEVEL, np.isfinite(windows))
        for flag in DOUBTS:
            bits |= flag.value * (2 * (counted & (flags & flag.value > 0)).sum(axis=0) > counted.sum(axis=0))
        if not isinstance(self.controls.shuffled, np.ndarray):  # Shuffled trials are a calibration of their own.
            calibrated = {link for link, calibration in self.calibrations.items() if not calibration.is_too_regular}
            bits |= Flag.UNCALIBRATED.value * (np.isfinite(p_values) & [link not in calibrated for link in links])
        return links, bits, p_values

    def _as_tested(self, strengths: Strength) -> Strength:
        """An interval holds every value that a test does not reject, and so it reaches 0 where there is no link."""
        tested = strengths._replace(low=strengths.low * ~(self.p_values > LEVEL))
        return Strength(*np.where(self.controls.unseen, np.nan, tested))

    def _would_count(self, p_values: Floats) -> np.ndarray:
        """At the usual levels. Some of a network's many links pass 5% by chance, and those call for no warning."""
        return discoveries(p_values, self.rows.basis.size, LEVEL, USUAL_FDR)[1]

    @cached_property
    def _record(self) -> tuple[Floats, Floats]:
        return record_p_values(
            controlled(self._model_p_values, self.controls), self.rows, self.calibrations, self.tuning
        )

    @cached_property
    def _model_p_values(self) -> Floats:
        return model_p_values(self.rows, self.calibrations, self.tuning)

    @cached_property
    def _model_strengths(self) -> Strength:
        return Strength(*self.whole.of_links(self._measure, len(Strength._fields)))

    def _measure(self, mean: Floats, covariance: Floats) -> Strength:
        is_shrunk = self.rows.alone is not None
        return shrunk_strength(mean, covariance, self.tuning.hidden_share) if is_shrunk else strength(mean, covariance)

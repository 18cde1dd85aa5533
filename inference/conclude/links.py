"""The strength, the p-value and the flags of every link, put together."""

from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from ...common.arrays import Floats
from ..model.basis import Link
from ..model.flags import Flag
from ..model.tuning import Tuning
from ..observe.waves import LeftOut
from ..track.rows import Rows
from .controls import Controls
from .link_test import controlled, left_out_p_values, model_p_values
from .strength import Strength, shrunk_strength, strength

LEVEL = 0.05
"""Of the tests with which the 95% limits and the flags agree."""


@dataclass(frozen=True)
class Links:
    """Arrays have the shape (rows, links). Each is computed on first use, since the tests take time."""

    rows: Rows
    controls: Controls
    tuning: Tuning

    @cached_property
    def p_values(self) -> Floats:
        return controlled(self._model_p_values, self.controls)

    @cached_property
    def strengths(self) -> Strength:
        """An interval holds every value that a test does not reject, and so it reaches 0 where there is no link."""
        strengths = self._model_strengths._replace(low=self._model_strengths.low * ~(self.p_values > LEVEL))
        return Strength(*np.where(self.controls.unseen, np.nan, strengths))

    @cached_property
    def flags(self) -> np.ndarray:
        """As bits."""
        controls, place = self.controls, {link: k for k, link in enumerate(self.rows.basis.links)}
        flags = np.zeros((len(self.rows.times), len(place)), int)
        for row, result in enumerate(self.rows.results):
            for link, doubt in result.doubts.items():
                for flag, size in doubt.items():
                    if size == np.inf or not self._model_strengths.low[row, place[link]] > size:
                        flags[row, place[link]] |= flag.value
        if np.any(is_evoked := np.greater(controls.shuffled, LEVEL)):
            flags |= Flag.EVOKED.value * (is_evoked & (self._model_p_values <= LEVEL))
        flags |= Flag.COMMON_INPUT.value * controls.common_input | Flag.UNIDENTIFIABLE.value * controls.too_slow
        return np.where(controls.unseen, Flag.ONE_CHANNEL.value, flags)

    def columns(self, left_out: LeftOut | None) -> tuple[list[Link], np.ndarray, dict[str, Floats]]:
        """The links in the order of their table, their flags, and each column.

        A link that was left out has a strength of 0, and the upper limit and the p-value of the whole record.
        """
        rows, links, strengths = self.rows, list(self.rows.basis.links), self.strengths
        columns = {"strength": strengths.norm, "low": strengths.low, "high": strengths.high}
        columns |= {"noise_floor": strengths.floor, "p_value": self.p_values}
        if not left_out:
            return links, self.flags, columns
        variances = 1 / np.linalg.eigvalsh(left_out.precision)
        more = {
            "high": np.linalg.norm(left_out.mean, axis=1) + 1.96 * np.sqrt(variances[:, 0]),
            "noise_floor": np.sqrt(variances.sum(axis=1)),
            "p_value": left_out_p_values(left_out, rows, self.tuning),
        }
        alone = [(source,) for source in range(rows.basis.size)]  # Shared, since there may be a million links.
        links += zip(map(alone.__getitem__, left_out.sources), left_out.targets.tolist(), strict=True)
        order = sorted(range(len(links)), key=lambda k: (len(links[k][0]), links[k]))
        known = np.where(np.isnan(rows.mean[:, rows.basis.constants]), np.nan, 1)[:, left_out.targets]
        columns = {name: np.hstack([values, known * more.get(name, 0)])[:, order] for name, values in columns.items()}
        return [links[k] for k in order], np.pad(self.flags, ((0, 0), (0, len(left_out))))[:, order], columns

    @cached_property
    def _model_p_values(self) -> Floats:
        return model_p_values(self.rows, self.tuning)

    @cached_property
    def _model_strengths(self) -> Strength:
        measure = strength if self.rows.alone is None else partial(shrunk_strength, hidden=self.tuning.hidden_share)
        return Strength(*self.rows.of_links(measure, len(Strength._fields)))

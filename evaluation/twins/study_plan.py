"""What `plan` returns."""

from collections.abc import Iterator, Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ... import __version__
from ...common.notebook import summary_html
from ...common.page import number
from ...common.units import rate_text, time_text, time_unit

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from .planning import Planned

CAPTION = (
    "Power, with its 95% interval, and the width of the strength's interval. The curves are fitted to all the twins, "
    "and the dots are the shares of those that showed the link."
)
NOTE = (
    "Power is of the test over the whole record. A group has the link if more of its subjects show it than chance "
    "would give. The width is of a window's strength for one record, and of the mean strength for a group."
)


class StudyPlan:
    """How long to record, and how many subjects. Made by `plan`; its constructor is not public."""

    def __init__(self, planned: "Planned", lengths: Sequence[float], subjects: Sequence[int]) -> None:
        self._planned, self._lengths, self._subjects = planned, lengths, subjects

    def __repr__(self) -> str:
        return f"<StudyPlan for {self._link}: {self.length:.3g} s for a power of {self._planned.question.power:.0%}>"

    def _repr_html_(self) -> str:
        return summary_html(
            f"Plan for {self._link}", self.findings, [self.table], "See .table, .plot() and .paragraph."
        )

    @property
    def length(self) -> float:
        """The seconds that one record needs for the wanted power, or infinity if no length that was tried will do."""
        return float(self._planned.needed[0])

    @property
    def table(self) -> pd.DataFrame:
        """Columns: length (s), subjects, power, power_low, power_high, width (rad/s).

        ``width`` is that of the 95% interval of a window's strength for one subject, and of the mean strength for more.
        """
        return self._planned.table(self._lengths, self._subjects)

    @property
    def findings(self) -> list[str]:
        """The sentences that open the report."""
        return list(self._sentences())

    @property
    def paragraph(self) -> str:
        """For a methods section or a proposal."""
        planned = self._planned
        return (
            f"The length of the recordings was planned by simulation with phasebench {__version__}. We simulated "
            f"{len(planned.tried)} records of several lengths from {self._model}. Each was analysed by dynamical "
            "Bayesian inference (Duggento et al., Phys. Rev. E 86, 061126, 2012), and the link was tested over the "
            f"whole record at a level of {planned.question.level:.2g}. {self.findings[0]}"
        )

    def plot(self) -> "Figure":
        """Draw the power and the width against the length, with a curve for each size of group."""
        from ...common.canvas import style  # The plotting library is slow to import.
        from .figures import plan_curves

        with style():
            return plan_curves(self._planned, self._lengths, self._subjects)

    def save(self, folder: str | PathLike[str]) -> Path:
        """Write the tables, ``manifest.json`` and ``report.html`` as the command does, and return the report's path."""
        from .page import save

        planned, table = self._planned, self.table
        rows = [
            [_time(length), f"{subjects:g}", f"{power:.0%} ({100 * low:.0f} to {100 * high:.0f})", number(width, 2)]
            for length, subjects, power, low, high, width in table.to_numpy()
        ]
        shown = [("Power and width", ["Length", "Subjects", "Power", "Width (rad/s)"], rows, NOTE)]
        length = self.length if self.length < np.inf else None
        settings = {"settings": vars(planned.question), "seed": planned.bench.seed, "length": length}
        page = {
            "title": f"Plan for {self._link}",
            "findings": self.findings,
            "shown": shown,
            "paragraph": self.paragraph,
        }
        tables = {"plan": table, "twins": planned.tried.drop(columns="size")}
        return save(Path(folder), "plan", tables, [(self.plot, CAPTION)], settings, **page)

    @property
    def _link(self) -> str:
        return " → ".join(self._planned.question.link)

    @property
    def _model(self) -> str:
        from .worlds import noise_in, rates_in

        scenario, question = self._planned.bench.scenario or {}, self._planned.question
        kinds = [str(sensor["kind"]) for sensor in scenario["sensors"]]
        seen = " and ".join(dict.fromkeys("signals" if kind in ("waveform", "spikes") else kind for kind in kinds))
        rates = " and ".join(rate_text(float(f"{rates_in(scenario)[name]:.3g}")) for name in question.link)
        form = "the pilot's coupling function" if question.keeps_form else "a sine of the phase difference"
        return (
            f"phase oscillators ({rates}, with a phase noise of {number(noise_in(scenario, question.link[1]), 2)} "
            f"rad²/s in the target) that were seen as {seen} and coupled by {form}"
        )

    def _sentences(self) -> Iterator[str]:
        planned, question = self._planned, self._planned.question
        (length, low, high), link = planned.needed, f"a link {self._link} of {number(question.strength, 2)} rad/s"
        if np.isinf(length):
            yield f"Hardly any record of up to {_time(low)} shows {link}, so no length can be given."
        elif high <= planned.shortest:
            yield (
                f"Even {_time(length)}, the shortest that is planned, shows {link} with a power of "
                f"{question.power:.0%} or more."
            )
        else:
            yield (
                f"One record shows {link} with a power of {question.power:.0%} at a length of {_time(length)} (95% "
                f"interval {_time(low)} to {_time(high)})."
            )
        groups = {size: planned.needed_by(size) for size in self._subjects if size > 1 and length < np.inf}
        if listing := ", ".join(f"{_time(each)} each for {size}" for size, each in groups.items() if each < np.inf):
            alike = f"strengths that vary by {question.spread:.0%}" if question.spread else "the same strength in all"
            yield f"For that power, the test of a group needs {listing} subjects, with {alike}."
        if planned.errors:
            yield (
                f"{len(planned.errors)} of {len(planned.tried)} twins could not be analysed, and count against the "
                f"power. The first: {planned.errors[0]}"
            )
        if planned.tried["length"].max() > planned.longest:
            yield (
                f"Beyond {_time(planned.longest)}, a stronger link stood in for a longer record. That holds while "
                "nothing drifts."
            )
        yield f"The plan rests on {self._model}. Real recordings are less regular, so allow a margin."


def _time(seconds: float) -> str:
    size = time_unit(seconds)[1]
    return time_text(float(f"{seconds / size:.3g}") * size)

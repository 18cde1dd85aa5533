"""Power and the width of an interval against the length of a record and the size of a group."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import bdtrc, ndtri, stdtrit

from ...common.arrays import Floats
from ...common.units import time_unit
from .checking import rows_of
from .curve import PowerCurve, first_guess, limits, power_curve
from .series import Batch, Bench, Outcome
from .workflow import Runner, in_this_process
from .worlds import Ends, noise_in, rates_in

FEWEST_CYCLES = 20
"""Of the slowest oscillator. No shorter record is planned."""
MOST_CYCLES = {True: 4000, False: 800}
"""Of the fastest in a twin, by whether its data are phases. A longer record is stood in for by a stronger link."""
TRIED = np.array([1 / 8, 1 / 4, 1 / 2, 0.7, 1, 1.4, 2])
"""The lengths that are simulated, over the first guess."""
SCOUTS = 8
FEWEST_SUBJECTS = 4
"""With fewer, the pairings of subjects are too few for the test of a group."""
COLUMNS = ["length", "subjects", "power", "power_low", "power_high", "width"]


@dataclass(frozen=True)
class Question:
    """A link of that strength, and the p-value that it must reach. ``spread`` is that of the subjects' strengths."""

    link: Ends
    strength: float
    keeps_form: bool
    level: float
    power: float
    spread: float


@dataclass(frozen=True)
class Planned:
    """``tried`` has a row for each twin. ``shortest`` and ``longest`` bound what is simulated, in seconds."""

    bench: Bench
    question: Question
    curve: PowerCurve
    tried: pd.DataFrame
    errors: list[str]
    shortest: float
    longest: float

    @property
    def needed(self) -> Floats:
        """The length that one record needs, and its 95% limits. It is infinite if hardly any twin showed the link."""
        if self.tried["found"].sum() < 3:
            return np.array([np.inf, self.tried["length"].max(), np.inf])
        return np.maximum(self.curve.size_for(self.question.power) ** 2, self.shortest)

    def power(self, length: float, subjects: int) -> Floats:
        """With its 95% limits. A group has the link if more of its subjects show it than chance would give."""
        if subjects == 1:
            return limits(self.curve.power(length**0.5))
        sd, alpha = np.sqrt(np.log(1 + self.question.spread**2)), self.bench.replay.alpha
        strengths = np.exp(sd * ndtri((np.arange(15) + 0.5) / 15) - sd**2 / 2)
        chance = self.curve.power(strengths * length**0.5).mean(axis=1)
        enough = int(np.argmax(bdtrc(np.arange(subjects + 1), subjects, alpha) <= alpha))
        return limits(bdtrc(enough, subjects, chance))

    def needed_by(self, subjects: int) -> float:
        """The length of each record in a group."""
        lengths = np.geomspace(self.shortest, 2 * self.needed[0], 60).tolist()
        enough = (length for length in lengths if self.power(length, subjects)[0] >= self.question.power)
        return next(enough, np.inf)

    def width(self, length: float, subjects: int) -> float:
        """Of the 95% interval: that of a window's strength in one record, or that of a group's mean strength."""
        rows = self.tried.dropna(subset=["width", "bias"]).query("width > 0")
        if rows["length"].nunique() < 2:
            return np.nan
        if subjects == 1:
            medians = rows.groupby("length")["width"].median()
            return float(np.exp(np.polyval(np.polyfit(np.log(medians.index), np.log(medians), 1), np.log(length))))
        between_subjects = self.question.spread * self.question.strength
        variance = (rows["bias"] * rows["length"] ** 0.5).var() / length + between_subjects**2
        return float(2 * stdtrit(subjects - 1, 0.975) * np.sqrt(variance / subjects))

    def table(self, lengths: Sequence[float], subjects: Sequence[int]) -> pd.DataFrame:
        rows = [(length, n, *self.power(length, n), self.width(length, n)) for n in subjects for length in lengths]
        return pd.DataFrame(rows, columns=pd.Index(COLUMNS))


def planned(bench: Bench, question: Question, replicates: int | None, runner: Runner) -> Planned:
    """A few twins find the lengths at which the link starts to show, and the rest are spent about those."""
    scenario, (link, strength) = bench.scenario, (question.link, question.strength)
    assert scenario is not None
    rates, are_phases = (
        rates_in(scenario).values(),
        all(sensor.get("kind") == "phases" for sensor in scenario["sensors"]),
    )
    shortest = max(FEWEST_CYCLES / min(rates), bench.replay.options.window or 0)
    longest = max(MOST_CYCLES[are_phases] / max(rates), 2 * shortest)
    batch = Batch("length", 0, SCOUTS, [link], strength, question.keeps_form, shortest=shortest, longest=longest)
    guess = first_guess(noise_in(scenario, link[1])) / strength
    scouts = in_this_process(bench, [replace(batch, size=max(guess, shortest**0.5), level=question.level)])
    first = _fitted(bench, question, scouts, shortest, longest)
    centre = min(first.needed[0], 2 * first.tried["length"].max())
    lengths = np.maximum(max(centre, 2 * shortest) * TRIED, shortest)
    count = replicates or (30 if are_phases else 16)
    batches = [
        replace(batch, first=SCOUTS + k * count, count=count, size=rounded(length) ** 0.5)
        for k, length in reversed(list(enumerate(lengths.tolist())))
    ]
    return _fitted(bench, question, runner.run(bench, batches), shortest, longest)


def _fitted(bench: Bench, question: Question, outcomes: list[Outcome], shortest: float, longest: float) -> Planned:
    """A twin that could not be analysed has shown no link."""
    each: Any = pd.DataFrame(outcomes, columns=pd.Index(["number", "size"]))
    tried = each.merge(rows_of(outcomes)[["number", "p_value", "bias", "width"]], how="left")
    tried = tried.assign(length=(tried["size"] ** 2).round(9), found=tried["p_value"] <= question.level)
    tried[["bias", "width"]] = tried[["bias", "width"]].mul(np.sqrt(np.minimum(longest / tried["length"], 1)), axis=0)
    curve = power_curve(tried["size"], tried["p_value"], question.level)
    errors = [outcome["error"] for outcome in outcomes if outcome["error"]]
    return Planned(bench, question, curve, tried, errors, shortest, longest)


def rounded(value: float) -> float:
    return float(f"{value:.2g}")


def table_lengths(made: Planned) -> list[float]:
    """Round ones, about that which is needed."""
    centre = min(made.needed[0], made.tried["length"].max())
    unit = time_unit(centre)[1]
    lengths = (max(centre * factor, made.shortest) for factor in (1 / 8, 1 / 4, 1 / 2, 1, 2))
    return sorted({unit * rounded(length / unit) for length in lengths})

"""Whether a recording could be one of its twins: a Monte Carlo test of its most unusual measure."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from .measures import Measures

LEVEL = 0.05
FEWEST_TWINS = 19
"""With fewer, no p-value reaches the level."""
NOISE = "the intervals and the p-values, which assume a simpler noise"
WINDOWS = "single windows, which a few odd cycles or missed beats can sway"
MEANINGS = {
    "spread": ("the spread of the cycle lengths", "The cycles of {} vary {} in length", ("less", "more"), NOISE),
    "serial": (
        "the serial correlation of the cycle lengths",
        "Each cycle of {} is {} like the one before",
        ("less", "more"),
        NOISE,
    ),
    "bend": (
        "the curvature from one residual to the next",
        "After an unusual cycle of {} the next is {}, as in chaos,",
        ("longer", "shorter"),
        NOISE,
    ),
    "tails": ("the tails of the residuals", "The residuals of {} have {} tails", ("lighter", "heavier"), WINDOWS),
    "jumps": ("the tails of the single steps", "The phase of {} makes {} sudden jumps", ("fewer", "more"), WINDOWS),
    "slow": ("the slow part of the spectrum", "The residuals of {} hold {} slow change", ("less", "more"), NOISE),
    "fast": ("the fast part of the spectrum", "The residuals of {} hold {} fast change", ("less", "more"), NOISE),
    "line": (
        "the highest peak of the spectrum",
        "The residuals of {} hold a {} rhythm of their own",
        ("weaker", "stronger"),
        "the links, since a rhythm that the model lacks can pass for one",
    ),
    "wave": (
        "the strongest term that the model lacks",
        "The residuals of {} follow a term that the model lacks {} closely",
        ("less", "more"),
        "the strengths, which leave that term out; allow every link, or raise the order",
    ),
    "difference": (
        "the distribution of the phase difference",
        "The phase difference of {} is {} concentrated",
        ("less", "more"),
        "the verdict on locking and the slow terms of the coupling",
    ),
}
"""For each measure: its name, a sentence for a recording that is low or high in it, and what that puts in doubt."""


@dataclass(frozen=True)
class GoodnessOfFit:
    """``table`` has the columns measure, of, z, differs. ``twins`` holds their z, and ``bar`` the |z| to pass."""

    p_value: float
    table: pd.DataFrame
    twins: np.ndarray
    bar: float

    @property
    def fits(self) -> bool:
        return self.p_value > LEVEL

    def differences(self) -> list[str]:
        """A sentence for each thing that is put in doubt, the most unusual first."""
        rows, doubts = self.table[self.table["differs"]].sort_values("z", key=np.abs, ascending=False), {}
        for kind, label, z in rows[["measure", "of", "z"]].itertuples(index=False):
            _, sentence, ways, doubt = MEANINGS[kind]
            doubts.setdefault(doubt, []).append(f"{sentence.format(label, ways[z > 0])} than in the twins.")
        return [f"{' '.join(sentences[:3])} That puts in doubt {doubt}." for doubt, sentences in doubts.items()]


def goodness_of_fit(recording: Measures, twins: Sequence[Measures]) -> GoodnessOfFit | None:
    """Each record, the real one too, is set against all the others. So the level is exact if it is like its twins."""
    keys = [(kind, label) for kind in MEANINGS for label in recording.get(kind, ())]
    values = [[record.get(kind, {}).get(label, np.nan) for kind, label in keys] for record in (recording, *twins)]
    table = pd.DataFrame(values, dtype=float).replace([np.inf, -np.inf], np.nan)
    table = table.loc[:, table.iloc[0].notna() & (table.count() > FEWEST_TWINS)]
    if table.empty:
        return None
    each = table.to_numpy()
    others = (np.delete(each, k, axis=0) for k in range(len(each)))
    means, sds = np.stack([(np.nanmean(rest, 0), np.nanstd(rest, 0, ddof=1)) for rest in others], axis=1)
    z = np.nan_to_num((each - means) / sds.clip(1e-12))
    largest = np.abs(z).max(axis=1)
    bar = float(np.sort(largest[1:])[-int(LEVEL * len(largest) + 1e-9)])
    measures = pd.DataFrame([keys[int(k)] for k in table.columns], columns=pd.Index(["measure", "of"]))
    return GoodnessOfFit(
        float(np.mean(largest >= largest[0])), measures.assign(z=z[0], differs=np.abs(z[0]) > bar), z[1:], bar
    )

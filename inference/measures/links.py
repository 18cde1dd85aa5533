"""The columns of the table of links: those of the basis, and those that a large network's basis leaves out."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..flags import Flag
from ..model.basis import Link
from .posteriors import Posteriors
from .steady import LeftOut
from .strength import Strength


class Tested(NamedTuple):
    """Each has shape (windows, links)."""

    strengths: Strength
    p_values: Floats
    flags: np.ndarray


def tested(
    posteriors: Posteriors, shuffled: Floats | None, too_slow: np.ndarray | None, unseen: Collection[Link]
) -> Tested:
    """A link must also beat ``shuffled`` trials. One ``too_slow`` has no test, and one ``unseen`` no values."""
    strengths, p_values, flags = posteriors.reported, posteriors.p_values(), posteriors.link_flags
    if shuffled is not None:
        flags = flags | Flag.EVOKED.value * ((p_values <= 0.05) & (shuffled > 0.05))
        strengths, p_values = strengths._replace(low=strengths.low * (shuffled <= 0.05)), np.maximum(p_values, shuffled)
    if too_slow is not None:
        p_values, flags = np.where(too_slow, np.nan, p_values), flags | Flag.UNIDENTIFIABLE.value * too_slow
    if unseen:
        hidden = np.array([link in unseen for link in posteriors.basis.links])
        strengths, p_values = Strength(*np.where(hidden, np.nan, strengths)), np.where(hidden, np.nan, p_values)
        flags = np.where(hidden, Flag.ONE_CHANNEL.value, flags)
    return Tested(strengths, p_values, flags)


def link_columns(
    posteriors: Posteriors, tests: Tested, left_out: LeftOut | None
) -> tuple[list[Link], np.ndarray, dict[str, Floats]]:
    """The links in order, their own flags, and each column with shape (windows, links).

    A link that was left out has a strength of 0, and the upper limit and the p-value of its test over the whole record.
    """
    links, (found, p_values, flags) = list(posteriors.basis.links), tests
    columns = {"strength": found.norm, "low": found.low, "high": found.high, "noise_floor": found.floor}
    columns["p_value"] = p_values
    if not left_out:
        return links, flags, columns
    variances = 1 / np.linalg.eigvalsh(left_out.precision)
    more = {
        "high": np.linalg.norm(left_out.mean, axis=1) + 1.96 * np.sqrt(variances[:, 0]),
        "noise_floor": np.sqrt(variances.sum(axis=1)),
        "p_value": left_out.p_values(posteriors.timings),
    }
    alone = [(source,) for source in range(posteriors.basis.size)]
    links += zip(map(alone.__getitem__, left_out.sources), left_out.targets.tolist(), strict=True)
    order = sorted(range(len(links)), key=lambda k: (len(links[k][0]), links[k]))
    known = np.where(np.isnan(posteriors.mean[:, posteriors.basis.constants]), np.nan, 1)
    known = known[:, left_out.targets]
    columns = {name: np.hstack([own, known * more.get(name, 0)])[:, order] for name, own in columns.items()}
    return [links[k] for k in order], np.pad(flags, ((0, 0), (0, len(left_out))))[:, order], columns

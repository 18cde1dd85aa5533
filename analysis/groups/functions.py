"""The coupling functions of a group: their mean with its spread, and how alike they are."""

from itertools import combinations

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from ...common.arrays import Floats
from ...inference.conclude.function import phase_grid
from .sample import Sample
from .summary import POINTS

MEAN_COLUMNS = [
    "condition",
    "source",
    "target",
    "target_phase",
    "source_phase",
    "subjects",
    "mean",
    "sd",
    "low",
    "high",
]


def mean_functions(sample: Sample) -> pd.DataFrame:
    """In rad/s. ``sd`` is between subjects, and ``low`` and ``high`` are 95% limits of the mean."""
    tables, grid = [], phase_grid(2, POINTS)
    for link in sample.links:
        for condition in sample.conditions:
            if len(functions := sample.by_subject(sample.functions(link), condition)):
                mean, sd = functions.mean().to_numpy(), functions.std().to_numpy()
                half = stdtrit(len(functions) - 1, 0.975) * sd / np.sqrt(len(functions))
                columns = (condition, *link, *grid.T, len(functions), mean, sd, mean - half, mean + half)
                tables.append(pd.DataFrame(dict(zip(MEAN_COLUMNS, columns, strict=True))))
    return pd.concat(tables, ignore_index=True) if tables else pd.DataFrame(columns=pd.Index(MEAN_COLUMNS))


def similarities(sample: Sample) -> pd.DataFrame:
    """The correlation of every two recordings' functions, which leaves their sizes aside (Kralemann et al., 2013)."""
    rows = []
    for link in sample.links:
        shapes = _unit(sample.functions(link))
        alike = shapes @ shapes.T
        rows += [(*link, a.name, b.name, alike[i, j]) for (i, a), (j, b) in combinations(enumerate(sample.members), 2)]
    return pd.DataFrame(rows, columns=pd.Index(["source", "target", "a", "b", "similarity"]))


def similarity_to_others(sample: Sample, link: tuple[str, str]) -> Floats:
    """Of each recording's function to the mean of the other subjects in its condition."""
    functions, similarity = sample.functions(link), []
    means = {condition: sample.by_subject(functions, condition) for condition in sample.conditions}
    for member, function in zip(sample.members, _unit(functions), strict=True):
        others = means[member.condition].drop(member.subject, errors="ignore").mean().to_numpy()
        similarity.append(_unit(others[None])[0] @ function)
    return np.array(similarity)


def _unit(functions: Floats) -> Floats:
    sizes = np.linalg.norm(functions, axis=1, keepdims=True)
    return functions / np.where(sizes > 0, sizes, np.nan)

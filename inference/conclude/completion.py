"""The rows of a fit with every term of each link's form, and not only those that were tracked."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ...common.arrays import Floats
from ..model.basis import Basis, Link
from ..observe.forms import Form
from ..observe.windows import Blocks, WindowResult
from ..track.rows import Rows


def completed(rows: Rows, forms: Mapping[Link, Form]) -> Rows:
    """Each form is scaled to the size that its tracked terms have in a row, and brings its own uncertainty."""
    if not forms:
        return rows
    before, equations = rows.basis, [list(terms) for terms in rows.basis.equations]
    for (_, target), form in forms.items():
        equations[target] += form.terms[form.tracked :]
    basis = Basis(tuple(map(tuple, equations)), before.targets)
    # The coefficient on which each depends most, and whose flags it shares.
    origins = np.minimum(
        np.arange(len(basis.terms)) - basis.constants[basis.equation], np.bincount(before.equation)[basis.equation] - 1
    )
    origins += before.constants[basis.equation]
    lift = np.eye(len(before.terms))[origins]
    for link, form in forms.items():
        tracked, added = before.links[link], basis.links[link][form.tracked :]
        origins[added], lift[added] = tracked[np.abs(form.reading).argmax()], 0
        lift[np.ix_(added, tracked)] = np.outer(form.mean[form.tracked :], form.reading)

    def lifted(covariance: Blocks, mean: Floats) -> Blocks:
        ends, blocks = np.cumsum([len(block) for block in covariance.blocks]), []
        for end, block in zip(ends, covariance.blocks, strict=True):
            part = lift[(origins >= end - len(block)) & (origins < end), end - len(block) : end]
            blocks.append(part @ block @ part.T)
        wider = Blocks(tuple(blocks))
        for link, form in forms.items():
            size, members = form.reading @ mean[before.links[link]], basis.links[link]
            wider = wider.with_block(members, wider.take(members) + size**2 * form.covariance)
        return wider

    def of_mean(mean: Floats) -> Floats:
        return lift @ np.nan_to_num(mean) + 0 * mean[origins]

    def of_row(result: WindowResult) -> WindowResult:
        return replace(
            result,
            mean=of_mean(result.mean),
            covariance=lifted(result.covariance, result.mean),
            dynamics=of_mean(result.dynamics),
            dynamics_covariance=result.dynamics_covariance and lifted(result.dynamics_covariance, result.dynamics),
            collinearity=result.collinearity[origins],
            untested=result.untested[origins],
            paths=result.paths and [result.paths[k] for k in origins],
        )

    courses = [
        (times, means @ lift[np.ix_(basis.equation == i, before.equation == i)].T)
        for i, (times, means) in enumerate(rows.courses)
    ]
    alone = rows.alone and list(map(of_row, rows.alone))
    return Rows(basis, rows.times, rows.starts, list(map(of_row, rows.results)), alone, courses)

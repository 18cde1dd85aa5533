"""The coupling function that a learned force makes, by way of the learned isochrons."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from ....common.terms import Term, signed_term
from ..forms import Form
from .forces import Forces, spectra
from .learning import NUDGE, Learned
from .model import NearCycle

OWN_ORDER, SOURCE_ORDER = 12, 8
LEFT_OUT = 0.005
"""The share of the function's power that the terms which are dropped may have."""
LEAST_TRACKED = 0.2
"""The share of its strength that the tracked terms must hold, if the rest is to follow them."""


def form_of(
    model: NearCycle, fit: Learned, forces: Forces, h: float, source: int, target: int, tracked: Sequence[Term]
) -> Form | None:
    """With the ``tracked`` terms first. Its covariance allows for the uncertainty of the isochrons too."""
    size, count = len(tracked[0].wave), len(fit.parameters)
    every = [
        signed_term(function, tuple({target: k, source: m}.get(i, 0) for i in range(size)))[0]
        for m, k in product(range(1, SOURCE_ORDER + 1), range(-OWN_ORDER, OWN_ORDER + 1))
        for function in ("sin", "cos")
    ]
    terms = list(dict.fromkeys([*tracked, *every]))
    waves, is_sine = np.array([term.wave for term in terms]), np.array([term.function == "sin" for term in terms])
    responses = model.motion(fit.parameters + NUDGE * np.eye(count + 1, count, -1)).responses
    sizes = fit.sizes * (forces.sources == source)
    of_models, of_forces = spectra(forces, sizes, responses, model.middles, waves[:, [target, source]])
    lines = np.vstack(
        [of_models[0], (of_models[1:] - of_models[0]) / NUDGE, of_forces * (forces.sources == source)[:, None]]
    )
    mean, *slopes = np.where(is_sine, -np.imag(lines), np.real(lines)) / h
    if not np.linalg.norm(mean[: len(tracked)]) > LEAST_TRACKED * np.linalg.norm(mean):
        return None

    wave_of = np.unique(waves, axis=0, return_inverse=True)[1].ravel()
    power = np.bincount(wave_of, mean**2)
    ranked = np.argsort(power)
    kept = np.isin(wave_of, ranked[np.cumsum(power[ranked]) > LEFT_OUT * power.sum()])
    kept[: len(tracked)] = True
    scaling = np.append(np.zeros(count), sizes)
    # A tracker finds the common size, with its own uncertainty.
    covariance = np.linalg.inv(fit.precision) - np.outer(scaling, scaling) / (scaling @ fit.precision @ scaling)
    slopes = np.array(slopes)[:, kept]
    terms = tuple(term for term, is_kept in zip(terms, kept, strict=True) if is_kept)
    return Form(terms, len(tracked), mean[kept], slopes.T @ covariance @ slopes)

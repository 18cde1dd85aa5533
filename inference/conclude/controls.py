"""What the experiment says of each link: shuffled trials, a slow drive, one channel, a third rhythm."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ...common.arrays import Floats
from ..model.settings import Settings
from ..model.turns import turns, unwrapped
from ..observe.experiment import DRIVE_TURNS, Experiment
from ..observe.trace import Trace
from ..observe.trials import Trials
from ..track.rows import Rows
from .common_input import links_with_common_input
from .pairings import shuffled_p_values


@dataclass(frozen=True)
class Controls:
    """Each field broadcasts to the shape (rows, links), and its default says nothing against any link.

    ``shuffled`` is the p-value against shuffled trials. A link is ``too_slow`` where a term of its drive hardly turns,
    and ``unseen`` if one channel cannot show it. Both its ends may follow a ``common_input``.
    """

    shuffled: Floats | float = 0.0
    too_slow: np.ndarray | bool = False
    unseen: np.ndarray | bool = False
    common_input: np.ndarray | bool = False


def controls_of(
    experiment: Experiment, names: tuple[str, ...], settings: Settings, rows: Rows, trace: Trace
) -> Controls:
    links, hidden = rows.basis.links, experiment.unseen_links(names)
    unseen = np.array([link in hidden for link in links], bool)
    if experiment.trials:
        return Controls(shuffled=_shuffled(experiment.trials, trace, rows, settings), unseen=unseen)
    shared = links_with_common_input(rows, trace)
    return Controls(
        too_slow=_too_slow(trace, rows, settings) if settings.drivers else False,
        unseen=unseen,
        common_input=np.array([link in shared for link in links], bool),
    )


def _shuffled(trials: Trials, trace: Trace, rows: Rows, settings: Settings) -> Floats:
    edges = np.rint(np.append(rows.starts, 2 * rows.times[-1] - rows.starts[-1]) * trace.fs).astype(np.intp)
    phases = trials.cut(trace.latest, trace.fs, edges[-1] + 1)
    return np.array([shuffled_p_values(phases[:, a : b + 1], rows.basis, settings.drivers) for a, b in pairwise(edges)])


def _too_slow(trace: Trace, rows: Rows, settings: Settings) -> np.ndarray:
    basis, phases = rows.basis, unwrapped(trace.phases)
    is_slow, length = np.zeros((len(rows.times), len(basis.links)), bool), round(settings.window * trace.fs)
    for k, ((sources, _), members) in enumerate(basis.links.items()):
        if set(sources) & set(settings.drivers):
            waves = np.array([basis.terms[i].wave for i in members])
            involved = waves.any(axis=0)
            for row, start in enumerate((rows.starts * trace.fs).astype(int).tolist()):
                window = phases[start : start + length][:, involved]
                window = window[np.isfinite(window).all(axis=1)]
                is_slow[row, k] = len(window) and turns(window, waves[:, involved], len(window)).min() < DRIVE_TURNS
    return is_slow

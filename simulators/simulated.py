"""One simulated run of a scenario, with its truth in tables shaped like those of a fit."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from numbers import Integral
from os import PathLike
from pathlib import Path
from typing import Any, get_args

import numpy as np
import pandas as pd

from ..common.arrays import Floats
from ..common.errors import UsageError, unknown
from ..common.loading import validated, with_changes
from ..common.provenance import versions
from ..common.storage import write_folder
from .integrators import IntegratorName
from .measures import Values, true_values
from .records import RecordSetup
from .scenarios import SUFFIXES, Grid, Variants, read_scenario, unfold
from .seeds import TRAINING, entropy, replicate_seed
from .systems.base import System

TABLES = {
    "frequency": ("frequency", ["oscillator"], "natural_hz"),
    "coefficient": ("coefficients", ["oscillator", "term"], "mean"),
    "strength": ("coupling", ["source", "target"], "strength"),
    "direction": ("direction", ["a", "b"], "index"),
    "locked": ("sync", ["a", "b", "ratio"], "locked"),
    "noise": ("noise", ["a", "b"], "intensity"),
}
"""For each true quantity: its table, the columns that label a row, and the column of its value."""
FILES = [
    "phases.csv",
    "signals.csv",
    "events.csv",
    *(f"true_{name}.csv" for name, _, _ in TABLES.values()),
    "manifest.json",
]
_OF_THE_REPORT = {
    "labels",
    "title",
    "description",
    "source",
    "choices",
    "topic",
    "held_out",
    "headline",
    "tasks",
    "figures",
}


@dataclass(frozen=True, eq=False)
class Simulated:
    """A simulated record and its truth. Made by `simulate`; its constructor is not public.

    ``phases`` holds unwrapped radians at ``fs`` Hz, with a column for each oscillator and the time in seconds as its
    index. ``signals`` holds their waveforms or state variables in the same form, with columns such as ``1_x`` if all
    variables are observed. ``events`` has a column of times in seconds for each oscillator, with NaN after its last.
    Either is None if the scenario is not observed in that way. The phases are the true ones, unless it is they that are
    observed with noise or mixing. With ``trials`` in the scenario, the index is the trial and the time within it.
    """

    scenario: str
    variant: str
    fs: float
    phases: pd.DataFrame = field(repr=False)
    signals: pd.DataFrame | None = field(repr=False)
    events: pd.DataFrame | None = field(repr=False)
    _truth_of: tuple[System, Floats, tuple[str, ...], list[str]] = field(repr=False)
    _manifest: dict[str, Any] = field(repr=False)

    @property
    def truth_note(self) -> str:
        """How far a derived or written truth is off, or why it holds only links. It is empty for any other truth."""
        return self._manifest.get("truth_note", "")

    @cached_property
    def truth(self) -> dict[str, pd.DataFrame]:
        """The true ``frequency``, ``coefficients``, ``coupling``, ``direction``, ``noise`` and ``sync``.

        Each has the columns of the fit's table of that name. Those that the system does not fix are absent.
        """
        return truth_tables(true_values(*self._truth_of), self._truth_of[1])

    def save(self, folder: str | PathLike[str]) -> None:
        """Write the record and its truth as CSV, as ``phasebench simulate`` does."""
        data = {"phases.csv": self.phases, "signals.csv": self.signals}
        files: dict[str, Any] = {name: table.reset_index() for name, table in data.items() if table is not None}
        files |= {} if self.events is None else {"events.csv": self.events.reset_index(self.events.index.names[:-1])}
        files |= {f"true_{name}.csv": table for name, table in self.truth.items()}
        write_folder(Path(folder), "simulate", FILES, files | {"manifest.json": self._manifest})


def truth_tables(by_name: Mapping[str, Values], times: Floats, more: Any = None) -> dict[str, pd.DataFrame]:
    """A table for each quantity that `TABLES` or ``more`` lays out."""
    tables, layouts = {}, TABLES | (more or {})
    for quantity, values in by_name.items():
        if quantity in layouts:
            name, labels, column = layouts[quantity]
            rows = pd.DataFrame({"time": times}).merge(pd.DataFrame(list(values), columns=labels), how="cross")
            tables[name] = rows.assign(**{column: np.column_stack([*values.values()]).ravel()})
    return tables


def simulate(
    scenario: str | PathLike[str] | Mapping[str, Any],
    variant: str | None = None,
    seed: int = 0,
    *,
    integrator: str = "numba",
    changes: Mapping[str, Any] | None = None,
    training: bool = False,
) -> Simulated:
    """Simulate one run of a scenario, as ``phasebench simulate`` does.

    Parameters
    ----------
    scenario : str, path or dict
        A name from ``phasebench list``, a scenario's YAML or Python file, or a dict with the keys of such a file.
        It needs ``system`` and ``sampling`` only. `phasebench.inference.Fit.scenario` gives such a dict.
    variant : str, optional
        The default is the first.
    seed : int
        The data are those of this replicate in a benchmark run whose own seed is 0. So they are test data, and a
        method must not learn from them.
    integrator : {"numba", "sdeint"}
        The same scheme on the same noise, compiled or in plain Python.
    changes : dict, optional
        Values to set at dotted paths of the scenario, such as ``{"sampling.duration": 200}``.
    training : bool
        Draw from seeds that no benchmark run uses, whatever its own seed.

    Returns
    -------
    Simulated

    Raises
    ------
    ValueError
        If the scenario is unknown or faulty, or the simulation diverges.

    Warns
    -----
    UserWarning
        If the simulated phases depart from a truth that was derived or written.

    Examples
    --------
    >>> from phasebench.simulators import simulate
    >>> run = simulate("stationary", changes={"sampling.duration": 100})
    >>> run.phases.shape, run.truth["coupling"].strength.round(2).tolist()[:2]
    ((10000, 2), [0.54, 0.3])
    """
    scheme: Any = integrator
    if scheme not in get_args(IntegratorName):
        raise UsageError(unknown("integrator", str(integrator), get_args(IntegratorName)))
    if not isinstance(seed, Integral) or seed < 0:
        raise UsageError(f"seed must be a whole number of at least 0, not {seed!r}")
    name, content = _content(scenario)
    content, variants = unfold(content, dict(changes or {}), where := f"scenario {name}")
    variant = next(iter(variants)) if variant is None else variant
    if variant not in variants:
        raise UsageError(unknown("variant", str(variant), variants))
    content = with_changes(content, variants[variant], where)
    scoring = content.get("scoring") or {}
    grid = validated(Grid, {key: scoring[key] for key in Grid.model_fields if key in scoring}, where)
    ignored = {*_OF_THE_REPORT, "methods", "analysis", "scoring", *Variants.model_fields}
    setup = validated(RecordSetup, {key: value for key, value in content.items() if key not in ignored}, where)
    grid = grid.model_copy(update={"step": min(grid.step, setup.sampling.duration)})

    run_seed = TRAINING if training else 0
    frames, system, check = setup.frames(replicate_seed(run_seed, name, variant, int(seed)), scheme)
    if check and check.is_doubtful:
        warnings.warn(check.note, stacklevel=2)
    manifest = {
        "kind": "simulate",
        "versions": versions(),
        "scenario": name,
        "variant": variant,
        "replicate": int(seed),
        "seed_entropy": entropy(run_seed, name, variant),
        **({"training": True} if training else {}),
        "integrator": integrator,
        **setup.record(),
        **setup.model_dump(mode="json", include={"sensors", "trials"} & setup.model_fields_set),
        **({"truth_note": check.note} if check else {}),
    }
    truth_of = system, grid.times(setup.sampling), grid.ratios, setup.names
    return Simulated(name, variant, setup.sampling.fs, *frames, truth_of, manifest)


def _content(scenario: Any) -> tuple[str, dict[str, Any]]:
    if isinstance(scenario, Mapping):
        return "own", dict(scenario)
    if not isinstance(scenario, str | PathLike):
        raise UsageError(f"scenario must be a name, a file or a dict, not {type(scenario).__name__}")
    if (path := Path(scenario)).suffix in SUFFIXES:
        return path.stem, read_scenario(path.stem, str(path.absolute()))
    return str(scenario), read_scenario(str(scenario))

"""A scenario: one YAML file, which unfolds into a case for each variant."""

from pathlib import Path
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from ...simulators.spec import Floats, Positive, Spec
from ...simulators.systems.phase import PhaseOscillators
from ...simulators.systems.poincare import PoincareOscillators
from ...simulators.systems.random_network import RandomNetwork
from ...simulators.systems.random_pair import RandomPair
from ...simulators.systems.van_der_pol import VanDerPolOscillators
from ...simulators.trajectory import Sampling
from ...simulators.waveforms import Waveform
from ..errors import UsageError, unknown
from ..quantities.keys import oscillators_in
from ..scoring.catalogue import FAMILIES, METRICS
from ..scoring.metric import Focus
from ..users.system import UserSystem, scenario_content
from .loading import CONFIG, Name, read_yaml, validated, with_changes
from .method import PAPER_SETTINGS, Analysis, Method, Ratio

AnySystem = Annotated[
    PhaseOscillators | PoincareOscillators | VanDerPolOscillators | RandomPair | RandomNetwork | UserSystem,
    Field(discriminator="kind"),
]
MAX_PHASE_VALUES = 100_000_000


class Scoring(Spec):
    """What is scored, on a grid of one time every ``step`` seconds. No oscillators or links means all."""

    metrics: tuple[str, ...] = Field(min_length=1)
    oscillators: tuple[Annotated[str, Field(coerce_numbers_to_str=True)], ...] = ()
    links: tuple[str, ...] = ()
    ratios: tuple[Ratio, ...] = ()
    step: Positive = 5.0

    @model_validator(mode="after")
    def _check(self) -> Self:
        for name in self.metrics:
            if name not in FAMILIES:
                raise ValueError(unknown("metric", name, FAMILIES))
        return self

    @property
    def quantities(self) -> list[str]:
        return list(dict.fromkeys(quantity for name in self.metrics for quantity in FAMILIES[name].quantities))

    @property
    def focus(self) -> Focus:
        return Focus(self.oscillators, self.links, self.step)


class Case(Spec):
    """One variant. ``swept`` holds the analysis settings that the variant sets, which no method overrides."""

    system: AnySystem
    sampling: Sampling
    waveforms: tuple[Waveform, ...] = ()
    analysis: Analysis = Analysis()
    scoring: Scoring
    swept: tuple[str, ...] = ()

    @model_validator(mode="after")
    def _check(self) -> Self:
        values = self.sampling.samples * self.system.size
        if not 2 <= values <= MAX_PHASE_VALUES:
            raise ValueError(f"a run would hold {values:,} phase values; it must hold 2 to {MAX_PHASE_VALUES:,}")
        if not 1 <= self.sampling.duration / self.scoring.step <= self.sampling.samples:
            raise ValueError("scoring.step must lie between one sample and sampling.duration")
        if self.waveforms and len(self.waveforms) != self.system.size:
            raise ValueError(f"give a waveform for each of the {self.system.size} oscillators")
        for key in (*self.scoring.oscillators, *self.scoring.links):
            if not set(oscillators_in(key) or [0]) <= set(range(1, self.system.size + 1)):
                raise ValueError(f"scoring names {key!r}, but the oscillators are 1 to {self.system.size}")
        return self

    @property
    def grid(self) -> Floats:
        step = self.scoring.step
        return (np.arange(int(self.sampling.duration / step + 1e-9)) + 0.5) * step

    def settings_for(self, method: Method) -> dict[str, Any]:
        own = self.analysis.given() | ({"ratios": list(self.scoring.ratios)} if self.scoring.ratios else {})
        settings = PAPER_SETTINGS.given() | own | method.given() | {k: own[k] for k in self.swept if k in own}
        # A smoothed path can be read at any time, and is read on the grid.
        return {"step": self.scoring.step} | settings if settings["propagation"] == "auto" else settings


class Sweep(Spec):
    """One variant for each value of ``parameter``, named ``name=value``."""

    parameter: str
    name: Name
    label: str
    values: tuple[float, ...] = Field(min_length=1)


class FigureSpec(Spec):
    """A figure of the report. Each kind reads the fields that it needs; no variants or methods means all."""

    kind: Literal[
        "tracks",
        "surfaces",
        "sweep",
        "spread",
        "return_maps",
        "locking",
        "tongues",
        "classifiers",
        "modulation",
        "graphs",
        "function_grid",
        "scaling",
        "breakdown",
        "waveforms",
        "bars",
    ]
    quantities: tuple[Literal["frequency", "strength", "coefficient", "direction", "function"], ...] = ()
    metrics: tuple[str, ...] = ()
    links: tuple[str, ...] = ()
    times: tuple[float, ...] = ()
    variants: tuple[str, ...] = ()
    methods: tuple[str, ...] = ()


class _Header(Spec):
    title: str = ""
    description: str = ""
    source: str = ""
    choices: tuple[str, ...] = ()
    methods: tuple[Name, ...] = ("auto", "paper", "covariance")
    topic: str = "Frequency, coupling and direction"
    headline: tuple[str, ...] = ()
    figures: tuple[FigureSpec, ...] = ()
    variants: dict[str, dict[str, Any]] = {}  # noqa: RUF012 (pydantic copies defaults)
    sweep: Sweep | None = None


class Scenario(_Header):
    name: Name
    cases: dict[str, Case]


def scenario_names() -> list[str]:
    return sorted(path.stem for path in (CONFIG / "scenarios").glob("*.yaml"))


def load_scenario(name: str, changes: dict[str, Any] | None = None, file: str | None = None) -> Scenario:
    """A built-in scenario or a user's ``file``, with ``changes`` at dotted paths made before its variants unfold."""
    if file is None and name not in scenario_names():
        raise UsageError(unknown("scenario", name, scenario_names()))
    where, path = f"scenario {name}", Path(file) if file else CONFIG / "scenarios" / f"{name}.yaml"
    content = with_changes(scenario_content(path) if path.suffix == ".py" else read_yaml(path), changes or {}, where)
    keys = [key for key in (*Case.model_fields, *_Header.model_fields) if key != "swept"]
    for key in content.keys() - keys:
        raise UsageError(f"{where}: {unknown('key', str(key), keys)}")
    base = {key: value for key, value in content.items() if key not in _Header.model_fields}
    header = validated(_Header, {key: content[key] for key in content if key not in base}, where)
    variants = dict(header.variants)
    if sweep := header.sweep:
        variants = {f"{sweep.name}={value:g}": {sweep.parameter: value} for value in sweep.values}
        if header.variants or len(variants) < len(sweep.values):
            raise UsageError(f"{where}: a sweep needs distinct values, and cannot go with variants")
    cases = {}
    for variant, own in (variants or {"default": {}}).items():
        swept = [path.split(".")[1] for path in own if path.startswith("analysis.")]
        cases[variant] = validated(Case, with_changes(base, own, where) | {"swept": swept}, where)
    for path in changes or {}:
        if variants and all(path in own for own in variants.values()):
            raise UsageError(f"{where}: every variant sets {path} itself; change the sweep or the variants")
    scoring = next(iter(cases.values())).scoring
    tracked = [quantity for quantity in ("frequency", "strength", "direction") if quantity in scoring.metrics]
    defaults = {
        "title": name,
        "headline": [
            f"{family}_{next(iter(FAMILIES[family].metrics)) if family not in tracked else 'rmse'}"
            for family in scoring.metrics[:2]
        ],
        "figures": [{"kind": "tracks", "quantities": tracked}],
    }
    given = {key: getattr(header, key) for key in header.model_fields_set}
    for metric in (*header.headline, *(metric for figure in header.figures for metric in figure.metrics)):
        if metric not in METRICS:
            raise UsageError(f"{where}: {unknown('metric', metric, METRICS).partition(' Choose from')[0]}")
    return validated(Scenario, defaults | given | {"name": name, "cases": cases}, where)

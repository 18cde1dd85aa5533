"""What a scenario's file says of the simulation: a system, its sampling and how it is observed, for each variant."""

import itertools
from pathlib import Path
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, model_validator

from ..common.arrays import Floats
from ..common.errors import UsageError, unknown
from ..common.loading import CONFIG, Name, read_yaml, validated, with_changes
from .observation import Kind, Observation
from .simulation import Simulation
from .spec import Positive, Spec
from .systems.coloured import ColouredNoise
from .systems.delayed import DelayedOscillators
from .systems.equations import NamedEquations
from .systems.filtered_noise import FilteredNoise
from .systems.hidden_driver import HiddenDriver
from .systems.limit_cycles import LimitCycles
from .systems.phase import PhaseOscillators
from .systems.poincare import PoincareOscillators
from .systems.random_network import RandomNetwork
from .systems.random_pair import RandomPair
from .systems.recordings import Recordings
from .systems.rossler import RosslerOscillators
from .systems.stuart_landau import StuartLandauOscillators
from .systems.uneven import UnevenCycles
from .systems.user import UserSystem
from .systems.user_oscillators import UserOscillators
from .systems.van_der_pol import VanDerPolOscillators
from .systems.winfree import WinfreeOscillators
from .trajectory import Sampling
from .user_file import scenario_content
from .waveforms import Waveform
from .wiener import child

AnySystem = Annotated[
    PhaseOscillators
    | PoincareOscillators
    | VanDerPolOscillators
    | FilteredNoise
    | StuartLandauOscillators
    | LimitCycles
    | RosslerOscillators
    | WinfreeOscillators
    | DelayedOscillators
    | ColouredNoise
    | HiddenDriver
    | UnevenCycles
    | RandomPair
    | RandomNetwork
    | NamedEquations
    | UserSystem
    | UserOscillators
    | Recordings,
    Field(discriminator="kind"),
]
Ratio = Annotated[str, Field(pattern=r"^[1-9][0-9]?:[1-9][0-9]?$")]
Label = Annotated[str, Field(pattern=r"^[^,]+$", coerce_numbers_to_str=True)]
MAX_PHASE_VALUES = 100_000_000
SUFFIXES = (".yaml", ".yml", ".py")
"""Of a scenario's file."""
SUITE = "v1"
"""The name of the frozen suite, and of its folder."""


class Setup(Spec):
    """All that decides the data of one variant."""

    system: AnySystem
    sampling: Sampling
    waveforms: tuple[Waveform, ...] = ()
    observe: Observation | None = None

    @model_validator(mode="after")
    def _check_setup(self) -> Self:
        values = self.sampling.samples * self.system.size
        if not 2 <= values <= MAX_PHASE_VALUES:
            raise ValueError(f"a run would hold {values:,} phase values; it must hold 2 to {MAX_PHASE_VALUES:,}")
        if self.waveforms and len(self.waveforms) != self.system.size:
            raise ValueError(f"give a waveform for each of the {self.system.size} oscillators")
        self._observation.matrix(self.system.size)
        if self.is_recorded and (self.waveforms or self.observe not in (None, Observation(kind="phases"))):
            raise ValueError("recordings are taken as they are; they are signals, unless you give observe: phases")
        return self

    @property
    def is_recorded(self) -> bool:
        return isinstance(self.system, Recordings)

    @property
    def _observation(self) -> Observation:
        return self.observe or Observation(kind="waveform" if self.waveforms or self.is_recorded else "phases")

    @property
    def seen_as(self) -> Kind:
        return "events" if self._observation.kind == "spikes" else self._observation.kind

    @property
    def has_signals(self) -> bool:
        return self.seen_as in ("state", "waveform")

    def record(self) -> dict[str, Any]:
        """As it stands in a manifest."""
        return self.model_dump(mode="json", include=set(Setup.model_fields))

    def recorded(self, run: Simulation, seed: np.random.SeedSequence) -> Floats:
        """The true phases behind what is `observed`."""
        return self._observation.as_recorded(run, np.random.default_rng(child(seed, 4))).phases

    def observed(self, run: Simulation, seed: np.random.SeedSequence) -> Floats:
        """What a method gets: phases, signals, states or the times of events."""
        return self._observation.of(run, self.waveforms, np.random.default_rng(child(seed, 4)))


class Grid(Spec):
    """The truth is given at one time every ``step`` seconds, and says whether pairs lock at ``ratios``."""

    ratios: tuple[Ratio, ...] = ()
    step: Positive = 5.0

    def times(self, sampling: Sampling) -> Floats:
        return (np.arange(int(sampling.duration / self.step + 1e-9)) + 0.5) * self.step


class Sweep(Spec):
    """One variant for each value of ``parameter``, named ``name=value``."""

    parameter: str
    name: Name
    label: str
    values: tuple[float, ...] = Field(min_length=1)


class Variants(Spec):
    """Named changes at dotted paths, a sweep, or a grid.

    Each axis of a ``grid`` has named changes. A variant takes one of each in turn, and joins their names by commas.
    """

    variants: dict[str, dict[str, Any]] = {}  # noqa: RUF012 (pydantic copies defaults)
    sweep: Sweep | None = None
    grid: dict[str, Annotated[dict[Label, dict[str, Any]], Field(min_length=1)]] = {}  # noqa: RUF012


def scenario_names() -> list[str]:
    return sorted(path.stem for path in (CONFIG / "scenarios").glob("*.yaml"))


def suite_names() -> list[str]:
    """The jobs of the frozen suite. They run only where they are named."""
    return list(read_yaml(CONFIG / SUITE / "suite.yaml"))


def read_scenario(name: str, file: str | None = None) -> dict[str, Any]:
    """The content of a built-in scenario, or of a user's ``file``."""
    if file is None and name not in (known := scenario_names() + suite_names()):
        raise UsageError(unknown("scenario", name, known))
    path = Path(file) if file else CONFIG / (SUITE if name in suite_names() else "scenarios") / f"{name}.yaml"
    return scenario_content(path) if path.suffix == ".py" else read_yaml(path)


def unfold(content: dict[str, Any], changes: dict[str, Any], where: str) -> tuple[dict[str, Any], dict[str, Any]]:
    """The content with ``changes`` made, and the further changes that make each variant of it."""
    content = with_changes(content, changes, where)
    given = validated(Variants, {key: content[key] for key in Variants.model_fields if key in content}, where)
    variants = given.variants
    if sweep := given.sweep:
        variants = {f"{sweep.name}={value:g}": {sweep.parameter: value} for value in sweep.values}
        if given.variants or len(variants) < len(sweep.values):
            raise UsageError(f"{where}: a sweep needs distinct values, and cannot go with variants")
    if given.grid:
        if variants:
            raise UsageError(f"{where}: a grid cannot go with a sweep or with variants")
        variants = {
            ",".join(name for name, _ in cell): {path: value for _, of_axis in cell for path, value in of_axis.items()}
            for cell in itertools.product(*(axis.items() for axis in given.grid.values()))
        }
    for path in changes:
        if variants and all(path in variant for variant in variants.values()):
            raise UsageError(f"{where}: every variant sets {path} itself; change the sweep, the grid or the variants")
    return content, variants or {"default": {}}

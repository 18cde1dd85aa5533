"""A run profile: which scenarios, methods and replicates."""

import fnmatch
import itertools
from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field, field_validator

from ...common.errors import UsageError, unknown
from ...common.loading import CONFIG, Name, read_yaml, validated
from ...common.storage import FORMAT_VERSION, check_version
from ...simulators.integrators import IntegratorName
from ...simulators.scenarios import SUFFIXES, SUITE, scenario_names, suite_names
from ...simulators.spec import Count, NotNegative, Spec
from ...simulators.trajectory import Sampling
from .method import Method, built_in_methods
from .recording import RecordingEntry, listed_recordings
from .scenario import Scenario, load_scenario

Replicates = Annotated[int, Field(ge=1, le=1_000_000)]


class Entry(Spec):
    """How a profile runs one scenario. ``set`` changes the scenario at dotted paths.

    ``more_methods`` run beside the others, each on so many of the first replicates. In ``variants``, a ``*`` stands
    for any text.
    """

    file: str | None = None
    replicates: Replicates | None = None
    methods: tuple[Name, ...] = ()
    more_methods: dict[Name, Replicates] = Field(default_factory=dict)
    variants: tuple[str, ...] = ()
    set: dict[str, Any] = Field(default_factory=dict)


class Profile(Spec):
    """No ``scenarios`` means all, unless there are ``recordings``. No ``methods`` means each scenario's own."""

    format_version: Count = FORMAT_VERSION
    seed: Annotated[int, Field(ge=0)] = 0
    replicates: Replicates = 8
    integrator: IntegratorName = "numba"
    refine: Count = 1
    batch: Count | None = None
    figures: tuple[Literal["pdf", "svg"], ...] = ()
    figure_width: Literal["column", "page"] | None = None
    store_gb: NotNegative = 0.5
    methods: dict[Name, Method] = Field(default_factory=dict)
    scenarios: dict[Name, Entry] = Field(default_factory=dict)
    recordings: dict[Name, RecordingEntry] = Field(default_factory=dict)

    @field_validator("methods", "scenarios", mode="before")
    @classmethod
    def _bare_names(cls, value: Any) -> Any:
        """A list of names, or a name with nothing after it, takes the defaults."""
        if isinstance(value, list) and all(isinstance(name, str) for name in value):
            value = dict.fromkeys(value)
        return {k: {} if v is None else v for k, v in value.items()} if isinstance(value, dict) else value

    def scenario(self, name: str) -> Scenario:
        scenario = load_scenario(name, self.scenarios[name].set, self.scenarios[name].file)
        cases = {}
        wanted = self.scenarios[name].variants or ("*",)
        matches = (
            [pattern] if pattern in scenario.cases else fnmatch.filter(scenario.cases, pattern) or [pattern]
            for pattern in wanted
        )
        for variant in itertools.chain.from_iterable(matches):
            if (case := scenario.cases.get(variant)) is None:
                raise UsageError(f"scenario {name}: {unknown('variant', variant, scenario.cases)}")
            finer = case.sampling.model_dump(exclude_unset=True) | {"substeps": case.sampling.substeps * self.refine}
            sampling = validated(Sampling, finer, f"scenario {name} with refine: {self.refine}")
            cases[variant] = case.model_copy(update={"sampling": sampling})
        return scenario.model_copy(update={"cases": cases})

    def methods_for(self, scenario: Scenario) -> dict[str, Method]:
        names = self.scenarios[scenario.name].methods or self.methods or scenario.methods
        return {name: self._method(name) for name in (*names, *self.scenarios[scenario.name].more_methods)}

    def _method(self, name: str) -> Method:
        """A method that the profile defines under a built-in name starts from the built-in's settings."""
        listed, built_in = self.methods.get(name), built_in_methods().get(name)
        if listed and not built_in and not listed.model_dump(exclude_defaults=True):
            listed = None  # A bare name that is not built in is a slip of the pen.
        if listed and built_in and not listed.answers:
            return built_in.model_copy(update=listed.model_dump(exclude_defaults=True))
        if method := listed or built_in:
            return method
        raise UsageError(unknown("method", name, [k for k in built_in_methods() | self.methods if k != name]))


def built_in_profiles() -> list[str]:
    return sorted(path.stem for path in CONFIG.glob("*.yaml") if path.stem != "methods")


def load_profile(
    choice: str | PathLike[str] | Mapping[str, Any], scenarios: Sequence[str] = (), methods: Sequence[str] = ()
) -> Profile:
    """A built-in profile, a YAML file or its content, narrowed to ``scenarios`` and ``methods`` if any are given.

    Any of those may be a file.
    """
    if isinstance(choice, Mapping):  # Its paths start from the current folder.
        path, content = Path("the profile"), dict(choice)
    else:
        path = CONFIG / f"{choice}.yaml" if choice in built_in_profiles() else Path(choice)
        if not path.exists():
            raise UsageError(f"{unknown('profile', str(choice), built_in_profiles())}, or give the path of a YAML file")
        content = read_yaml(path)
    if isinstance(version := content.get("format_version"), int):
        check_version(path, version)
    if "recordings" in content:
        content["recordings"] = listed_recordings(content["recordings"], path.parent)
    suite = validated(dict[Name, Entry], read_yaml(CONFIG / SUITE / "suite.yaml"), SUITE)
    if content.get("scenarios") == SUITE:
        content["scenarios"] = suite_names()
    profile = validated(Profile, content, str(path))
    if own := [Path(name).absolute() for name in methods if name.endswith(".py")]:
        added = validated(dict[Name, Method], {file.stem: {"file": str(file)} for file in own}, "a method's file")
        profile = profile.model_copy(update={"methods": profile.methods | added})
        methods = [Path(name).stem if name.endswith(".py") else name for name in methods]
    if named := [Path(name).absolute() for name in scenarios if name.endswith(SUFFIXES)]:
        entries = validated(dict[Name, Entry], {file.stem: {"file": str(file)} for file in named}, "a scenario's file")
        profile = profile.model_copy(update={"scenarios": profile.scenarios | entries})
        scenarios = [Path(name).stem if name.endswith(SUFFIXES) else name for name in scenarios]
    files = {name: entry.file for name, entry in profile.scenarios.items() if entry.file}
    for name in (*profile.scenarios, *scenarios):
        if name not in (known := [*scenario_names(), *suite, *files]):
            raise UsageError(unknown("scenario", name, known))
        if name in files and not (path.parent / files[name]).is_file():
            raise UsageError(f"the scenario file {path.parent / files[name]} does not exist")
    entries = {
        name: profile.scenarios.get(name, Entry())
        for name in scenarios or profile.scenarios or ([] if profile.recordings else scenario_names())
    }
    for name in (suite.keys() - files.keys()) & entries.keys() if "replicates" not in content else ():
        count = entries[name].replicates or suite[name].replicates
        entries[name] = entries[name].model_copy(update={"replicates": count})
    if methods:
        entries = {
            name: entry.model_copy(
                update={
                    "methods": tuple(methods),
                    "more_methods": {k: n for k, n in entry.more_methods.items() if k in methods},
                }
            )
            for name, entry in entries.items()
        }
    for name in files.keys() & entries.keys():
        entries[name] = entries[name].model_copy(update={"file": str((path.parent / files[name]).absolute())})
    located = {
        part: {name: entry.located(path.parent) for name, entry in getattr(profile, part).items()}
        for part in ("methods", "recordings")
    }
    return profile.model_copy(update={"scenarios": entries, **located})

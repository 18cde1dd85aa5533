"""The files of a run, and what each is made from.

A work file's path holds a fingerprint of all that it depends on: settings, source code and library
versions. After any change the old file is simply not asked for, so a stale one cannot pass as current.
What users' own code reads is known only after it has run; `stale` deals with that.
Paths are relative to the run's folder.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from glob import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...common.errors import UsageError
from ...common.fingerprints import code, fingerprint, stamps
from ...simulators.scenarios import suite_names
from ...simulators.seeds import record_name
from ...simulators.systems.recordings import Recordings
from ..configuration.method import Method
from ..configuration.profile import Profile
from ..configuration.scenario import Case, Scenario, load_scenario
from ..methods import implementation, own_settings
from ..run import REFERENCE
from ..scoring.catalogue import SOURCES
from ..users.recordings import recorded_data

if TYPE_CHECKING:
    from ...analysis.workflow import RecordingTask

VALUES_IN_A_BATCH = 20_000_000
OF_THE_TRUTH = {"best", "gain"}
"""The families of metrics whose truth is computed only if they are asked for."""
OF_THE_RUN = {"waveform", "rhythm", "waveforms"}
"""The families of metrics, and the kind of figure, that read the phases or the rates of each run."""
RESULTS = ("scores.csv", "summary.csv", "summary.md", "summary.tex", "costs.csv", "manifest.json", "report.html")


@dataclass(frozen=True)
class ScenarioPlan:
    """One scenario's share of a run. A batch is a range of replicates, of every variant."""

    profile: Profile
    scenario: Scenario
    methods: dict[str, Method]

    @property
    def replicates(self) -> int:
        asked, recorded = self.profile.scenarios[self.scenario.name].replicates, self.scenario.recorded
        return min(asked or recorded, recorded) if recorded else asked or self.profile.replicates

    @property
    def home(self) -> Path:
        """The folder from which the paths of its recordings start."""
        return Path(self.profile.scenarios[self.scenario.name].file or "").parent

    def record_name(self, variant: str, replicate: int) -> str:
        return record_name(self.profile.seed, self.scenario.name, variant, replicate)

    @cached_property
    def frozen(self) -> list[str]:
        """The variants whose data and scoring are those of the frozen suite."""
        name = self.scenario.name
        own = load_scenario(name).cases if name in suite_names() and self.profile.seed == 0 else {}
        return [variant for variant, case in self.scenario.cases.items() if own.get(variant) == case]

    def replicates_of(self, method: str | None) -> range:
        limits = self.profile.scenarios[self.scenario.name].more_methods
        return range(min(limits.get(method or "", self.replicates), self.replicates))

    @property
    def _values_a_replicate(self) -> int:
        return sum(case.sampling.samples * case.system.size for case in self.scenario.cases.values())

    @cached_property
    def batches(self) -> dict[str, range]:
        size = self.profile.batch or max(1, VALUES_IN_A_BATCH // self._values_a_replicate)
        ranges = [range(self.replicates)[start : start + size] for start in range(0, self.replicates, size)]
        return {f"{batch[0]}-{batch[-1]}": batch for batch in ranges}

    def batches_of(self, method: str | None) -> dict[str, range]:
        """Those replicates of each batch on which a method runs."""
        last = len(self.replicates_of(method))
        return {name: batch[: last - batch.start] for name, batch in self.batches.items() if batch.start < last}

    @property
    def stores_phases(self) -> bool:
        """Phases too large to keep are simulated again from their seeds by the infer jobs."""
        return 8 * self._values_a_replicate * self.replicates <= self.profile.store_gb * 1e9

    def has_own_truth(self, case: Case) -> bool:
        """Whether a score or a figure asks for the phases and the rates that each run happened to have."""
        asked = {*case.scoring.metrics, *(figure.kind for figure in self.scenario.figures)}
        return case.seen_as != "phases" and bool(OF_THE_RUN & asked)

    @cached_property
    def folder(self) -> str:
        cases = [
            (
                name,
                case.record(),
                case.scoring.step,
                case.scoring.ratios,
                sorted(OF_THE_TRUTH & {*case.scoring.metrics}),
                self.has_own_truth(case),
            )
            for name, case in self.scenario.cases.items()
        ]
        files = [
            path
            for case in self.scenario.cases.values()
            if isinstance(case.system, Recordings)
            for one in case.system.files
            for path in (self.home / one.file).parent.glob(f"{escape(Path(one.file).stem)}*")  # A header's data too.
        ]
        read = [code("infer"), str(self.home), stamps(files)] if files else []
        key = fingerprint(code("simulate"), self.profile.seed, self.profile.integrator, cases, *read)
        return f"work/{self.scenario.name}/{key}"

    @cached_property
    def method_folders(self) -> dict[str, str]:
        folders = {}
        for name, method in self.methods.items():
            uses = [
                (case.settings_for(method), {name: SOURCES[name].columns for name in case.scoring.quantities})
                for case in self.scenario.cases.values()
            ]
            tuning = (method.tune, method.tuned_for)
            identity = (method.module, tuning, method.outside() | {"file": "", "folder": ""}, method.sources())
            limit = self.profile.scenarios[self.scenario.name].more_methods.get(name)
            folders[name] = f"{self.folder}/{name}-{fingerprint(code('infer'), identity, uses, limit)}"
        return folders

    def phases(self, batch: str) -> str:
        return f"{self.folder}/phases-{batch}.npz"

    def truth(self, batch: str) -> str:
        return f"{self.folder}/truth-{batch}.npz"

    def estimates(self, method: str, batch: str) -> str:
        return f"{self.method_folders[method]}/estimates-{batch}.npz"

    @property
    def truths(self) -> list[str]:
        return [self.truth(batch) for batch in self.batches]

    @cached_property
    def all_estimates(self) -> list[str]:
        return [self.estimates(method, batch) for method in self.methods for batch in self.batches_of(method)]

    @property
    def has_users_system(self) -> bool:
        return (self.profile.scenarios[self.scenario.name].file or "").endswith(".py")

    @cached_property
    def surroundings(self) -> dict[str | None, str]:
        """Where the setting is noted in which each of a user's methods ran, and under None a user's system."""
        folders: dict[str | None, str] = {None: self.folder} if self.has_users_system else {}
        folders |= {name: self.method_folders[name] for name, method in self.methods.items() if method.is_users}
        return {name: f"{folder}/surroundings.json" for name, folder in folders.items()}

    @property
    def score_inputs(self) -> list[str]:
        return [*self.truths, *self.all_estimates]

    @cached_property
    def scores(self) -> str:
        scoring = [case.scoring.model_dump() for case in self.scenario.cases.values()]
        return f"{self.folder}/scores-{fingerprint(code('score'), self.score_inputs, scoring)}.npz"

    @cached_property
    def figures(self) -> str:
        shown = self.scenario.model_dump(include={"figures", "sweep", "grid", "labels"})
        look = self.profile.figures, self.profile.figure_width
        return f"{self.folder}/figures-{fingerprint(code('draw'), self.scores, shown, look)}.json"

    def files(self) -> Iterator[str]:
        yield from (*map(self.phases, self.batches), *self.score_inputs, self.scores, self.figures)
        yield from self.surroundings.values()


class Plan:
    """A whole run. The methods that take ``wildcards`` are the Snakefile's input functions."""

    def __init__(self, profile: Profile) -> None:
        self.profile = profile
        self.parts = {name: scenario_plan(profile, name) for name in profile.scenarios}

    def check(self) -> None:
        """Refuse, before any job starts, settings that a method cannot run on a scenario."""
        for name, part in self.parts.items():
            for case in part.scenario.cases.values() if part.scenario.recorded else ():
                for replicate in range(part.replicates):
                    recorded_data(case, part.home, replicate)
            # A shorter variant is one window, so that a profile of all scenarios does not fail on the shortest.
            longest = max(case.sampling.duration for case in part.scenario.cases.values())
            for label, method in part.methods.items():
                if package := method.lacks():
                    raise UsageError(f"the method {label} needs its package: pip install {package}")
                for case in part.scenario.cases.values():
                    try:
                        settings, sampling = case.settings_for(method) | own_settings(method), case.sampling
                        if not method.answers and round(settings["window"] * sampling.fs) > round(
                            longest * sampling.fs
                        ):
                            raise ValueError(f"its window is longer than the run of {longest:g} s")
                        if check := getattr(implementation(method), "check", None):
                            check(settings, sampling.fs, case.system.size)
                    except ValueError as error:
                        raise UsageError(f"method {label} on scenario {name}: {error}") from None

    def doubts(self) -> list[str]:
        """What may be a slip in the profile, and does not stop the run."""
        blanks = (
            (label, blank)
            for part in self.parts.values()
            for label, method in part.methods.items()
            if method.command
            for case in part.scenario.cases.values()
            for blank in implementation(method).unknown_placeholders(case.settings_for(method) | own_settings(method))
        )
        return [
            f"The command of {label} holds {blank}, which is passed on as it stands. Only {{input}}, {{output}}, "
            "{fs}, and the method's settings and options are filled in."
            for label, blank in dict.fromkeys(blanks)
        ]

    @cached_property
    def fingerprint(self) -> str:
        texts = [part.scenario.model_dump(mode="json") for part in self.parts.values()]
        methods = [method.description for part in self.parts.values() for method in part.methods.values()]
        shipped = stamps(REFERENCE.iterdir())
        return fingerprint(
            code("report"), self.report_inputs, self.profile.model_dump(mode="json"), texts, methods, shipped
        )

    @property
    def stamp(self) -> str:
        """The results have fixed names. This file beside them says which plan they are of."""
        return f"work/{self.fingerprint}.done"

    @property
    def report_inputs(self) -> list[str]:
        return [
            *(path for part in self.parts.values() for path in (part.scores, part.figures)),
            *(f"{task.folder.as_posix()}/outcome.json" for task in self.analyses.values()),
        ]

    @cached_property
    def analyses(self) -> dict[str, "RecordingTask"]:
        return {name: entry.task() for name, entry in self.profile.recordings.items()}

    def score_inputs(self, wildcards: Any) -> list[str]:
        return self.parts[wildcards.scenario].score_inputs

    def draw_inputs(self, wildcards: Any) -> list[str]:
        part = self.parts[wildcards.scenario]
        return [part.scores, *part.score_inputs]


def scenario_plan(profile: Profile, name: str) -> ScenarioPlan:
    scenario = profile.scenario(name)
    return ScenarioPlan(profile, scenario, profile.methods_for(scenario))

"""A user's recording in a profile: a file, and the options of ``phasebench analyze``."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import Field

from ...common.errors import UsageError
from ...common.loading import validated
from ...common.units import PERIOD
from ...simulators.spec import Count, NotNegative, Positive, Spec

if TYPE_CHECKING:
    from ...analysis.workflow import RecordingTask

Text = Annotated[str, Field(coerce_numbers_to_str=True)]
Band = tuple[Positive | str, Positive | str]
OF_A_GROUP = {"subject", "condition", "covariates"}


class RecordingEntry(Spec):
    file: str
    subject: Text | None = None
    condition: Text | None = None
    covariates: dict[Text, Text] | None = None
    fs: Positive | str | dict[Text, Positive | str] | None = None
    input: Literal["signals", "phases", "degrees", "cycles", "events"] | None = None
    channels: tuple[Text, ...] | None = None
    states: dict[Text, tuple[Text, ...]] | None = None
    band: str | dict[Text, Band | tuple[Band, ...]] | None = None
    phase: Text | dict[Text, str] | None = None
    events: dict[Text, str] | None = None
    drivers: tuple[Text, ...] | dict[Text, Positive | str | None] | None = None
    trial: Text | None = None
    keep: tuple[str, ...] | None = None
    times: str | None = None
    sheet: Text | None = None
    encoding: str | None = None
    ratio: tuple[str, ...] | None = None
    window: Positive | str | None = None
    step: Positive | str | None = None
    order: Text | tuple[Count, ...] | None = None
    propagation: str | None = None
    pw: NotNegative | None = None
    basis: str | tuple[str, ...] | dict[Text, tuple[str, ...]] | None = None
    absent: tuple[tuple[Text, Text], ...] | None = None
    diffusion: list[float] | list[list[float]] | None = None
    varying: tuple[str, ...] | None = None
    solver: str | None = None
    alpha: Positive | None = None
    fdr: Positive | None = None
    surrogates: Annotated[int, Field(ge=0)] | None = None

    def located(self, folder: Path) -> Self:
        """With its paths taken from the profile's ``folder``."""
        events = {name: str((folder / path).absolute()) for name, path in (self.events or {}).items()}
        pulses = {name: str((folder / path).absolute()) for name, path in self._pulse_files().items()}
        drivers = self.drivers | pulses if isinstance(self.drivers, dict) else self.drivers
        paths = {"file": str((folder / self.file).absolute()), "events": events or None, "drivers": drivers}
        entry = self.model_copy(update=paths)
        for path in (entry.file, *events.values(), *pulses.values()):
            if not Path(path).is_file():
                raise UsageError(f"the profile lists {path}, which is no file")
        return entry

    def _pulse_files(self) -> dict[str, str]:
        given = self.drivers if isinstance(self.drivers, dict) else {}
        return {name: value for name, value in given.items() if isinstance(value, str) and not PERIOD.fullmatch(value)}

    def task(self) -> "RecordingTask":
        from ...analysis.workflow import RecordingTask  # Slow to import, and every job imports this module.

        return RecordingTask(Path(self.file), self.options(), self.subject, has_report=True)

    def options(self) -> dict[str, Any]:
        """As arguments of `analyze`. Text is read as it is on the command line."""
        from ...analysis import spelling  # Slow to import, and every job imports this module.

        readers: dict[str, Any] = {
            "fs": spelling.fs_from,
            "band": lambda text: spelling.bands_from([text]),
            "order": spelling.order_from,
            "basis": spelling.basis_from,
            "phase": lambda text: spelling.phases_from([text]),
        }
        given = self.model_dump(exclude={"file", *OF_A_GROUP}, exclude_none=True)
        return {
            k: readers[k](value) if k in readers and isinstance(value, str) else value for k, value in given.items()
        }


def listed_recordings(given: Any, folder: Path) -> Any:
    """``recordings`` with an entry for each row of a table, if it is the table's path or holds that as ``table``."""
    given = {"table": given} if isinstance(given, str) else given
    if not (isinstance(given, dict) and isinstance(given.get("table"), str)):
        return given
    from ...analysis.groups.members import members_of  # Slow to import, and every job imports this module.

    shared = {name: value for name, value in given.items() if name != "table"}
    table = validated(RecordingEntry, shared | {"file": given["table"]}, "recordings").located(folder)
    try:
        members = members_of(table.file, table.options())
    except ValueError as error:
        raise UsageError("recordings: ", error) from None
    return {
        member.name: shared
        | {
            "file": str(member.recording),
            "subject": member.subject,
            "condition": member.condition,
            "covariates": member.covariates,
        }
        | ({"channels": member.channels} if member.channels else {})
        for member in members
    }

"""A user's recording in a profile: a file, and the options of ``phasebench analyze``."""

from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field

from ...common.errors import UsageError
from ...simulators.spec import Count, NotNegative, Positive, Spec

Text = Annotated[str, Field(coerce_numbers_to_str=True)]


class RecordingEntry(Spec):
    file: str
    fs: Positive | str | dict[Text, Positive | str] | None = None
    input: Literal["signals", "phases", "degrees", "cycles", "events"] | None = None
    channels: tuple[Text, ...] | None = None
    band: dict[Text, tuple[Positive | str, Positive | str]] | None = None
    phase: Text | dict[Text, str] | None = None
    events: dict[Text, str] | None = None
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
        found = self.model_copy(update={"file": str((folder / self.file).absolute()), "events": events or None})
        for path in (found.file, *events.values()):
            if not Path(path).is_file():
                raise UsageError(f"the profile lists {path}, which is no file")
        return found

    def stamps(self) -> list[tuple[str, int, int]]:
        """The name, size and time of each file that is read. A header's data are the files named like it."""
        main = Path(self.file)
        files = [main, *map(Path, (self.events or {}).values())]
        files += [main.with_suffix(suffix) for suffix in (".vhdr", ".vmrk", ".eeg", ".set", ".fdt")]
        if main.suffix in (".hea", ".dat") and (header := main.with_suffix(".hea")).is_file():
            named = {line.split()[0] for line in header.read_text(errors="replace").splitlines() if line.strip()}
            files += [path for path in main.parent.iterdir() if path.name in named or path.stem in named | {main.stem}]
        return sorted(
            (path.name, path.stat().st_size, path.stat().st_mtime_ns) for path in set(files) if path.is_file()
        )

    def options(self) -> dict[str, Any]:
        """As arguments of `analyze`. Text is read as it is on the command line."""
        from ...analysis import spelling  # Slow to import, and every job imports this module.

        readers: dict[str, Any] = {
            "fs": spelling.fs_from,
            "order": spelling.order_from,
            "basis": spelling.basis_from,
            "phase": lambda text: spelling.phases_from([text]),
        }
        given = self.model_dump(exclude={"file"}, exclude_none=True)
        return {
            k: readers[k](value) if k in readers and isinstance(value, str) else value for k, value in given.items()
        }

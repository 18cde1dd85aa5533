"""Real recordings whose links are known. They stand where a system would, and the benchmark reads them."""

from itertools import permutations
from typing import Annotated, Any, Literal, NoReturn, Self

import numpy as np
from pydantic import Field, model_validator

from ...common.errors import unknown
from ..spec import NotNegative, Positive, Spec
from ..trajectory import SimulationError

Channel = Annotated[str, Field(coerce_numbers_to_str=True)]


class RecordedFile(Spec):
    """The path alone will do. ``channels`` are its own names for the common ones, and ``start`` is in seconds."""

    file: str
    channels: tuple[Channel, ...] = ()
    fs: Positive | None = None
    start: NotNegative = 0.0

    @model_validator(mode="before")
    @classmethod
    def _bare_path(cls, value: Any) -> Any:
        return {"file": value} if isinstance(value, str) else value


class Recordings(Spec):
    """Each file is a replicate. ``links`` such as ``RESP->ECG`` are real, and all but the ``unknown`` are absent.

    With ``strangers``, each further channel comes from the next file, so that there can be no link.
    """

    kind: Literal["recordings"] = "recordings"
    files: tuple[RecordedFile, ...] = Field(min_length=1)
    channels: tuple[Channel, ...] = Field(min_length=2)
    links: tuple[str, ...] = ()
    unknown: tuple[str, ...] = ()
    strangers: bool = False

    @model_validator(mode="after")
    def _check(self) -> Self:
        if len(set(self.channels)) < self.size or any(len(one.channels) not in (0, self.size) for one in self.files):
            raise ValueError(f"give {self.size} different channels, and as many for each file that names its own")
        if self.strangers and len({one.file for one in self.files}) < max(self.size, len(self.files)):
            raise ValueError(f"strangers need at least {self.size} files, and each only once")
        self.truth()
        return self

    @property
    def size(self) -> int:
        return len(self.channels)

    def sources(self, replicate: int) -> list[tuple[RecordedFile, str]]:
        """The file of each oscillator, and its channel there."""
        files = [self.files[(replicate + i * self.strangers) % len(self.files)] for i in range(self.size)]
        return [(one, (one.channels or self.channels)[i]) for i, one in enumerate(files)]

    def truth(self) -> dict[tuple[str, ...], float]:
        """By the numbers of source and target: 1 for a real link, 0 for an absent one and NaN for an unknown one."""
        numbered = enumerate(self.channels, 1)
        ends = {f"{a}->{b}": (str(i), str(j)) for (i, a), (j, b) in permutations(numbered, 2)}
        values: dict[tuple[str, ...], float] = dict.fromkeys(ends.values(), 0.0)
        for links, value in ((self.links, 1.0), (self.unknown, np.nan)):
            for link in ("->".join(end.strip() for end in text.split("->")) for text in links):
                if link not in ends:
                    raise ValueError(unknown("link", link, ends))
                if values[ends[link]]:
                    raise ValueError(f"the link {link} stands twice among links and unknown")
                values[ends[link]] = value
        return dict.fromkeys(values, 0.0) if self.strangers else values

    def draw(self, rng: np.random.Generator) -> NoReturn:
        raise SimulationError("this scenario holds recordings, which cannot be simulated")

"""How the data were taken, as far as the inference must know: with known drives, in trials, or from one channel."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from ..model.basis import Link
from ..model.settings import Options
from ..rhythm.drives import Drive
from .trials import Trials

DRIVE_TURNS = 6
"""That each term of a drive must make in a window, for the link to be tested. Any drift of a rate fits a slower one."""


@dataclass(frozen=True)
class Experiment:
    """A drive is None if it is seen as a signal. ``unseen`` are the (source, target) that one channel cannot show."""

    drives: Mapping[str, Drive | None] = field(default_factory=dict)
    trials: Trials | None = None
    unseen: Collection[tuple[str, str]] = ()

    def drivers(self, names: Sequence[str]) -> tuple[int, ...]:
        return tuple(i for i, name in enumerate(names) if name in self.drives)

    def unseen_links(self, names: Sequence[str]) -> set[Link]:
        return {((names.index(source),), names.index(target)) for source, target in self.unseen}

    def settled(self, options: Options) -> Options:
        return self.trials.settled(options) if self.trials else options

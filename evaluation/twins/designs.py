"""What is to be planned: the model of a pilot recording, or of numbers that the user types."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ...analysis.replay import Replay
from ...analysis.selection import MODEL, ChannelChoice
from ...common.checks import one_of, positive, share
from ...common.errors import UsageError, unknown
from ...common.messages import Option
from ...inference.model.settings import Options
from .checking import level_of, tests_of
from .subject import Subject, subject_of
from .worlds import Ends, World, strength_in

SAMPLES_A_CYCLE = 16
SENSORS = {"phases": "phases", "signals": "waveform", "events": "events"}
SENSOR_NOISE = 0.1


def design_of(
    pilot: Any, rates: Any, noise: Any, strength: Any, data: Any, sensor_noise: Any, link: Any, alpha: float | None
) -> tuple[Replay, World, Ends, float, bool, float]:
    """From the arguments of `plan`. The last four are those of `link_of_pilot`."""
    level, values = None if alpha is None else share("alpha", alpha), {"rates": rates, "noise": noise}
    if pilot is not None:
        values |= {"data": data, "sensor_noise": sensor_noise}
        if given := [name for name, value in values.items() if value is not None]:
            raise UsageError("a pilot gives its own rates, noise and kind of data; drop it, or ", Option(given[0]))
        subject = subject_of(pilot)
        subject = replace(subject, replay=replace(subject.replay, alpha=level or subject.replay.alpha))
        of_link = link_of_pilot(subject, link, strength)
        return subject.replay, subject.scenario or {}, *of_link
    if lacking := [name for name, value in (values | {"strength": strength}).items() if value is None]:
        raise UsageError("give a pilot, or the rates, the noise and the strength; ", Option(lacking[0]), " is missing")
    if link is not None:
        raise UsageError(Option("link"), " names a link of a pilot. With none, give the source's rate first")
    replay, scenario = typed(rates, noise, data or "phases", sensor_noise, level or Replay.alpha)
    return replay, scenario, ("source", "target"), positive(Option("strength"), strength), False, replay.alpha


def typed(rates: Any, noise: Any, data: str, sensor_noise: float | None, alpha: float) -> tuple[Replay, World]:
    """A pair called source and target, with no link as yet."""
    (source, target), noises = _two("rates", rates, False), _two("noise", noise, True)
    if source == target:
        raise UsageError(Option("rates"), " must differ, since a link between equal rates locks them")
    kind, fs = one_of(Option("data"), data, SENSORS), SAMPLES_A_CYCLE * max(source, target)
    error = SENSOR_NOISE * (data != "phases") if sensor_noise is None else sensor_noise
    sensor: dict[str, Any] = {
        "kind": kind,
        "jitter" if data == "events" else "noise": positive(Option("sensor_noise"), error, or_zero=True),
    }
    sensor |= {"harmonics": [[1.0, 0.0]]} if data == "signals" else {}
    oscillators = [
        {"name": name, "terms": {"const": 2 * np.pi * rate}} for name, rate in (("source", source), ("target", target))
    ]
    cycle = 1 / min(source, target)
    scenario = {
        "system": {"kind": "equations", "oscillators": oscillators, "noise": noises},
        "sampling": {"duration": 100 * cycle, "fs": fs, "substeps": 4, "burn_in": 10 * cycle},
        "sensors": [sensor, dict(sensor)],
    }
    choice = ChannelChoice(None, None if data == "phases" else MODEL)
    return Replay(dict.fromkeys(("source", "target"), choice), Options(), alpha=alpha, name="typed values"), scenario


def _two(name: str, given: Any, may_be_one: bool) -> list[float]:
    values = [given] * 2 if may_be_one and np.ndim(given) == 0 else given
    if np.ndim(values) != 1 or len(values) != 2:
        raise UsageError(
            Option(name), f" must be {'one number or ' * may_be_one}two numbers, of the source and the target"
        )
    return [positive(Option(name), value) for value in values]


def link_of_pilot(
    subject: Subject, link: Sequence[str] | None, strength: float | None
) -> tuple[Ends, float, bool, float]:
    """The link, its strength, whether it keeps the fitted form, and the p-value that it must reach."""
    scenario, instead = subject.scenario, (". Give ", Option("rates"), " and ", Option("noise"), " instead")
    if scenario is None:
        raise UsageError(f"the pilot cannot be simulated: {subject.reason}", *instead)
    if scenario.get("trials"):
        raise UsageError("a plan is for unbroken records, and the pilot has trials", *instead)
    tests = {ends: test for ends, test in tests_of(subject).items() if ends[0] in subject.fit.oscillators}
    known = {":".join(ends): ends for ends in tests}
    if not tests:
        raise UsageError("the pilot's model has no link to plan for")
    if link is None:
        ranks = {ends: (not test["established"], np.nan_to_num(test["p_value"], nan=1)) for ends, test in tests.items()}
        chosen = min(tests, key=lambda ends: (*ranks[ends], -strength_in(scenario, ends)))
    elif (text := link if isinstance(link, str) else ":".join(map(str, link))) in known:
        chosen = known[text]
    else:
        raise UsageError(unknown("link", text, known))
    is_found = bool(tests[chosen]["significant"])
    if strength is None and not is_found:
        raise UsageError(
            f"the pilot does not show the link {' → '.join(chosen)}, so its strength there is noise. Give the least "
            "that would matter, in rad/s, as ",
            Option("strength"),
        )
    strength = strength_in(scenario, chosen) if strength is None else positive(Option("strength"), strength)
    return chosen, strength, is_found, level_of(subject, chosen)

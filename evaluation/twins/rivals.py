"""Other methods and indices on the data of a twin."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from ...analysis.extraction import Extracted
from ...analysis.replay import Replay
from ...common.errors import UsageError
from ...inference import InputError
from ...inference.conclude.link_test import in_any_window
from ..configuration.method import PAPER_SETTINGS, Method
from ..configuration.profile import load_profile
from ..methods import implementation, own_settings

WHOLE_RECORD = ("index", "wavelet_index", "cmi")
"""The kinds that give only a test, which is then at its best on the whole record."""


def rivals_named(names: Sequence[str]) -> dict[str, Method]:
    """Built-in methods, or files that define ``run``."""
    if not names:
        return {}
    profile = load_profile({"scenarios": ["stationary"]}, methods=names)
    methods = profile.methods_for(profile.scenario("stationary"))
    for name, method in methods.items():
        if method.tune:
            raise UsageError(
                f"{name} is tuned with the truth in hand, which your recording lacks; name an untuned rival"
            )
        if lacking := method.lacks():
            raise UsageError(f"the method {name} needs its package: pip install {lacking}")
    return methods


def rival_tables(method: Method, replay: Replay, data: Extracted, window: float) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Its couplings in each window, and its test of each link over the whole record, as a fit has them."""
    module, names = implementation(method), list(replay.choices)
    window = len(data.phases) // 2 * 2 / data.fs if method.module in WHOLE_RECORD else window
    settings: Any = PAPER_SETTINGS.given() | {"window": window} | method.given() | own_settings(method)
    settings |= {"window": min(settings["window"], data.duration), "own_order": settings["propagation"] == "auto"}
    asked = ["coupling", "links", *["sync"] * (method.module == "index")]
    channels = [choice.channel for choice in replay.choices.values() if choice.channel and choice.events is None]
    are_signals = len(data.signals) == len(channels) == len(names) and len({channel.fs for channel in channels}) == 1
    if are_signals and (method.takes or hasattr(module, "run_signals")):
        signals = np.column_stack(
            [channel.values[: min(len(channel.values) for channel in channels)] for channel in channels]
        )
        tables = getattr(module, "run_signals", module.run)(signals, channels[0].fs, settings, asked)
    else:
        phases = data.phases.to_numpy(copy=True)
        tables = module.run(np.nan_to_num(np.cos(phases)) if method.takes else phases, data.fs, settings, asked)
    if "coupling" not in tables and "sync" in tables:  # An index has no direction, and so claims both.
        ways = ({"a": "source", "b": "target"}, {"b": "source", "a": "target"})
        tables["coupling"] = pd.concat(tables["sync"].rename(columns=way) for way in ways)
    if "coupling" not in tables:
        raise InputError("it gives neither a strength nor a test of a link")
    coupling = tables["coupling"].reindex(columns=["time", "source", "target", "strength", "low", "high", "p_value"])
    links = tables.get("links")
    if links is None:
        each = coupling.groupby(["source", "target"])["p_value"]
        links = each.agg(lambda p_values: in_any_window(p_values.to_numpy(dtype=float))).reset_index()
    return _named(coupling, names), _named(links, names)


def _named(table: pd.DataFrame, names: list[str]) -> pd.DataFrame:
    def name(numbers: str) -> str:
        return "+".join(names[int(number) - 1] for number in str(numbers).split("+"))

    return table.assign(source=table["source"].map(name), target=table["target"].map(name))

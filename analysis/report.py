"""The report of a user's recording."""

from pathlib import Path
from typing import Any

import numpy as np

from ..common import units
from ..common.messages import for_command
from ..common.page import number, p_text, render
from ..inference.show.reading import by_link, established, modelled
from .analysed import Analysed, sound
from .figures.courses import MAX_PANELS
from .figures.pictures import recording_pictures

MEDIANS = "slow_strength", "strength", "noise_floor"


def recording_page(analysed: Analysed, findings: list[str], manifest: dict[str, Any]) -> str:
    links, record = [], by_link(analysed.tables["links"])
    for (source, target), rows in modelled(analysed.tables["coupling"]).groupby(["source", "target"], sort=False):
        rows = sound(analysed, rows)
        medians = [number(rows[name].median() if len(rows) else np.nan) for name in MEDIANS]
        windows, test = f"{established(rows).sum()} of {rows['p_value'].count()}", record[source, target]
        whole = "not tested" if np.isnan(test["p_value"]) else p_text(test["p_value"])
        links.append((f"{source} → {target}", whole, test["flags"].replace(";", ", "), *medians, windows))
    return render(
        Path(__file__).with_name("templates") / "recording.html",
        analysed=analysed,
        findings=list(map(for_command, findings)),
        links=links,
        max_panels=MAX_PANELS,
        pictures=recording_pictures(analysed),
        manifest=manifest,
        units=units,
    )

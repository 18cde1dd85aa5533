"""The level of the test for a link, in windows and over whole records, among the links that carry no warning."""

import numpy as np

from ....common.arrays import Floats
from ....inference.conclude.link_test import in_any_window
from ...quantities.estimates import Source
from ...quantities.keys import link_key
from ...quantities.series import Quantities
from ..metric import Family, Focus, Metric, mean_where

WARNINGS = "crosstalk|common_input"


def _level(estimates: Quantities, truths: Quantities, focus: Focus) -> dict[str, Floats]:
    """A method with no test of the whole record gets Simes's test of its windows."""
    keys, present = truths["present"].keys, truths["present"].value  # NaN for a link that is not known.

    def unwarned(p_values: str, warning: str) -> Floats:
        warned = estimates[warning].select(keys).value > 0 if warning in estimates else False
        return np.where(warned, 1, estimates[p_values].select(keys).value)

    windows, ever = unwarned("link_p", "crosstalk"), present.max(axis=1, keepdims=True)
    if "record_p" in estimates:
        records = unwarned("record_p", "record_warning")[:, :1]
    else:
        records = in_any_window(windows.swapaxes(0, 1))[:, None]
    return {
        "windows": mean_where(windows <= 0.05, present == 0),
        "windows_strict": mean_where(windows <= 0.01, present == 0),
        "records": mean_where(records <= 0.05, ever == 0),
        "records_strict": mean_where(records <= 0.01, ever == 0),
        "power": mean_where(windows <= 0.05, present > 0),
        "record_power": mean_where(records <= 0.05, ever > 0),
    }


FAMILIES = {
    "level": Family(
        ("link_p", "crosstalk", "record_p", "record_warning"),
        {
            "windows": Metric("Windows with a false link at 5%", "", "share", 0.0),
            "windows_strict": Metric("Windows with a false link at 1%", "", "share", 0.0),
            "records": Metric("Records with a false link at 5%", "", "share", 0.0),
            "records_strict": Metric("Records with a false link at 1%", "", "share", 0.0),
            "power": Metric("Windows with the real link", "", "share", 1.0),
            "record_power": Metric("Records with the real link", "", "share", 1.0),
        },
        _level,
        {
            "record_p": Source("links", ("source", "target"), link_key, "p_value"),
            "record_warning": Source("links", ("source", "target"), link_key, "flags", flag=WARNINGS),
        },
    )
}

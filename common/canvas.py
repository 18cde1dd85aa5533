"""The look that all figures share, and how they get into a page."""

import base64
import io
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg, RendererAgg
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

from .axes import legend_once
from .fonts import with_fonts

WIDTH = 10.5
JOURNAL = {"column": 3.4, "page": 7.0}
"""Widths in inches."""
TRUTH = "#1a1a1a"
FLAGGED = "#f6e3b4"
COLOURS = (
    "#0072b2",
    "#d55e00",
    "#009e73",
    "#cc79a7",
    "#e69f00",
    "#56b4e9",
    "#7a5195",
    "#777777",
    "#8c510a",
    "#01665e",
    "#b2182b",
    "#a6d854",
    "#5e3c99",
    "#1b9e9e",
)
"""Mostly Okabe and Ito's palette, which colour-blind readers can tell apart."""
_formats: ContextVar[Sequence[str]] = ContextVar("formats", default=())
_journal: ContextVar[str | None] = ContextVar("journal", default=None)
_PNG = {"metadata": {"Software": None}, "pil_kwargs": {"compress_level": 3}}
"""That level is nearly as small as the usual one, and takes half the time."""
_SMALL = {"font.size": 7, "axes.titlesize": 7.5, "lines.linewidth": 1.1}
_STYLE: Any = {
    "pdf.fonttype": 42,
    "figure.autolayout": False,
    "figure.constrained_layout.use": False,
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "legend.frameon": False,
    "text.parse_math": False,  # A dollar sign in a channel's name is a dollar sign.
}


@dataclass(frozen=True)
class Picture:
    """``image`` is a data URI. ``variant`` is the one variant shown, if there is just one."""

    image: str
    caption: str
    variant: str = ""
    files: dict[str, str] = field(default_factory=dict)
    """The same figure in other formats, in base64."""


def colour(index: int) -> str:
    return COLOURS[index % len(COLOURS)]


@contextmanager
def style(formats: Sequence[str] = (), journal: str | None = None) -> Iterator[None]:
    """Figures made within it have the shared look, are kept in ``formats`` too, and may have a journal's width."""
    tokens = _formats.set(formats), _journal.set(journal)
    try:
        with mpl.rc_context(_STYLE | (_SMALL if journal else {})):
            yield
    finally:
        _formats.reset(tokens[0])
        _journal.reset(tokens[1])


def figure_width() -> float:
    return JOURNAL.get(_journal.get() or "", WIDTH)


def panels(rows: int, columns: int, height: float = 2.0, **options: Any) -> tuple[Figure, Any]:
    """A page-wide figure and its two-dimensional array of axes. ``height`` is of one row, in inches.

    In a journal's column a single row of panels is stacked. A grid that would not fit there takes the page.
    """
    width, shape = figure_width(), (rows, columns)
    if width == JOURNAL["column"] and rows == 1 and not {"sharex", "sharey"} & options.keys():
        rows, columns, options = columns, 1, {name: value for name, value in options.items() if name != "width_ratios"}
    elif columns > 1:
        width = max(width, JOURNAL["page"])
    figure = Figure(figsize=(width, 0.7 + rows * height * (0.75 if _journal.get() else 1)), layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False, **options).reshape(shape)


def _letter(figure: Figure) -> None:
    shown = [axes for axes in figure.axes if axes.get_visible() and axes.get_subplotspec() and axes.get_navigate()]
    for k, axes in enumerate(shown if len(shown) > 1 else ()):
        letter = chr(ord("a") + k % 26) * (1 + k // 26)
        axes.annotate(letter, (0, 1), (-4, 6), "axes fraction", "offset points", ha="right", size=9, weight="bold")


def legend(figure: Figure) -> None:
    """One legend above the panels, with each label once."""
    legend_once(figure.axes, above=True)


def picture(figure: Figure, caption: str, variant: str = "") -> Picture:
    def encoded(suffix: str) -> str:
        buffer = io.BytesIO()
        dpi = 130 * WIDTH / figure_width()  # So that a narrow one is as sharp on the page.
        options: Any = _PNG if suffix == "png" else {"metadata": {"Creator": None}}
        figure.savefig(buffer, format=suffix, dpi=dpi, **options)
        return base64.b64encode(buffer.getvalue()).decode()

    if _journal.get():
        _letter(figure)
    figure.set_dpi(130)
    FigureCanvasAgg(figure)
    if lacking := with_fonts(figure):
        caption += (
            f" No font was found for “{lacking}”, which is drawn as boxes. Install one, such as Noto Sans, and delete "
            "Matplotlib's list of fonts from its cache folder; or rename the channel."
        )
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        if engine := figure.get_layout_engine():  # Left to savefig, this would draw the figure twice.
            engine.execute(figure)
        figure.set_layout_engine(None)
        image = f"data:image/png;base64,{encoded('png')}"
        return Picture(image, caption, variant, {suffix: encoded(suffix) for suffix in _formats.get()})


def frame(axes: Any, whole: Sequence[np.ndarray], bulk: Sequence[np.ndarray]) -> None:
    """Set the y range to hold all of ``whole`` and most of ``bulk``, so that one wild window hides nothing."""
    ends = []
    for arrays, percent in ((whole, 0), (bulk, 4)):
        for values in arrays:
            if len(finite := values[np.isfinite(values)]):
                ends.extend(np.percentile(finite, [percent, 100 - percent]))
    if ends and (span := max(ends) - min(ends)) > 0:
        axes.set_ylim(min(ends) - 0.12 * span, max(ends) + 0.12 * span)


def logarithmic(axes: Any, name: str = "y") -> None:
    """A log axis with plain labels, enough of them to read a narrow range. Call it after plotting."""
    axes.set(**{f"{name}scale": "log"})
    axis = getattr(axes, f"{name}axis")
    low, high = axis.get_view_interval()
    subs = (1,) if high > 100 * low else (1, 2, 5) if high > 6 * low else (1, 1.5, 2, 3, 5, 7)
    axis.set_major_locator(LogLocator(subs=subs, numticks=8))
    axis.set_major_formatter("{x:g}")
    axis.set_minor_formatter(NullFormatter())


def surface(axes: Any, values: np.ndarray, limit: float, labels: tuple[str, str]) -> None:
    """A function of two phases, given on a square grid that starts at 0 and stops short of 2π."""
    closed = np.pad(np.nan_to_num(values), (0, 1), mode="wrap")
    x, y = np.meshgrid(*[np.linspace(0, 2 * np.pi, len(closed))] * 2, indexing="ij")
    limit = limit if limit > 0 else 1.0
    if np.isfinite(values).all():
        axes.plot_surface(x, y, closed, cmap="RdBu_r", vmin=-limit, vmax=limit, lw=0.15, edgecolor="#00000040")
    else:
        axes.text2D(0.5, 0.5, "no estimate", ha="center", transform=axes.transAxes)
    for axis, label in zip((axes.xaxis, axes.yaxis), labels, strict=True):
        axis.set_ticks([0, np.pi, 2 * np.pi], ["0", "", "2π"])
        axis.set_label_text(label)
        axis.labelpad = -9
    axes.zaxis.set_major_locator(MaxNLocator(3, symmetric=True))
    axes.set_zlim(-limit, limit)
    axes.tick_params(pad=-3, labelsize=8)
    axes.tick_params(axis="z", pad=1)
    axes.view_init(38, -55)
    axes.set_box_aspect((1, 1, 0.6), zoom=0.84)
    if mpl.__version_info__ < (3, 11):  # These place the ticks only when drawing, which is too late for the layout.
        axes.draw(RendererAgg(1, 1, axes.figure.dpi))

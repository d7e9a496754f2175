"""The one style of figure: safe for colour-blind readers, for grey print and for users' text."""

from __future__ import annotations

import logging
import math
import textwrap
from functools import cache
from typing import Any

import matplotlib as mpl
from matplotlib import font_manager
from matplotlib.axis import Axis
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler
from matplotlib.ticker import Formatter

from relcore.display import numbers
from relcore.display.runs import printable
from relcore.results import Kind
from relcore.shipped import shipped

# After Okabe and Ito's palette, with the darker hues first.
BLUE, ORANGE, GREEN, RED, PURPLE, SKY = (
    "#0b5c94", "#e08e00", "#00876c", "#c2410c", "#a8558c", "#56b4e9",
)  # fmt: skip
GREY, INK = "#7b8794", "#1f2933"
COLOURS = (BLUE, ORANGE, GREEN, PURPLE, SKY, RED, GREY)
DASHES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)), (0, (8, 2)), (0, (1, 3)))
MARKERS = ("o", "s", "^", "D", "v", "P", "X")
WIDTH = 7.0
"""Inches: the width of the PDF's text, so that figures print at their drawn size."""


@cache
def use_style() -> None:
    # The fallback font has no semibold, which Matplotlib would announce in every chapter.
    logging.getLogger("matplotlib.font_manager").setLevel(logging.ERROR)
    for font in sorted(shipped("book/fonts").glob("IBMPlexSans-*.ttf")):
        font_manager.fontManager.addfont(font)
    # A user's own matplotlibrc must not change an edition.
    mpl.rcdefaults()
    mpl.rc_file(shipped("_build_config/figures.mplstyle"), use_default_template=False)
    mpl.rcParams["axes.prop_cycle"] = cycler(color=COLOURS)


def figure(
    height: float = 3.4, nrows: int = 1, ncols: int = 1, **options: Any
) -> tuple[Figure, Any]:
    """A figure of the page's width, and its axes. The options are those of `Figure.subplots`."""
    use_style()
    drawing = Figure(figsize=(WIDTH, height), dpi=72, layout="constrained")
    FigureCanvasSVG(drawing)
    return drawing, drawing.subplots(nrows, ncols, **options)


def plain(text: object, width: int = 40) -> str:
    """A user's text for a label or a legend: on one line, and cut to `width` characters."""
    line = " ".join(printable(text).split())
    if len(line) > width:
        line = line[: width - 1].rstrip() + "…"
    # Matplotlib drops from a legend any label that starts with an underscore.
    return "\u200b" + line if line.startswith("_") else line


def wrapped(text: object, width: int) -> str:
    """A user's text for a title, on at most two lines of `width` characters."""
    return textwrap.fill(plain(text, 2 * width), width, max_lines=2, placeholder="…")


class Ticks(Formatter):
    """Tick labels with no more digits than the tick has."""

    def __init__(self, kind: Kind = "number", unit: str = "") -> None:
        self.kind, self.unit = kind, unit

    def __call__(self, x: float, pos: int | None = None) -> str:
        step = max((abs(tick) for tick in self.locs), default=0) * 1e-12
        if abs(x) < step and getattr(self.axis, "get_scale", str)() == "linear":
            x = 0.0
        if x < 0:
            return "−" + self(-x)
        if self.kind == "year":
            return f"{x:g}"
        if self.kind == "percent":
            return f"{_short(100 * x)}%"
        if self.kind != "money":
            return _short(x)
        symbol = numbers.bare(0, "money", self.unit)[:-1]
        size, suffix = (1e9, "bn") if x >= 1e9 else (1e6, "M") if x >= 1e6 else (1, "")
        digits = f"{float(f'{x / size:.7e}'):,.10f}".rstrip("0").rstrip(".")
        return f"{symbol}{digits}{suffix}"


def _short(x: float) -> str:
    if x == 0 or not math.isfinite(x):
        return f"{x:g}"
    mantissa, _, exponent = f"{x:.7e}".partition("e")
    if -4 < int(exponent) < 8:
        return f"{float(f'{x:.7e}'):,.10f}".rstrip("0").rstrip(".")
    power = f"10{numbers.superscript(int(exponent))}"
    return power if float(mantissa) == 1 else f"{float(mantissa):g}×{power}"


def format_axis(axis: Axis, kind: Kind = "number", unit: str = "") -> None:
    """Label an axis' ticks as money, percentages or years. Call it after setting the scale."""
    axis.set_major_formatter(Ticks(kind, unit))

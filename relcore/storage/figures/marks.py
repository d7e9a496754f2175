"""The marks that several storage figures share."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from relcore.display import plots
from relcore.storage.maths.study import Study


def panels(height: float, across: int, *, gap: float = 0.0, **options: Any) -> tuple[Figure, Any]:
    """A row of axes with fixed margins: they hold no user's text, and fitting margins is slow."""
    figure, axes = plots.figure(height, ncols=across, **options)
    figure.set_layout_engine(None)
    figure.subplots_adjust(0.11, 0.48 / height, 0.975, 1 - 0.26 / height, wspace=gap)
    for ax in figure.axes:
        ax.xaxis.set_label_coords(0.5, -0.27 / (height - 0.74))
    return figure, axes


def title(ax: Axes, text: str) -> None:
    """At a fixed height: finding one would measure every tick label again."""
    ax.set_title(text, y=1)


def band(ax: Axes, x: ArrayLike, rows: pd.DataFrame, colour: str, **line: Any) -> None:
    ax.fill_between(x, rows["low"], rows["high"], color=colour, alpha=0.18, linewidth=0)
    ax.plot(x, rows["reliability"], color=colour, **line)


def whiskers(
    ax: Axes, x: ArrayLike, y: ArrayLike, low: ArrayLike, high: ArrayLike, **style: Any
) -> None:
    style = {"color": plots.INK, "marker": "o", "markersize": 3.5, **style}
    ax.vlines(x, low, high, color=style["color"], linewidth=0.8)
    ax.plot(x, y, linestyle="none", **style)


def observations(ax: Axes, x: ArrayLike, groups: pd.DataFrame, *, fitted: bool) -> None:
    """Pass ratios in groups of tests; and what the fit gives for just those units."""
    whiskers(ax, x, groups["passed"], groups["passed_low"], groups["passed_high"], label="Observed")
    if fitted:
        expected = 1 - groups["expected"] / groups["tested"]
        style: dict[str, Any] = {"markerfacecolor": "none", "markersize": 5, "color": plots.BLUE}
        ax.plot(x, expected, "s", markeredgewidth=0.8, label="Fitted, same units", **style)


def shade_extrapolation(ax: Axes, start: float, end: float) -> None:
    if start < 0.99 * end:
        ax.axvspan(start, end, color=plots.GREY, alpha=0.11, linewidth=0, label="Extrapolated")


def requirement_line(ax: Axes, level: float | None) -> None:
    if level is not None:
        ax.axhline(level, color=plots.RED, linewidth=0.9, linestyle=":", label="Requirement")


def percent_axis(ax: Axes, label: str = "") -> None:
    """Call it last: it keeps the axis within 0% to 100%."""
    low, high = np.clip(ax.get_ylim(), 0, 1)
    margin = 0.02 * max(high - low, 1e-4)
    ax.set(ylim=(low - margin, high + margin), ylabel=label)
    ax.yaxis.set_major_locator(MaxNLocator(7, steps=[1, 2, 5, 10]))
    plots.format_axis(ax.yaxis, "percent")


def age_axis(ax: Axes, study: Study, end: float) -> None:
    ax.set(xlim=(0, end), xlabel=f"Age ({study.settings.age_unit})")
    ax.xaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))

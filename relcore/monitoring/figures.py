"""The chapter's figures. Each takes the result of `assess`."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from relcore.display import numbers, plots
from relcore.monitoring.maths.excess import ratio
from relcore.monitoring.maths.watch import CLEARED, PER
from relcore.monitoring.reporting.conclusions import CLEAR
from relcore.monitoring.reporting.result import MonitoringResult

__all__ = ["control_charts", "fleet_rate", "savings"]

MOST_CHARTS = 36
_PANELS = 6


def control_charts(result: MonitoringResult) -> Iterator[tuple[Figure, str]]:
    """A chart for each alert, open or just ended, up to six to a figure, each with its caption."""
    rows = result.rows("alerts").query("status != ''")
    shown = rows.head(MOST_CHARTS)
    # The figures are filled evenly, so that no chart is left by itself.
    size = 2 * math.ceil(len(shown) / 2 / max(math.ceil(len(shown) / _PANELS), 1)) or 1
    for first in range(0, len(shown), size):
        some = shown.iloc[first : first + size]
        across = min(len(some), 2)
        down = -(-len(some) // across)
        figure, panels = plots.figure(0.6 + 1.9 * down, down, across, squeeze=False)
        for axes, (index, row) in zip(panels.flat, some.iterrows(), strict=False):
            _control_chart(axes, result, result.series_order[index], row)
        for axes in panels.flat[len(some) :]:
            axes.remove()
        marks = panels[0, 0].get_legend_handles_labels()
        figure.legend(*marks, loc="outside lower center", ncols=5, fontsize=8)
        caption = (
            f"Control charts of unscheduled removals {result.words.per}. The window is shaded, and "
            "it is the window's rate that is held against today's levels."
        )
        if (some["status"] == CLEARED).any():
            caption += " An alert that has cleared passed the level of its own time."
        if first + size >= MOST_CHARTS < len(rows):
            caption += f" The table has {len(rows) - MOST_CHARTS:,} more, with weaker evidence."
        yield figure, caption


def _control_chart(axes: Axes, result: MonitoringResult, series: int, row: pd.Series) -> None:
    removals, exposure = result.series.removals[:, series], result.series.exposure[:, series]
    window, end = result.settings.window, len(removals)
    first = max(end - window - 2 * result.settings.baseline, 0)
    at, moving = np.arange(first, end), np.ones(window)
    rolling = ratio(*(np.convolve(values, moving)[:end] for values in (removals, exposure)))
    rolling[: window - 1] = np.nan
    axes.axvspan(result.window_start - 0.5, end - 0.5, color=plots.GREY, alpha=0.14, linewidth=0)
    rates = PER * ratio(removals, exposure)[first:]
    axes.plot(
        at,
        rates,
        "o",
        color=plots.SKY if window > 1 else plots.BLUE,
        markersize=3,
        label="Each period",
    )
    axes.plot(
        at, PER * rolling[first:], color=plots.BLUE, label="Moving window" if window > 1 else None
    )
    axes.axhline(row["alert_level"], color=plots.RED, linewidth=1.2, label="Alert level")
    axes.axhline(
        row["classical_level"], color=plots.INK, linestyle=":", linewidth=1, label="Classical level"
    )
    name = f"{row['name']} {row['description']}"
    axes.set_title(f"{plots.plain(name, 38)}: {row['status']}", fontsize=9, loc="left")
    _by_period(axes, result, first, 4)


def _by_period(axes: Axes, result: MonitoringResult, first: int, most: int) -> None:
    labels = result.calendar.labels
    ticks = range(len(labels) - 1, first - 1, -max(-(-(len(labels) - first) // most), 1))
    axes.set_xticks(ticks, [plots.plain(labels[tick]) for tick in ticks])
    axes.set(xlim=(first - 0.5, len(labels) - 0.5), ylim=(0, 1.05 * axes.get_ylim()[1]))
    axes.yaxis.set_major_locator(MaxNLocator(4))
    plots.format_axis(axes.yaxis)


def fleet_rate(result: MonitoringResult) -> tuple[Figure, str]:
    """The whole fleet's rate in each period, with its caption."""
    rows, unit = result.rows("fleet"), result.tables["fleet"].columns["rate"].unit
    figure, axes = plots.figure(2.2)
    axes.axvspan(
        result.window_start - 0.5, len(rows) - 0.5, color=plots.GREY, alpha=0.14, linewidth=0
    )
    axes.plot(rows["rate"].to_numpy(), "o-", color=plots.BLUE, markersize=3)
    axes.set_ylabel(plots.plain(f"Removals {unit}", 45), fontsize=8)
    _by_period(axes, result, 0, 7)
    return figure, f"The whole fleet's unscheduled removals {unit}. The window is shaded."


def savings(result: MonitoringResult) -> Iterator[tuple[Figure, str]]:
    """The best fixes' yearly savings with their ranges, if there are several, with a caption."""
    rows = result.rows("opportunities")
    rows = rows[(rows["chance_above"] >= CLEAR) & (rows["yearly_saving"] > 0)].head(10)
    if len(rows) < 2:
        return
    figure, axes = plots.figure(0.7 + 0.26 * len(rows))
    at = np.arange(len(rows))
    axes.barh(at, rows["yearly_saving"], color=plots.SKY, height=0.62)
    axes.hlines(at, rows["yearly_saving_low"], rows["yearly_saving_high"], plots.INK, linewidth=1)
    axes.set_yticks(
        at, [plots.plain(f"{p} {name}") for p, name in zip(rows["part"], rows["name"], strict=True)]
    )
    axes.invert_yaxis()
    axes.grid(False, axis="y")
    axes.grid(True, axis="x")
    plots.format_axis(axes.xaxis, "money", result.words.currency)
    interval = numbers.interval(result.words.interval)
    yield figure, f"The yearly saving if each part met its estimate, with its {interval}."

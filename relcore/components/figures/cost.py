"""The cost per hour: how it differs from the estimate, where it lies, and how it has moved."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure

from relcore.components.reporting.result import ComponentsResult
from relcore.components.reporting.words import Words, capital
from relcore.display import plots

MOST_SUBSYSTEMS = 30


def label_measure(axis: Axis, words: Words) -> None:
    plots.format_axis(axis, words.kind, words.unit)
    axis.set_label_text(plots.plain(capital(words.measure if words.priced else words.unit), 70))


def label_periods(ax: Axes, periods: Sequence[str]) -> None:
    """At most nine labels, always with the latest."""
    ticks = np.arange(len(periods))[::-1][:: -(-len(periods) // 9)][::-1]
    ax.set_xticks(ticks, [plots.plain(periods[tick], 12) for tick in ticks])
    ax.grid(visible=False, axis="x")


def bridge(result: ComponentsResult) -> Figure:
    frame, words = result.tables["bridge"].frame, result.words
    figure, ax = plots.figure(height=0.9 + 0.42 * len(frame))
    for row, (label, amount, running) in enumerate(
        frame[["label", "amount", "running"]].to_numpy()
    ):
        is_total = row in (0, len(frame) - 1)
        colour = plots.BLUE if row else plots.GREY
        if not is_total:
            colour = plots.ORANGE if amount > 0 else plots.GREEN
        ax.barh(row, amount, 0.62, left=running - amount, color=colour, label=label)
        if row < len(frame) - 1:
            ax.plot([running] * 2, [row + 0.31, row + 0.69], color=plots.INK, linewidth=0.7)
        negligible = abs(amount) < 1e-9 * frame["running"].max()
        shown = "+" * (amount > 0 and not is_total) + words.bare(amount)
        end = (max(running, running - amount), row)
        ax.annotate(
            "none" if negligible else shown, end, (5, 0), textcoords="offset points", va="center"
        )
    ax.set_yticks(range(len(frame)), frame["label"])
    ax.set_xlim(0, 1.16 * frame["running"].max() or 1)
    ax.invert_yaxis()
    ax.grid(visible=False, axis="y")
    ax.grid(visible=True, axis="x")
    label_measure(ax.xaxis, words)
    return figure


def subsystems(result: ComponentsResult) -> Figure:
    frame, words = result.tables["subsystems"].frame.head(MOST_SUBSYSTEMS), result.words
    figure, ax = plots.figure(height=1.3 + 0.2 * len(frame))
    rows = np.arange(len(frame))
    ax.barh(rows, frame["updated"], 0.68, color=plots.SKY, label="Updated")
    ax.hlines(rows, frame["low"], frame["high"], color=plots.BLUE, label=capital(words.interval))
    ax.plot(
        frame["engineering"],
        rows,
        "D",
        color=plots.INK,
        markersize=3.5,
        label="Engineering estimate",
    )
    ax.set_yticks(rows, [plots.plain(name, 32) for name in frame["category"]])
    ax.set_ylim(len(frame) - 0.4, -0.6)
    ax.grid(visible=False, axis="y")
    ax.grid(visible=True, axis="x")
    label_measure(ax.xaxis, words)
    figure.legend(loc="outside upper right", ncols=3)
    return figure


def trend(result: ComponentsResult) -> Figure:
    frame = result.tables["trend"].frame
    figure, ax = plots.figure(height=3.1)
    size = 5 if len(frame) < 60 else 2
    ax.plot(frame["observed"], "o", color=plots.ORANGE, markersize=size, label="That period alone")
    ax.plot(frame["updated"], color=plots.BLUE, label="Our estimate at the time")
    ax.plot(frame["engineering"], "--", color=plots.GREY, label="Engineering estimate")
    ax.set_ylim(0, 1.1 * frame[["observed", "updated", "engineering"]].max(axis=None) or 1)
    label_periods(ax, frame["period"].tolist())
    label_measure(ax.yaxis, result.words)
    figure.legend(loc="outside upper right", ncols=3)
    return figure

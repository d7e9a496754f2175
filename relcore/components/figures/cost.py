"""The cost per hour: how it differs from the estimate, where it lies, and how it has moved."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure

from relcore.components.maths.attribution import SPEND_CAUSES
from relcore.components.reporting.result import ComponentsResult
from relcore.components.reporting.words import Words
from relcore.display import plots
from relcore.display.phrases import capital

MOST_SUBSYSTEMS = 30


def label_measure(axis: Axis, words: Words) -> None:
    plots.format_axis(axis, words.kind, words.unit)
    axis.set_label_text(plots.plain(capital(words.measure if words.priced else words.unit), 70))


def label_periods(ax: Axes, periods: Sequence[str]) -> None:
    """At most nine labels, always with the latest."""
    ticks = np.arange(len(periods))[::-1][:: -(-len(periods) // 9)][::-1]
    ax.set_xticks(ticks, [plots.plain(periods[tick], 12) for tick in ticks])
    ax.grid(visible=False, axis="x")


def gap(result: ComponentsResult) -> Figure:
    """From the engineering estimate to ours: by subsystem above, and by part below."""
    frames = [
        result.tables[key].frame
        for key in ("gap_by_subsystem", "gap_by_part")
        if key in result.tables
    ]
    rows = [len(frame) for frame in frames]
    figure, axes = plots.figure(
        0.5 + sum(0.4 + 0.23 * count for count in rows),
        len(frames),
        squeeze=False,
        sharex=True,
        height_ratios=rows,
    )
    for ax, frame, by in zip(axes[::-1, 0], frames[::-1], ("part", "subsystem"), strict=False):
        colours = np.where(frame["amount"] > 0, plots.ORANGE, plots.GREEN)
        colours[frame["step"] == "unestimated"] = plots.SKY
        _waterfall(ax, frame, colours, result.words)
        ax.set_title(f"By {by}", loc="left", fontsize="medium")
    axes[0, 0].set_xlim(0, 1.16 * max(frame["running"].max() for frame in frames) or 1)
    label_measure(axes[-1, 0].xaxis, result.words)
    return figure


def bridge(result: ComponentsResult) -> Figure:
    """The same by the steps of the method, none of which is good or bad news."""
    frame = result.tables["bridge"].frame
    frame = frame.assign(
        label=frame["label"].mask(frame["step"] == "data", "The record, against it")
    )
    figure, ax = plots.figure(height=0.9 + 0.3 * len(frame))
    _waterfall(ax, frame, np.full(len(frame), plots.SKY), result.words)
    ax.set_xlim(0, 1.16 * frame["running"].max() or 1)
    label_measure(ax.xaxis, result.words)
    return figure


def _waterfall(ax: Axes, frame: pd.DataFrame, colours: np.ndarray, words: Words) -> None:
    amounts, running = frame["amount"].to_numpy(), frame["running"].to_numpy()
    rows = np.arange(len(frame))
    ax.barh(rows, amounts, 0.62, running - amounts, color=[plots.GREY, *colours[1:-1], plots.BLUE])
    ax.vlines(running[:-1], rows[:-1] + 0.31, rows[:-1] + 0.69, color=plots.INK, linewidth=0.7)
    for row, amount, end in zip(rows, amounts, np.maximum(running, running - amounts), strict=True):
        shown = "+" * int(amount > 0 and 0 < row < len(frame) - 1) + words.bare(amount)
        shown = "none" if abs(amount) < 1e-9 * running.max() else shown
        ax.annotate(shown, (end, row), (5, 0), textcoords="offset points", va="center")
    ax.set_yticks(rows, [plots.plain(label, 42) for label in frame["label"]])
    ax.set_ylim(len(frame) - 0.4, -0.6)
    ax.grid(visible=False, axis="y")
    ax.grid(visible=True, axis="x")


def subsystems(result: ComponentsResult) -> Figure:
    frame, words = result.tables["subsystems"].frame.head(MOST_SUBSYSTEMS), result.words
    figure, ax = plots.figure(height=1.3 + 0.2 * len(frame))
    rows = np.arange(len(frame))
    ax.barh(rows, frame["updated"], 0.68, color=plots.SKY, label="Updated")
    ax.hlines(rows, frame["low"], frame["high"], color=plots.BLUE, label=capital(words.interval))
    # A subsystem's estimate is drawn only where it covers all that the bar does.
    stated = frame["engineering"].where(frame.get("unestimated", 0 * frame["updated"]) == 0)
    if stated.notna().any():
        ax.plot(stated, rows, "D", color=plots.INK, markersize=3.5, label="Engineering estimate")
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
    if frame["engineering"].notna().any():
        ax.plot(frame["engineering"], "--", color=plots.GREY, label="Engineering estimate")
    ax.set_ylim(0, 1.1 * frame[["observed", "updated", "engineering"]].max().max() or 1)
    label_periods(ax, frame["period"].tolist())
    label_measure(ax.yaxis, result.words)
    figure.legend(loc="outside upper right", ncols=3)
    return figure


def spend(result: ComponentsResult) -> Figure:
    """Each period's spend against what was expected, and the causes of the difference."""
    frame, words = result.tables["spend"].frame, result.words
    figure, (top, below) = plots.figure(4.4, 2, sharex=True, height_ratios=(3, 2))
    at, invoiced = np.arange(len(frame)), frame["actual"] - frame["awaited"]
    top.bar(at, invoiced, 0.62, color=plots.BLUE, label="Invoiced")
    if frame["awaited"].any():
        top.bar(at, frame["awaited"], 0.62, invoiced, color=plots.SKY, label="Not yet invoiced")
    top.plot(at, frame["expected"], "D", color=plots.ORANGE, markersize=5, label="Expected")
    up, down = np.zeros((2, len(frame)))
    colours = plots.GREY, plots.RED, plots.PURPLE, plots.GREEN
    for cause, colour, hatch in zip(SPEND_CAUSES, colours, ("", "", "///", "..."), strict=True):
        amount = frame[cause].to_numpy()
        style = {"facecolor": colour, "hatch": hatch, "edgecolor": "white", "linewidth": 0}
        below.bar(at, amount, 0.62, np.where(amount > 0, up, down), label=capital(cause), **style)
        up, down = up + amount.clip(min=0), down + amount.clip(max=0)
    below.axhline(0, color=plots.INK, linewidth=0.7)
    for ax, label in ((top, "Spend"), (below, "Over or under")):
        plots.format_axis(ax.yaxis, "money", words.currency)
        ax.set_ylabel(label)
        ax.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=4, borderaxespad=0)
        label_periods(ax, frame["period"].tolist())
    return figure

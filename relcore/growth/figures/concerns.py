"""The concerns one by one, the experts' views of them, and their classes."""

from __future__ import annotations

import numpy as np
from matplotlib.figure import Figure

from relcore.display import numbers as n
from relcore.display import plots
from relcore.growth.figures.parts import finish, named_rows
from relcore.growth.maths.updating import START
from relcore.growth.reporting.result import GrowthResult
from relcore.maths.weibull import kaplan_meier

MOST_ROWS = 15
MOST_CLASSES = len(plots.COLOURS)


def ranked(result: GrowthResult) -> Figure:
    top = result.tables["concerns"].frame.head(MOST_ROWS)
    hours = n.count(result.design.programme.hours, "hour")
    figure, ax, left = named_rows(top["concern"], f"Chance of causing a failure by {hours}")
    rows = np.arange(len(top))
    ax.barh(rows, top["risk"], 0.72, color=plots.SKY, label="Current")
    if "forecast" in result.stages:
        ax.barh(rows, top["risk_forecast"], 0.34, color=plots.INK, label="Forecast")
    ax.set_xlim(0, None)
    return finish(figure, ax, left=left)


def updates(result: GrowthResult) -> Figure:
    frame = result.tables["concerns"].frame
    moves = (frame["current"] - frame["prior"]).round(12)
    top = frame.loc[moves[moves[moves != 0].abs().nlargest(MOST_ROWS).index].sort_values().index]
    figure, ax, left = named_rows(top["concern"], "Probability that the fault is there")
    rows = np.arange(len(top))
    ax.hlines(rows, top["prior"], top["current"], color=plots.GREY, linewidth=1)
    ax.plot(top["prior"], rows, "o", color=plots.GREY, markerfacecolor="white", label="Prior")
    ax.plot(top["current"], rows, "o", color=plots.BLUE, label="Current")
    ax.set_xlim(-0.02, 1.02)
    return finish(figure, ax, left=left)


def expert_ranges(result: GrowthResult) -> Figure:
    top = result.tables["disagreement"].frame.drop_duplicates("concern").head(MOST_ROWS)
    rounds = result.design.programme.judgements
    assert rounds is not None
    shown = top[["concern"]].assign(day=top["date"].fillna(START.isoformat()), row=range(len(top)))
    views = rounds.assign(day=[date.isoformat() for date in rounds["date"]]).merge(shown)
    figure, ax, left = named_rows(top["concern"], "Probability that the concern is a real fault")
    ax.hlines(shown["row"], top["lowest"], top["highest"], color=plots.GREY, linewidth=1)
    several = views["expert"].nunique() <= len(plots.MARKERS)
    groups = views.groupby("expert") if several else [("Each expert", views)]
    for (name, own), colour, marker in zip(groups, plots.COLOURS, plots.MARKERS, strict=False):
        label = plots.plain(name or "Not named", 16)
        ax.plot(own["probability"], own["row"], marker, color=colour, mfc="none", label=label)
    ax.plot(top["pooled"], shown["row"], "|", color=plots.INK, ms=11, mew=2, label="Pooled")
    ax.set_xlim(-0.02, 1.02)
    return finish(figure, ax, left=left)


def class_curves(result: GrowthResult) -> Figure:
    life = result.design.programme.life
    names = result.tables["classes"].frame.nlargest(MOST_CLASSES, "faults_early")["class"]
    hours = life * np.linspace(0, 1, 80) ** 2
    figure, ax = plots.figure(height=3.6)
    for name, colour, dash in zip(sorted(names), plots.COLOURS, plots.DASHES, strict=False):
        fault_class = result.design.classes[name]
        label = plots.plain(name, 22)
        ax.plot(hours, fault_class.shown(hours), color=colour, linestyle=dash, label=label)
        if (data := fault_class.heritage) is not None:
            times, shown = kaplan_meier(data.hours, data.failed, data.quantity)
            every = 1 + len(times) // 60
            ax.plot(times[::every], shown[::every], ".", color=colour, markersize=3.5)
    last = max(float(result.design.classes[name].shown(life)) for name in names)
    ax.set(xlim=(0, life), ylim=(0, min(1, 1.15 * last) or 1))
    ax.set(xlabel="Operating hours", ylabel="Chance that a real fault has shown")
    plots.format_axis(ax.yaxis, "percent")
    return finish(figure, ax, columns=3)

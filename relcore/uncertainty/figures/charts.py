"""The result's distribution, what drives it, and what would narrow it."""

from __future__ import annotations

from typing import Any

import numpy as np
import seaborn as sns
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator

from relcore.display import numbers as n
from relcore.display import plots
from relcore.uncertainty.assessment import UncertaintyResult

MOST_BARS = 12


def _probability_axis(ax: Any, low: float, high: float) -> bool:
    """Set the x axis, and say whether it is logarithmic."""
    logarithmic = low > 0 and high / low > 6
    if logarithmic:
        ax.set_xscale("log")
        steps = (1, 2, 5) if high / low < 300 else (1,)
        ax.xaxis.set_major_locator(LogLocator(subs=steps, numticks=9))
        ax.xaxis.set_minor_locator(NullLocator())
    else:
        ax.xaxis.set_major_locator(MaxNLocator(6))
    plots.format_axis(ax.xaxis)
    ax.set_xlabel("Probability of failure" + (" (logarithmic scale)" if logarithmic else ""))
    return logarithmic


def _rows(ax: Any, names: Any, width: int = 34) -> np.ndarray:
    places = np.arange(len(names))
    ax.set_yticks(places, [plots.plain(name, width) for name in names])
    ax.set_ylim(len(names) - 0.4, -0.6)
    ax.grid(axis="y", visible=False)
    ax.tick_params(axis="y", length=0)
    return places


def distribution(result: UncertaintyResult) -> Figure:
    analysis, limit = result.analysis, result.settings.requirement
    fig, ax = plots.figure(3.2)
    low, high = np.quantile(
        analysis.samples, [0.0005, 0.9995], weights=analysis.weights, method="inverted_cdf"
    )
    if high <= low * (1 + 1e-6):
        low, high = 0.9 * low, 1.1 * high or 1.0
    space: Any = np.geomspace if _probability_axis(ax, low, high) else np.linspace
    edges = space(low, high, 71 if len(analysis.samples) >= 4096 else 31)
    counts = np.histogram(analysis.samples, edges, weights=analysis.weights)[0]
    share = counts / (len(analysis.samples) if analysis.weights is None else 1)
    ax.stairs(share, edges, fill=True, color=plots.SKY, alpha=0.55, linewidth=0)
    ax.stairs(share, edges, color=plots.BLUE, linewidth=0.9)
    marks = [
        ("5th percentile", analysis["p05"], plots.INK, ":"),
        ("Median", analysis["median"], plots.INK, "-"),
        ("Mean", analysis["mean"], plots.ORANGE, "-."),
        ("95th percentile", analysis["p95"], plots.INK, "--"),
        *([("Most allowed", limit.limit, plots.RED, "-")] if limit else []),
    ]
    for name, value, colour, dashes in marks:
        width = 2.2 if colour == plots.RED else 1.2
        label = f"{name}: {n.probability(value)}"
        ax.axvline(value, color=colour, linestyle=dashes, linewidth=width, label=label)
    ax.set_ylabel("Share of samples")
    plots.format_axis(ax.yaxis, "percent")
    fig.legend(loc="outside upper center", ncols=3 if limit else 2)
    return fig


def tornado(result: UncertaintyResult) -> Figure:
    frame = result.tables["drivers"].frame
    moves = frame[["p05_ratio", "p95_ratio"]] - 1
    shown = moves.abs().max(axis=1).fillna(0).nlargest(MOST_BARS).index
    fig, axes = plots.figure(1.15 + 0.27 * len(shown), ncols=2, sharey=True)
    panels = (
        ("p05_ratio", "Lower bound (5th percentile)", plots.SKY),
        ("p95_ratio", "Upper bound (95th percentile)", plots.BLUE),
    )
    for ax, (column, title, colour) in zip(axes, panels, strict=True):
        change = moves.loc[shown, column].fillna(0).to_numpy()
        bars = ax.barh(_rows(ax, frame["driver"][shown]), change, height=0.62, color=colour)
        labels = [f"{x:+,.0%}".replace("-", "−") if abs(x) >= 0.005 else "" for x in change]
        ax.bar_label(bars, labels, padding=3, fontsize=8)
        left, right = min(change.min(), 0), max(change.max(), 0)
        margin = 0.25 * max(right - left, 0.05)
        ax.set_xlim(left - margin, right + margin)
        ax.axvline(0, color=plots.INK, linewidth=0.8)
        ax.xaxis.set_major_locator(MaxNLocator(4))
        plots.format_axis(ax.xaxis, "percent")
        ax.set(title=title, xlabel="Change if known exactly")
    return fig


def better_data(result: UncertaintyResult) -> Figure:
    frame, now = result.tables["improvements"].frame, result.analysis["error_factor"]
    classes = [name for name in result.settings.classes if name in set(frame["source"])]
    names = dict(zip(frame["source"], frame["better_data"], strict=True))
    grid = frame.pivot_table("error_factor", "driver", "source", sort=False)
    grid = grid.reindex(columns=classes)
    grid = grid.loc[grid.min(axis=1).sort_values(kind="stable").index]
    fig, ax = plots.figure(1.5 + 0.3 * len(grid))
    sns.heatmap(
        now - grid.to_numpy(),
        ax=ax,
        annot=grid.map(n.number).to_numpy(),
        annot_kws={"fontsize": 8.5},
        fmt="",
        cmap=sns.light_palette(plots.BLUE, as_cmap=True),
        vmin=0,
        vmax=max(now - grid.min().min(), 0.05 * now),
        cbar=False,
        linewidths=1.5,
        xticklabels=False,
        yticklabels=False,
    )
    headers = [
        "\n".join(plots.plain(word, 12) for word in _words(names[x]))
        + f"\n({result.settings.classes[x]:g})"
        for x in classes
    ]
    ax.set_xticks(np.arange(len(classes)) + 0.5, headers, fontsize=7.5)
    ax.set_yticks(np.arange(len(grid)) + 0.5, [plots.plain(name, 26) for name in grid.index])
    ax.tick_params(length=0, labeltop=True, labelbottom=False)
    ax.grid(visible=False)
    return fig


def _words(label: str) -> list[str]:
    short = label.replace("Another", "Other").replace(" history", "").replace(" component", "")
    return short.replace("documented", "doc.").replace("_", " ").split()[:4]


def pedigree(result: UncertaintyResult) -> Figure:
    frame = result.tables["pedigree"].frame
    names = [
        plots.plain(name, 36) + ("" if np.isnan(factor) else f" ({factor:g})")
        for name, factor in zip(frame["pedigree"], frame["stated_error_factor"], strict=True)
    ]
    fig, (left, right) = plots.figure(0.9 + 0.27 * len(frame), ncols=2, sharey=True)
    places = _rows(left, names, 50)
    _rows(right, names, 50)
    left.bar_label(left.barh(places, frame["blocks"], 0.62, color=plots.GREY), padding=3)
    left.xaxis.set_major_locator(MaxNLocator(5, integer=True))
    left.set(title="Blocks", xlim=(0, 1.18 * frame["blocks"].max()))
    share = frame["share"].fillna(0)
    bars = right.barh(places, share, 0.62, color=plots.BLUE)
    right.bar_label(bars, [f"{x:.0%}" if x >= 0.005 or not x else "<1%" for x in share], padding=3)
    right.set(title="Share of the variance", xlim=(0, 1.2 * max(share.max(), 0.1)))
    right.xaxis.set_major_locator(MaxNLocator(5))
    plots.format_axis(right.xaxis, "percent")
    return fig


def before_and_after(result: UncertaintyResult) -> Figure:
    frame, limit = result.tables["reruns"].frame, result.settings.requirement
    fig, ax = plots.figure(1.1 + 0.36 * len(frame))
    places = _rows(ax, frame["rerun"], 40)
    colours = [plots.GREY] + [plots.BLUE] * (len(frame) - 1)
    _probability_axis(ax, frame["p05"].min(), frame["p95"].max())
    ax.hlines(
        places, frame["p05"], frame["p95"], colours, linewidth=5, label="5th to 95th percentile"
    )
    ax.plot(frame["median"], places, "o", color="white", mec=plots.INK, ms=6, label="Median")
    ax.plot(frame["mean"], places, "D", color=plots.ORANGE, mec=plots.INK, mew=0.6, label="Mean")
    if limit:
        ax.axvline(limit.limit, color=plots.RED, linewidth=1.5, label="Most allowed")
    fig.legend(loc="outside upper center", ncols=4)
    return fig


def outcomes(result: UncertaintyResult) -> Figure:
    """Each phase, or the likeliest end states, with its mean and range."""
    if result.settings.phases:
        frame = result.tables["phases"].frame
    else:
        frame = result.tables["end_states"].frame.nlargest(2 * MOST_BARS, "mean")
    fig, ax = plots.figure(1.1 + 0.3 * len(frame))
    places, figures = _rows(ax, frame.iloc[:, 0]), frame[["p05", "mean", "p95"]].to_numpy()
    positive = figures[figures > 0]
    _probability_axis(ax, positive.min(initial=1), positive.max(initial=0))
    ax.hlines(
        places, frame["p05"], frame["p95"], plots.BLUE, linewidth=5, label="5th to 95th percentile"
    )
    ax.plot(frame["mean"], places, "D", color=plots.ORANGE, mec=plots.INK, mew=0.6, label="Mean")
    if not result.settings.phases:
        ax.set_xlabel(ax.get_xlabel().replace("of failure", "of the end state"))
    fig.legend(loc="outside upper center", ncols=2)
    return fig


def by_year(result: UncertaintyResult) -> Figure:
    frame, limit = result.tables["by_year"].frame, result.settings.requirement
    fig, ax = plots.figure(3.2)
    years, band = frame["years"], (frame["reliability_low"], frame["reliability_high"])
    label = n.interval(result.assessed.interval)
    ax.fill_between(years, *band, color=plots.SKY, alpha=0.35, linewidth=0, label=label)
    ax.plot(years, frame["reliability"], color=plots.BLUE, label="Mean")
    if limit:
        label = f"{n.percent(limit.confidence)} lower bound"
        ax.plot(years, frame["reliability_bound"], "--", color=plots.INK, lw=1, label=label)
        ax.axhline(1 - limit.limit, color=plots.RED, linewidth=1.5, label="Requirement")
        if lost := result.assessed.years_until_lost:
            ax.plot(lost, 1 - limit.limit, "o", color=plots.RED, mec=plots.INK, zorder=4)
    ax.set(xlabel="Years from now", ylabel="Mission reliability", xlim=(0, years.max()))
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    plots.format_axis(ax.yaxis, "percent")
    fig.legend(loc="outside upper center", ncols=4)
    return fig

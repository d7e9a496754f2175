"""Where reliability stands, how it got there, and how it is growing on test."""

from __future__ import annotations

import numpy as np
import pandas as pd
from matplotlib import dates as calendar
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from relcore.display import numbers as n
from relcore.display import plots
from relcore.growth.figures.parts import STAGE_STYLES, finish, requirement_line
from relcore.growth.reporting.result import GrowthResult

_MOST_MARKERS = 300


def stages(result: GrowthResult) -> Figure:
    """Over the life and, where the requirement comes early in it, close up as well."""
    programme, curve = result.design.programme, result.tables["curve"].frame
    close_up = programme.hours < programme.life / 4
    figure, axes = plots.figure(height=3.3, ncols=1 + close_up, squeeze=False)
    target = result.design.prospects.targets.get("reliability")
    for ax, end in zip(axes[0][::-1], (programme.life, 2 * programme.hours), strict=False):
        part = curve[curve["hours"] <= end * (1 + 1e-9)]
        for stage in result.stages:
            ax.plot(part["hours"], part[stage], label=stage.capitalize(), **STAGE_STYLES[stage])
        band = part["hours"], part["current_low"], part["current_high"]
        label = f"Current, {n.interval(result.interval)}"
        ax.fill_between(*band, color=plots.BLUE, alpha=0.13, linewidth=0, label=label)
        if target is not None:
            ax.plot(
                programme.hours, target, "D", color=plots.RED, label="Requirement", clip_on=False
            )
        ax.set(xlim=(0, end), xlabel="Operating hours")
        ax.set_ylim(max(ax.get_ylim()[0], 0), 1)
        plots.format_axis(ax.yaxis, "percent")
    figure.set_layout_engine(None)
    figure.subplots_adjust(wspace=0.25)
    axes[0, 0].set_ylabel("Reliability")
    return finish(figure, axes[0, 0], columns=5)


def history(result: GrowthResult) -> Figure:
    frame = result.tables["history"].frame
    days = calendar.date2num(pd.to_datetime(frame["date"]).to_numpy())
    first, last = np.nanmin(days), np.nanmax(days)
    margin = max((last - first) / 12, 15)
    # The first judgements, and outcomes with no date, lie off the two ends of the calendar.
    days = np.where(np.isnan(days), np.where(frame.index == 0, first - margin, last + margin), days)
    across = np.append(days, days[-1] + margin)
    value, low, high = (
        np.append(frame[name], frame[name].iloc[-1])
        for name in ("reliability", "reliability_low", "reliability_high")
    )
    figure, ax = plots.figure(height=2.9)
    ax.step(across, value, where="post", color=plots.BLUE, label="Estimate at the time")
    dated = frame["date"].notna().to_numpy()
    if dated.sum() <= _MOST_MARKERS:
        ax.plot(days[dated], value[:-1][dated], "o", color=plots.BLUE, markersize=4)
    label = n.interval(result.interval)
    ax.fill_between(across, low, high, step="post", color=plots.BLUE, alpha=0.13, lw=0, label=label)
    if (target := result.design.prospects.targets.get("reliability")) is not None:
        requirement_line(ax, target)
    ax.xaxis.set_major_locator(calendar.AutoDateLocator(minticks=3, maxticks=8))
    ax.xaxis.set_major_formatter(
        calendar.DateFormatter("%Y-%m" if last - first > 120 else "%Y-%m-%d")
    )
    ax.set_xlim(across[0], across[-1])
    ax.set_ylabel(f"Reliability at {n.count(result.design.programme.hours, 'hour')}")
    plots.format_axis(ax.yaxis, "percent")
    return finish(figure, ax)


def fault_numbers(result: GrowthResult) -> Figure:
    figure, ax = plots.figure(height=2.6)
    ends = []
    for stage, marker in zip(result.stages, plots.MARKERS, strict=False):
        pmf = result.design.designs[stage].all_faults
        likely = np.flatnonzero(pmf > pmf.max() / 1000)
        ends += [likely[0], likely[-1]]
        style = {"marker": marker if len(likely) < 40 else "", "markersize": 4}
        ax.plot(pmf, label=stage.capitalize(), **STAGE_STYLES[stage], **style)
    ax.set(xlim=(min(ends) - 0.5, max(*ends, 1) + 0.5), ylim=(0, None))
    ax.set(xlabel="Faults in the design", ylabel="Probability")
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    plots.format_axis(ax.yaxis, "percent")
    return finish(figure, ax)


def duane(result: GrowthResult) -> Figure:
    seen, curve = result.tables["test_failures"].frame, result.tables["tracking_curve"].frame
    seen = seen.iloc[np.unique(np.geomspace(1, len(seen), _MOST_MARKERS).round().astype(int)) - 1]
    end = result.summary["tracking_end"]
    past, ahead = curve[curve["hours"] <= end], curve[curve["hours"] >= end]
    figure, ax = plots.figure(height=3.8)
    points = seen["hours"], seen["cumulative_mtbf"]
    ax.plot(*points, "o", color=plots.INK, markersize=3.5, label="Cumulative, observed", zorder=3)
    ax.plot(past["hours"], past["cumulative_mtbf"], color=plots.GREY, label="Cumulative, fitted")
    ax.plot(past["hours"], past["mtbf"], color=plots.BLUE, lw=2, label="Instantaneous")
    ax.plot(ahead["hours"], ahead["mtbf"], "--", color=plots.BLUE, label="Projected")
    band = curve["hours"], curve["mtbf_low"], curve["mtbf_high"]
    ax.fill_between(*band, color=plots.BLUE, alpha=0.13, lw=0, label=n.interval(result.interval))
    if result.settings.target_mtbf is not None:
        requirement_line(ax, result.settings.target_mtbf, "Target")
    ax.set(xscale="log", yscale="log", xlabel="Cumulative test hours", ylabel="MTBF, hours")
    return finish(figure, ax, columns=3)

"""The test against its plan, the worth of each fix, the trials and the demonstration."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from relcore.display import numbers as n
from relcore.display import plots
from relcore.growth.figures.parts import finish, margins, named_rows, requirement_line
from relcore.growth.maths.estimates import BoundedEstimate
from relcore.growth.reporting.result import GrowthResult

_MOST_MODES, _MOST_PHASE_NAMES = 15, 8
_HEADROOM = 1.6
"""An interval may run off the top of the axes at this many times the highest estimate."""


def plan_and_test(result: GrowthResult) -> Figure:
    """The plan, the MTBF on test and its projection, as far as each is given."""
    figure, ax = plots.figure(height=3.9)
    levels = [*_plan(ax, result), *_tracked(ax, result)]
    if (target := result.settings.target_mtbf) is not None:
        requirement_line(ax, target, "Target")
        levels.append(target)
    if result.delayed_modes and (mtbf := result.review.projected) is not None:
        end = result.review.progress.phases[-1].end
        levels += _point(ax, end, mtbf, "D", plots.GREEN, "Projected, with the pending fixes")
    top = min(ax.get_ylim()[1], _HEADROOM * max(levels))
    ax.set(xlim=(0, None), ylim=(0, top), xlabel="Cumulative test hours", ylabel="MTBF, hours")
    plots.format_axis(ax.xaxis, "count")
    return finish(figure, ax, columns=3)


def _plan(ax: Axes, result: GrowthResult) -> list[float]:
    if not result.has("planning_curve"):
        return []
    curve, steps = (result.tables[key].frame for key in ("planning_curve", "planned_phases"))
    ax.plot(curve["hours"], curve["mtbf"], ":", color=plots.INK, lw=1.2, label="Planning curve")
    goal = float(steps["mtbf_after"].iloc[-1])
    corners = [0, *steps["end"]], [*steps["mtbf"], goal]
    ax.step(*corners, where="post", color=plots.GREY, label="Planned for each phase")
    for name, start, end in steps[["phase", "start", "end"]].to_numpy():
        if end - start >= corners[0][-1] / (1.5 * _MOST_PHASE_NAMES):
            place: dict[str, Any] = {"ha": "center", "transform": ax.get_xaxis_transform()}
            ax.text(
                (start + end) / 2, 0.02, plots.plain(name, 10), size=8.5, color=plots.GREY, **place
            )
    return [goal]


def _tracked(ax: Axes, result: GrowthResult) -> list[float]:
    phases, band = result.review.progress.phases, n.interval(result.interval)
    shade: dict[str, Any] = {"color": plots.BLUE, "alpha": 0.13, "lw": 0}
    if result.fit is not None:
        curve = result.tables["tracking_curve"].frame.query("not projected")
        ax.plot(curve["hours"], curve["mtbf"], color=plots.BLUE, lw=2, label="On test")
        ax.fill_between(curve["hours"], curve["mtbf_low"], curve["mtbf_high"], label=band, **shade)
        return [result.fit.mtbf]
    levels, labels = [], {"line": "On test", "band": band, "bound": "Lower bound, with no failure"}
    for phase in phases:
        span, mtbf = [phase.start, phase.end], phase.mtbf
        if phase.beta != 1:
            levels += _point(ax, phase.end, mtbf, "o", plots.BLUE, "On test, at the end")
        elif mtbf.failures:
            ax.plot(span, [mtbf.value] * 2, color=plots.BLUE, lw=2, label=labels.pop("line", ""))
            ax.fill_between(span, mtbf.low, mtbf.high, label=labels.pop("band", ""), **shade)
            levels.append(mtbf.value)
        else:
            label = labels.pop("bound", "")
            ax.plot(span, [mtbf.lower_bound] * 2, "--", color=plots.BLUE, lw=2, label=label)
            levels.append(mtbf.lower_bound)
    return levels


def _point(
    ax: Axes, hours: float, mtbf: BoundedEstimate, marker: str, colour: str, label: str
) -> list[float]:
    value = mtbf.low if math.isinf(mtbf.value) else mtbf.value
    ax.vlines(hours, mtbf.low, min(mtbf.high, 100 * value), color=colour, lw=1.5, zorder=3)
    ax.plot(hours, value, "^" if math.isinf(mtbf.value) else marker, color=colour, label=label)
    return [value]


def fixes(result: GrowthResult) -> Figure:
    """Each pending fix's share of the failure rate that they remove together."""
    modes = result.tables["modes"].frame.query("mode_class == 'BD'").head(_MOST_MODES)
    figure, ax, left = named_rows(modes["mode"], "Share of the failure rate that the fixes remove")
    ax.barh(range(len(modes)), modes["share"].fillna(0), height=0.65, color=plots.GREEN)
    margins(figure, left, 0.48, 0.35, 0.1)
    return figure


def trials(result: GrowthResult) -> Figure:
    """Each configuration's own record, and the fitted reliability."""
    frame, fit = result.tables["trials"].frame, result.review.trials
    assert fit is not None
    figure, ax = plots.figure(height=3.0)
    across = frame["cumulative_trials"]
    ax.plot(
        across, frame["observed"], "o", color=plots.INK, markersize=4, label="Share that passed"
    )
    ax.plot(across, frame["reliability"], ".-", color=plots.BLUE, label="Estimate")
    ends, label = (fit.reliability.low, fit.reliability.high), n.interval(result.interval)
    ax.vlines(across.iloc[-1], *ends, color=plots.BLUE, alpha=0.3, lw=6, label=label)
    if (target := result.settings.target_reliability) is not None:
        requirement_line(ax, target, "Target")
    ax.set(xlim=(0, None), xlabel="Trials so far", ylabel="Reliability of one trial")
    ax.set_ylim(max(ax.get_ylim()[0], -0.01), min(ax.get_ylim()[1], 1.01))
    plots.format_axis(ax.yaxis, "percent")
    return finish(figure, ax)


def operating_characteristic(result: GrowthResult) -> Figure:
    """The chance of passing the demonstration against the design's true value."""
    curve = result.tables["operating_characteristic"].frame
    test = result.tables["demonstration"].frame.iloc[0]
    truth, in_trials = curve.iloc[:, 0], "reliability" in curve
    figure, ax = plots.figure(height=2.9)
    ax.plot(truth, curve["pass_chance"], color=plots.BLUE)
    shown = [float(np.interp(0.9, curve["pass_chance"], truth))]
    for key, label, marker, colour in (
        ("required", "Required", "s", plots.RED),
        ("design", "Design", "o", plots.INK),
        ("estimate", "Today's estimate", "D", plots.GREEN),
    ):
        if not n.is_missing(test[key]) and truth.min() / 2 <= test[key] <= 2 * truth.max():
            ax.plot(test[key], test[f"pass_at_{key}"], marker, color=colour, label=label)
            shown.append(test[key])
    ax.set(ylim=(-0.03, 1.03), ylabel="Chance of passing")
    plots.format_axis(ax.yaxis, "percent")
    if in_trials:
        ax.set_xlabel("True reliability")
        plots.format_axis(ax.xaxis, "percent")
    else:
        ax.set(xlabel="True MTBF, hours", xlim=(0, min(ax.get_xlim()[1], 1.3 * max(shown))))
    return finish(figure, ax)

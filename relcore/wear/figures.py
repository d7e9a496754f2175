"""The wear chapter's figures."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator

from relcore.display import numbers as n
from relcore.display import plots
from relcore.wear.maths.goodness import observed_curve
from relcore.wear.maths.limits import cost_rate
from relcore.wear.reporting.result import WearResult

__all__ = ["cost_curves", "probability_plots", "shapes"]

_MOST_POINTS, _MOST_SHAPES = 120, 25
_SHARES = np.array([1e-6, 1e-5, 1e-4, 0.001, 0.01, 0.1, 0.5, 0.9, 0.999])


def shapes(result: WearResult) -> Figure:
    """Each part's shape with its interval, for the parts with the strongest evidence."""
    fits = result.tables["fits"].frame.dropna(subset="shape")[:_MOST_SHAPES]
    fits = fits.sort_values("shape", kind="stable").reset_index()
    figure, ax = plots.figure(height=1.2 + 0.23 * len(fits))
    for label, rows, colour, marker in (
        ("Wears out", fits["wears_out"], plots.RED, "D"),
        ("Infant mortality", fits["infant_mortality"], plots.BLUE, "s"),
        ("Not flagged", ~(fits["wears_out"] | fits["infant_mortality"]), plots.GREY, "o"),
    ):
        if len(own := fits[rows]):
            ax.hlines(own.index, own["shape_low"], own["shape_high"], color=colour)
            ax.plot(own["shape"], own.index, marker, color=colour, label=label, markersize=4.5)
    ax.axvline(1, color=plots.INK, linewidth=0.8)
    ax.set_yticks(fits.index, [plots.plain(result.label(part)) for part in fits["part"]])
    ax.set(xlabel="Weibull shape", ylim=(-0.7, len(fits) - 0.3))
    _logarithmic(ax)
    return _with_legend(figure, ax)


def probability_plots(result: WearResult, parts: Sequence[str]) -> Figure:
    """On these scales a Weibull is a straight line, whose slope is its shape."""
    study = result.study
    figure, panels = _panels(result, parts)
    for ax, part in panels:
        fit, lives = study.fits.loc[part], study.lives_of(part)
        ages, shares = observed_curve(*lives.record, fit["shape"], fit["scale"])
        # The last failure may take the estimate to 100%, which these scales cannot show.
        shown = np.flatnonzero(shares < 1)
        if len(shown) > _MOST_POINTS:
            shown = shown[
                np.unique(np.geomspace(1, len(shown), _MOST_POINTS).round().astype(int)) - 1
            ]
        line = np.geomspace(ages[0] / 1.15, fit["oldest"] * 1.15, 30)
        shape, log_scale = (each[:, None] for each in study.draws(part))
        band = study.bounds(shape * (np.log(line) - log_scale))
        label = n.interval(study.interval)
        ax.fill_between(line, *band, color=plots.BLUE, alpha=0.15, linewidth=0, label=label)
        fitted = fit["shape"] * np.log(line / fit["scale"])
        ax.plot(line, fitted, color=plots.BLUE, label="Weibull fit")
        points = np.log(-np.log1p(-shares[shown]))
        ax.plot(ages[shown], points, "o", color=plots.INK, markersize=2.8, label="Kaplan-Meier")
        low = np.min(points, initial=max(fitted[0], -8)) - 0.5
        high = np.max(points, initial=min(fitted[-1], 2)) + 0.5
        ax.set_yticks(np.log(-np.log1p(-_SHARES)), [f"{100 * share:g}%" for share in _SHARES])
        ax.set(xlim=line[[0, -1]], ylim=(low, high))
        _logarithmic(ax)
    figure.supylabel("Share failed", fontsize="medium")
    return _with_legend(figure, figure.axes[0])


def cost_curves(result: WearResult, parts: Sequence[str]) -> Figure:
    """The cost of each limit, as a share of the cost with none."""
    study = result.study
    figure, panels = _panels(result, parts, "Life limit")
    for ax, part in panels:
        row = study.limits.loc[part]
        costs = row["planned_cost"], row["failure_cost"]
        end = np.nanmax([2.5 * row["limit"], 1.15 * row["current_limit"]])
        limits = np.linspace(end / 60, end, 60)
        shape, log_scale = (each[::3, None] for each in study.draws(part))
        curves = shape, np.exp(log_scale.clip(-700, 700)), *costs
        band = study.bounds(cost_rate(limits, *curves) / cost_rate(np.inf, *curves)).clip(0, 10)
        label = n.interval(study.interval)
        ax.fill_between(limits, *band, color=plots.BLUE, alpha=0.15, linewidth=0, label=label)
        cost = cost_rate(limits, row["shape"], row["scale"], *costs) / row["cost_rate_no_limit"]
        ax.plot(limits, cost, color=plots.BLUE, label="Cost")
        best, now = (row[x] / row["cost_rate_no_limit"] for x in ("cost_rate", "cost_rate_now"))
        ax.plot(row["limit"], best, "D", color=plots.RED, markersize=5, label="Best limit")
        if row["current_limit"] > 0:
            ax.plot(row["current_limit"], now, "s", color=plots.INK, label="Limit now")
        if row["oldest"] < end:
            ax.axvline(row["oldest"], color=plots.GREY, linestyle=":", label="Oldest age seen")
        ax.axhline(1, color=plots.INK, linewidth=0.8)
        ax.set(xlim=(0, end), ylim=(0, max(1.5, 1.1 * now)))
        ax.xaxis.set_major_locator(MaxNLocator(4))
        plots.format_axis(ax.xaxis)
        plots.format_axis(ax.yaxis, "percent")
    figure.supylabel("Cost against no limit", fontsize="medium")
    return _with_legend(figure, *figure.axes)


def _panels(
    result: WearResult, parts: Sequence[str], what: str = "Age"
) -> tuple[Figure, Iterator[tuple[Axes, str]]]:
    columns = 2 if len(parts) == 4 else min(len(parts), 3)
    rows = -(-len(parts) // columns)
    height = 3.4 if columns == 1 else 0.5 + 2.2 * rows
    figure, axes = plots.figure(height, rows, columns, squeeze=False)
    for ax in axes.flat[len(parts) :]:
        ax.remove()
    for ax, part in zip(figure.axes, parts, strict=True):
        ax.set_xlabel(plots.plain(f"{what}, {result.unit}"))
        if not result.single:
            ax.set_title(plots.plain(result.label(part), 96 // columns), fontsize="small")
    return figure, zip(figure.axes, parts, strict=True)


def _logarithmic(ax: Axes) -> None:
    ax.set_xscale("log")
    low, high = ax.get_xlim()
    if high / low < 4:
        ax.xaxis.set_major_locator(MaxNLocator(4))
    else:
        subs = (1, 2, 5) if high / low < 30 else (1, 3) if high / low < 200 else (1,)
        ax.xaxis.set_major_locator(LogLocator(subs=subs, numticks=5 if len(subs) == 1 else 12))
    ax.xaxis.set_minor_locator(NullLocator())
    plots.format_axis(ax.xaxis)


def _with_legend(figure: Figure, *axes: Axes) -> Figure:
    entries: dict = {}
    for ax in axes:
        handles, labels = ax.get_legend_handles_labels()
        entries |= dict(zip(labels, handles, strict=True))
    figure.legend([*entries.values()], [*entries], loc="outside lower center", ncols=len(entries))
    return figure

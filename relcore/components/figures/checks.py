"""The backtest: whether intervals of each width held, for parts and for the fleet's total."""

from __future__ import annotations

import numpy as np
from matplotlib.figure import Figure

from relcore.components.figures.cost import label_periods
from relcore.components.reporting.result import ComponentsResult
from relcore.components.reporting.words import ESTIMATORS
from relcore.display import plots
from relcore.display.phrases import capital


def calibration(result: ComponentsResult) -> Figure:
    frame = result.tables["calibration"].frame
    figure, axes = plots.figure(height=3.7, ncols=2, sharey=True, gridspec_kw={"wspace": 0.08})
    for ax, column, what in zip(
        axes, ("coverage", "total_coverage"), ("parts", "fleet totals"), strict=True
    ):
        ax.plot([0, 1], [0, 1], color=plots.INK, linewidth=0.7)
        for style, estimator in enumerate(dict.fromkeys([result.settings.estimator, *ESTIMATORS])):
            own, chosen = (
                frame[frame["estimator"] == estimator],
                estimator == result.settings.estimator,
            )
            ax.plot(
                own["interval"],
                own[column],
                color=plots.COLOURS[style],
                linestyle=plots.DASHES[style],
                marker=plots.MARKERS[style],
                markersize=4.5 if chosen else 3,
                linewidth=2.2 if chosen else 1,
                zorder=3 if chosen else 2,
                label=ESTIMATORS[estimator] + " (used)" * chosen,
            )
        ax.set(xlim=(0, 1), ylim=(-0.02, 1.02), xlabel=f"Interval, for {what}")
        plots.format_axis(ax.xaxis, "percent")
    plots.format_axis(axes[0].yaxis, "percent")
    axes[0].set_ylabel("Share of outcomes inside")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=3)
    return figure


def fleet_totals(result: ComponentsResult) -> Figure:
    """The chosen estimator's intervals, beside the textbook's or else the adaptive one's."""
    frame, words, chosen = (
        result.tables["backtest_totals"].frame,
        result.words,
        result.settings.estimator,
    )
    rival = "adaptive" if chosen == "conjugate" else "conjugate"
    figure, ax = plots.figure(height=3.2)
    for estimator, shift, colour in ((chosen, -0.14, plots.BLUE), (rival, 0.14, plots.GREY)):
        own = frame[frame["estimator"] == estimator]
        at, label = np.arange(len(own)), f"{capital(estimator)} {words.interval}"
        fill = colour if estimator == chosen else "white"
        height = own["high"] - own["low"]
        ax.bar(
            at + shift,
            height,
            0.24,
            own["low"],
            color=fill,
            edgecolor=colour,
            linewidth=1,
            label=label,
        )
    ax.hlines(
        own["actual"], at - 0.4, at + 0.4, color=plots.ORANGE, linewidth=2.2, label="What happened"
    )
    ax.use_sticky_edges = False
    label_periods(ax, own["period"].tolist())
    plots.format_axis(ax.yaxis, words.kind, words.unit)
    ax.set_ylabel("Cost of the period's removals" if words.priced else "Failures in the period")
    figure.legend(loc="outside upper right", ncols=3)
    return figure


def years_ahead(result: ComponentsResult) -> Figure:
    """Each past year's budget and its interval, beside last year's rate and what happened."""
    words, frame = result.words, result.tables["backtest_year_totals"].frame
    own = frame[frame["estimator"] == result.settings.estimator]
    figure, ax = plots.figure(height=2.9)
    at = np.arange(len(own))
    ax.bar(at, own["high"] - own["low"], 0.3, own["low"], color=plots.SKY, alpha=0.45,
           label=words.interval)  # fmt: skip
    ax.plot(at, own["expected"], "o", color=plots.BLUE, label="The budget")
    ax.plot(at + 0.22, own["last_year"], "D", color=plots.GREY, label="Last year's rate")
    ax.hlines(
        own["actual"], at - 0.3, at + 0.3, color=plots.ORANGE, linewidth=2.2, label="What happened"
    )
    ax.use_sticky_edges = False
    label_periods(ax, own["last_period"].tolist())
    plots.format_axis(ax.yaxis, words.kind, words.unit)
    what = "Cost of removals" if words.priced else "Removals"
    ax.set(xlabel="The year that ends with", ylabel=what, xlim=(-0.7, len(own) - 0.3))
    figure.legend(loc="outside upper right", ncols=4)
    return figure

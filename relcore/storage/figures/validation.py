"""The checks on a fit: predicted against seen, calibration, and the recent tests alone."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from relcore.display import plots
from relcore.storage.assessment import StorageResult
from relcore.storage.figures import marks
from relcore.storage.figures.curves import curves_of
from relcore.storage.maths.checks import YEAR
from relcore.storage.maths.study import Study
from relcore.storage.maths.terms import AGE


def fit_checks(result: StorageResult, study: Study) -> Figure:
    panels = [_predictive] + [_calibration] * bool(study.backtest) + [_window] * bool(study.window)
    figure, axes = marks.panels(2.8, len(panels), gap=0.16 * len(panels), squeeze=False)
    for panel, ax in zip(panels, axes.flat, strict=True):
        panel(ax, result, study)
    return figure


def _predictive(ax: Axes, result: StorageResult, study: Study) -> None:
    checks = result.rows("checks", study)
    rows = checks[checks["by"] == YEAR]
    if dated := len(rows) > 2:
        x = rows["group"].astype(int).to_numpy()
    else:
        rows = checks[checks["by"] == AGE]
        x = rows["centre"].to_numpy()
    width = min(80 / len(x), 6)
    ax.vlines(
        x, rows["expected_low"], rows["expected_high"], plots.SKY, label="Predicted", lw=width
    )
    ax.plot(x, rows["expected"], "_", color=plots.BLUE, markersize=width)
    ax.plot(x, rows["failed"], "o", color=plots.INK, markersize=3, label="Observed")
    label = "Year of test" if dated else f"Age ({study.settings.age_unit})"
    marks.title(ax, "Predictive check")
    ax.set(xlabel=label, ylabel="Failures")
    ax.xaxis.set_major_locator(MaxNLocator(4, integer=dated, steps=[1, 2, 5, 10]))
    ax.yaxis.set_major_locator(MaxNLocator(5, integer=True))
    plots.format_axis(ax.xaxis, "year" if dated else "number")
    ax.set_ylim(top=max(1.3 * ax.get_ylim()[1], 1))
    ax.legend(loc="upper left", fontsize=7.5)


def _calibration(ax: Axes, result: StorageResult, study: Study) -> None:
    rows = result.rows("calibration", study)
    top = float(np.minimum(1.08 * rows[["predicted", "high"]].max(axis=None), 1.02))
    ax.plot([0, top], [0, top], color=plots.GREY, linewidth=0.9)
    marks.whiskers(
        ax, rows["predicted"], rows["observed"], rows["low"], rows["high"], clip_on=False
    )
    ax.set(xlim=(0, top), ylim=(0, top))
    marks.title(ax, "Calibration on later tests")
    ax.set(xlabel="Predicted to fail", ylabel="Failed")
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
        plots.format_axis(axis, "percent")


def _window(ax: Axes, result: StorageResult, study: Study) -> None:
    curves = curves_of(result, study)
    for fit, label, colour, dashes in (
        ("bayes", "All tests", plots.BLUE, "-"),
        ("window", "Recent tests", plots.ORANGE, "--"),
    ):
        rows = curves[fit][~curves[fit]["extrapolated"].astype(bool)]
        marks.band(ax, rows[AGE], rows, colour, label=label, linestyle=dashes)
    marks.age_axis(ax, study, study.oldest or 1)
    marks.percent_axis(ax, "Reliability")
    marks.title(ax, "Recent tests alone")
    ax.legend(loc="lower left", fontsize=7.5)

"""The forecast of failed units in store."""

from __future__ import annotations

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from relcore.display import numbers, plots
from relcore.storage.assessment import StorageResult
from relcore.storage.figures import marks
from relcore.storage.maths.study import Study
from relcore.storage.reporting.answer_tables import predictive_range


def forecast_fan(result: StorageResult, study: Study) -> Figure:
    assert study.outlook is not None and study.stock is not None
    figure, (fan, yearly) = marks.panels(3.3, 2, gap=0.22, width_ratios=(3, 2))
    rows = result.rows("forecast", study)
    years = rows["years"].to_numpy()
    wide = 0.95 if study.interval < 0.95 else 0.5
    for level in sorted({wide, study.interval}):
        low, high = predictive_range(study.outlook.failed[: len(years)], level)
        shade = 0.25 if level == min(wide, study.interval) else 0.11
        label = numbers.interval(level)
        fan.fill_between(years, low, high, color=plots.BLUE, alpha=shade, linewidth=0, label=label)
    fan.plot(years, rows["failed_mean"], color=plots.BLUE, label="Expected")
    if len(study.plausible) > 1:
        fan.plot(
            years,
            rows["models_low"],
            "--",
            color=plots.ORANGE,
            linewidth=1.1,
            label="Spread of models",
        )
        fan.plot(years, rows["models_high"], "--", color=plots.ORANGE, linewidth=1.1)
    allowed = study.stock.units * (1 - (study.requirement or 0))
    if study.requirement and allowed < 2 * fan.get_ylim()[1]:
        marks.requirement_line(fan, allowed)
    start = (study.oldest - study.stock.age.max()) / study.settings.ages_per_year
    if start < years[-1]:
        fan.axvspan(
            max(start, 0),
            years[-1],
            color=plots.GREY,
            alpha=0.11,
            linewidth=0,
            label="Partly extrapolated",
        )
    fan.set(xlim=(0, years[-1]), ylabel="Units")
    marks.title(fan, "Failed so far")
    fan.legend(loc="upper left", fontsize=7.5)

    new = rows[1:]
    yearly.bar(years[1:], new["newly_failed_mean"], color=plots.SKY, width=0.7)
    yearly.vlines(
        years[1:], new["newly_failed_low"], new["newly_failed_high"], plots.INK, linewidth=0.8
    )
    yearly.set(xlim=(0.4, years[-1] + 0.6))
    marks.title(yearly, "Newly failed in each year")
    since = f" after {numbers.date(study.date)}" if study.date else " ahead"
    for ax in (fan, yearly):
        ax.set(xlabel=f"Years{since}", ylim=(0, np.maximum(ax.get_ylim()[1], 1)))
        ax.xaxis.set_major_locator(MaxNLocator(6, integer=True, min_n_ticks=1))
        ax.yaxis.set_major_locator(MaxNLocator(5, integer=True))
    return figure

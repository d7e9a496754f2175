"""What money buys: confidence in the budget, and availability from spares."""

from __future__ import annotations

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from relcore.components.reporting.budget import CURVE_LEVELS
from relcore.components.reporting.headlines import enough_and_limit
from relcore.components.reporting.result import ComponentsResult
from relcore.display import plots


def _money_against_share(ax: Axes, currency: str, money: str, share: str) -> None:
    ax.set(xlabel=money, ylabel=share, ylim=(0, 1.02))
    plots.format_axis(ax.xaxis, "money", currency)
    plots.format_axis(ax.yaxis, "percent")


def budget(result: ComponentsResult) -> Figure:
    plan, words, stated = result.outlook, result.words, result.settings.budget
    assert plan is not None
    figure, ax = plots.figure(height=3)
    ax.plot(plan.total_quantiles, CURVE_LEVELS, color=plots.BLUE)
    enough, limit = enough_and_limit(result)
    for level in (50, 80):
        point = (plan.table.frame[f"cost_p{level}"].iloc[-1], level / 100)
        ax.plot(*point, "o", color=plots.BLUE)
        label = f"{level}% sure: {enough if level == 80 else words.money(point[0])}"
        behind = {"facecolor": "white", "edgecolor": "none", "pad": 1}
        ax.annotate(label, point, (9, -9), textcoords="offset points", va="center", bbox=behind)
    if stated and stated.limit is not None:
        ax.axvline(stated.limit, color=plots.ORANGE, linestyle="--", label=f"The limit, {limit}")
        figure.legend(loc="outside upper right")
    _money_against_share(ax, words.currency, f"Budget for {plan.years}", "Chance that it is enough")
    return figure


def spares_curve(result: ComponentsResult) -> Figure:
    spares, wanted, words = result.spares, result.settings.spares, result.words
    assert spares is not None and wanted is not None
    curve = result.tables["spares_curve"].frame
    figure, ax = plots.figure(height=3.1)
    ax.plot(curve["spend"], curve["availability"], color=plots.BLUE, label="Best value first")
    point = (spares.chosen.spend, spares.chosen.availability)
    ax.plot(*point, "o", color=plots.ORANGE, markersize=7, label="The list", clip_on=False)
    ax.vlines(point[0], *spares.availability_range, color=plots.ORANGE, label=words.interval)
    if wanted.availability is not None:
        ax.axhline(
            wanted.availability, color=plots.GREY, linestyle="--", label="Availability wanted"
        )
    ax.set_xlim(left=0)
    _money_against_share(ax, words.currency, "Spend on spares", "Supply availability")
    figure.legend(loc="outside upper right", ncols=4)
    return figure

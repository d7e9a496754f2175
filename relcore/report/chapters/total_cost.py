"""The cost across the methods, on one basis: its range, what drives that, and its present value."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

import numpy as np

from relcore.display import numbers, outputs
from relcore.display.blocks import text_table
from relcore.inputs.context import year_of_prices
from relcore.parameter_file.settings import Assessment
from relcore.results import MUCH_FIXED, Cost, Result

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from relcore.editions.edition import Edition

_GRID = 2000
MOST_DRIVERS = 7


def costs_of(results: Iterable[Result]) -> list[Cost]:
    return [cost for result in results for cost in result.costs]


def total_quantiles(costs: Sequence[Cost], levels: Sequence[float] | np.ndarray) -> np.ndarray:
    """Of the sum. Costs that were drawn together stay together, and the rest are independent."""
    together = [cost for cost in costs if cost.joint and len(costs) > 1]
    total = np.sum([cost.joint for cost in together], axis=0) if together else np.zeros(1)
    for cost in (cost for cost in costs if cost not in together):
        total = np.add.outer(total, cost.quantiles or [cost.expected]).ravel()
        if total.size > _GRID:
            total = np.quantile(total, (np.arange(_GRID) + 0.5) / _GRID, method="hazen")
    return np.quantile(total, levels, method="hazen")


def cost_range(costs: Sequence[Cost], interval: float) -> tuple[float, float] | None:
    """The central interval of the costs' sum; None if all are certain."""
    if not any(cost.quantiles for cost in costs):
        return None
    low, high = total_quantiles(costs, [(1 - interval) / 2, (1 + interval) / 2])
    return float(low), float(high)


def cost_cells(costs: Sequence[Cost], assessment: Assessment) -> tuple[str, str]:
    """The expected sum, and its range; the range is empty where there is none."""
    currency = assessment.money.currency
    ends = cost_range(costs, assessment.interval)
    expected = numbers.money(sum(cost.expected for cost in costs), currency)
    span = numbers.span(*ends, "money", currency) if ends else ""
    fixed = sum(cost.expected for cost in costs if not cost.quantiles)
    if ends and (share := fixed / (sum(cost.expected for cost in costs) or 1)) >= MUCH_FIXED:
        span += f", with {numbers.percent(share, 0)} taken as fixed"
    return expected, span


def basis(assessment: Assessment) -> str:
    """Such as "over the next 5 years, in constant 2026 USD, undiscounted"."""
    money, year = assessment.money, year_of_prices(assessment) or ""
    years = "year" if money.years == 1 else f"{money.years} years"
    prices = f"{year} {money.currency}".strip()
    return f"over the next {years}, in constant {prices}, undiscounted"


def drivers(costs: Sequence[Cost], interval: float) -> list[tuple[str, float, float]]:
    """How far each cause alone moves the total down and up, from the one that moves it most."""
    found = [driver for cost in costs for driver in cost.drivers]
    for cost in costs:
        if not cost.joint and (ends := cost_range([cost], interval)):
            found.append((cost.label, ends[0] - cost.expected, ends[1] - cost.expected))
    return sorted(found, key=lambda driver: driver[1] - driver[2])


def risk_figure(costs: Sequence[Cost], assessment: Assessment) -> Figure:
    """The total's S-curve, beside the ranking of what drives it."""
    from relcore.display import plots

    currency, expected = assessment.money.currency, sum(cost.expected for cost in costs)
    figure, (curve, bars) = plots.figure(height=2.3, ncols=2)
    levels = np.arange(1, 100) / 100
    totals = total_quantiles(costs, levels)
    curve.plot(totals, levels, color=plots.BLUE)
    for at in (49, 79):
        label = f"{at + 1}%: {numbers.money(totals[at], currency)}"
        curve.plot(totals[at], levels[at], "o", color=plots.BLUE)
        curve.annotate(label, (totals[at], levels[at]), (5, -11), textcoords="offset points")
    curve.set(xlabel="Total cost", ylabel="Chance that it is enough", ylim=(0, 1.02))
    plots.format_axis(curve.yaxis, "percent")
    names, low, high = zip(*drivers(costs, assessment.interval)[:MOST_DRIVERS], strict=True)
    places = -np.arange(len(names))
    bars.barh(places, np.subtract(high, low), 0.6, np.add(low, expected), color=plots.BLUE)
    bars.axvline(expected, color=plots.INK, linewidth=0.8)
    bars.set_yticks(places, [plots.plain(name, 24) for name in names])
    bars.set_xlabel("Total, with one thing varied")
    bars.use_sticky_edges = False
    for ax in (curve, bars):
        plots.format_axis(ax.xaxis, "money", currency)
        ax.locator_params(axis="x", nbins=4)
    return figure


def show_costs(edition: Edition) -> None:
    assessment, money = edition.assessment, edition.assessment.money
    costs = costs_of(edition.results.values())
    if not costs:
        return
    lines = []
    for cost in costs:
        shorter = f" ({numbers.count(cost.years, 'year')} only)"
        lines.append((cost.label + shorter * (0 < cost.years < money.years), [cost]))
    lines += [("Total", costs)] * (len(costs) > 1)
    sums = [sum(cost.expected for cost in some) for _, some in lines]
    columns = {
        "Item": [label for label, _ in lines],
        "Expected": numbers.money_column(sums, money.currency),
        numbers.interval(assessment.interval): [
            cost_cells(some, assessment)[1] or "taken as fixed" for _, some in lines
        ],
    }
    caption = f"Cost {basis(assessment)}."
    if (rate := money.discount_rate) is not None:
        present = [sum(cost.present_value(rate) for cost in some) for _, some in lines]
        columns["Present value"] = numbers.money_column(present, money.currency)
        caption += f" Present values are at a real {numbers.percent(rate)} a year."
    joint = sum(bool(cost.joint) for cost in costs)
    apart = sum(bool(cost.quantiles) for cost in costs) - joint
    if joint > 1:
        caption += " The operating costs are drawn together"
        caption += ", and the other items are taken as independent." if apart else "."
    elif joint + apart > 1:
        caption += " The total’s range takes the items as independent."
    if (previous := edition.previous) and (earlier := costs_of(previous.results.values())):
        was, their_basis = cost_cells(earlier, previous.assessment)[0], basis(previous.assessment)
        caption += f" The previous edition’s total was {was}"
        caption += "." if their_basis == basis(assessment) else f" {their_basis}."
    rows = [list(row) for row in zip(*columns.values(), strict=True)]
    block = text_table(list(columns), rows, caption)
    numeric = [name != "Item" for name in columns]
    outputs.heading("What it will cost", anchor="costs")
    outputs.emit({**block, "numeric": numeric, "total": len(costs) > 1}, caption)
    if len(ranked := drivers(costs, assessment.interval)) > 1:
        enough = numbers.money(float(total_quantiles(costs, [0.8])[0]), money.currency)
        caption = (
            f"It takes {enough} to be 80% sure of the total. “{ranked[0][0]}” moves it most. "
            f"Each bar is one thing’s {numbers.interval(assessment.interval)}."
        )
        outputs.figure(risk_figure(costs, assessment), caption, alt=f"An S-curve. {caption}")

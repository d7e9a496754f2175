"""The cost across the methods, on one basis."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np

from relcore.display import numbers
from relcore.inputs.context import year_of_prices
from relcore.parameter_file.settings import Assessment
from relcore.results import Cost, Result

_GRID = 2000


def costs_of(results: Iterable[Result]) -> list[Cost]:
    return [cost for result in results for cost in result.costs]


def cost_range(costs: Sequence[Cost], interval: float) -> tuple[float, float] | None:
    """The central interval of the costs' sum, taken as independent; None if all are certain."""
    if not any(cost.quantiles for cost in costs):
        return None
    total = np.zeros(1)
    for cost in costs:
        total = np.add.outer(total, cost.quantiles or [cost.expected]).ravel()
        if total.size > _GRID:
            total = np.quantile(total, (np.arange(_GRID) + 0.5) / _GRID, method="hazen")
    low, high = np.quantile(total, [(1 - interval) / 2, (1 + interval) / 2], method="hazen")
    return float(low), float(high)


def cost_cells(costs: Sequence[Cost], assessment: Assessment) -> tuple[str, str]:
    """The expected sum, and its range; the range is empty where there is none."""
    currency = assessment.money.currency
    ends = cost_range(costs, assessment.interval)
    expected = numbers.money(sum(cost.expected for cost in costs), currency)
    return expected, numbers.span(*ends, "money", currency) if ends else ""


def basis(assessment: Assessment) -> str:
    """Such as "over the next 5 years, in constant 2026 USD, undiscounted"."""
    money, year = assessment.money, year_of_prices(assessment) or ""
    years = "year" if money.years == 1 else f"{money.years} years"
    prices = f"{year} {money.currency}".strip()
    return f"over the next {years}, in constant {prices}, undiscounted"

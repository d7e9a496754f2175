"""What `assess` returns."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from relcore.components.maths.backtest import Score
from relcore.components.maths.model import FleetModel
from relcore.components.maths.year_ahead import YearForecast
from relcore.components.reporting.budget import Outlook
from relcore.components.reporting.spares_list import SparesList
from relcore.components.reporting.words import Words
from relcore.components.settings import Settings
from relcore.results import Result


@dataclass(frozen=True, kw_only=True)
class ComponentsResult(Result):
    """A `Result`, with what the chapter's figures and wording need besides its tables."""

    settings: Settings = field(repr=False)
    words: Words = field(repr=False)
    model: FleetModel = field(repr=False)
    """Fitted to the removals that count for cost."""
    reliability: FleetModel = field(repr=False)
    """Fitted to those that count for reliability, which are usually the same."""
    per_hour_range: tuple[float, float] = field(repr=False)
    whole_range: tuple[float, float] = field(repr=False)
    """Of the cost per hour with the other elements."""
    tested_years: list[YearForecast] = field(repr=False)
    """The chosen estimator's budgets for past years."""
    scores: Mapping[str, Score] = field(repr=False)
    outlook: Outlook | None = field(repr=False)
    spares: SparesList | None = field(repr=False)

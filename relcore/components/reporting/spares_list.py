"""The spares list of an assessment, and its curve of availability against spend."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from relcore.components.maths.counts import Array
from relcore.components.maths.model import FleetModel
from relcore.components.maths.spares import SparesCandidates, SparesStock, availability_draws
from relcore.components.reporting.part_tables import part_counts
from relcore.components.reporting.words import Words, text
from relcore.components.settings import Spares
from relcore.results import Column, ResultTable
from relcore.streams import stream
from relcore.tabulate import table


@dataclass(frozen=True)
class SparesList:
    chosen: SparesStock
    availability_range: tuple[float, float]
    """Of the chosen list, from the doubt about the rates."""
    before: SparesStock
    """With nothing bought."""
    for_target: SparesStock | None
    """The cheapest list that reaches the availability, if one is wanted."""
    tables: dict[str, ResultTable]


def spares_list(model: FleetModel, words: Words, settings: Spares, seed: int) -> SparesList:
    """The list for the coming year's mix of parts."""
    if (ahead := model.ledger.fitted_ahead(np.array([0.0, 1.0]))) is not None:
        model = replace(model, ledger=replace(model.ledger, fitted=ahead[0], projection=None))
    filled = np.where(model.ledger.fitted > 0, model.ledger.fitted, 1)
    positions = settings.fleet_size * model.ledger.quantity * filled
    parts, fleet_size = model.ledger.parts, settings.fleet_size
    days = parts["turnaround_days"].fillna(settings.turnaround_days or 0.0).to_numpy(float)
    price, on_hand = parts["price"].to_numpy(float), parts["on_hand"].to_numpy(float)
    # Only a part that has been retired may lack a price.
    hours = days * settings.hours_per_day * ~np.isnan(price)
    pipeline = part_counts(model, hours)
    candidates = SparesCandidates(pipeline, np.nan_to_num(price), on_hand, positions)

    for_target = None
    if settings.availability is not None:
        for_target = candidates.for_availability(settings.availability, fleet_size)
    chosen = for_target
    if settings.budget is not None or chosen is None:
        chosen = candidates.for_budget(settings.budget or 0.0, fleet_size)

    bought = chosen.units - on_hand
    stock = {
        "part": (text("Part"), parts.index),
        "stock": (Column("Stock", "count"), chosen.units.astype(np.int64)),
        "expected_backorders": (Column("Expected backorders"), chosen.backorders),
        "name": (text("Name"), parts["name"].to_numpy()),
        "pipeline": (Column("Mean in repair"), pipeline.mean),
        "on_hand": (Column("On hand", "count"), on_hand.astype(np.int64)),
        "buy": (Column("Buy", "count"), bought.astype(np.int64)),
        "price": (words.amount("Price"), price),
        "spend": (words.amount("Spend"), bought * candidates.price),
    }
    furthest = max(chosen.spend, for_target.spend if for_target else 0.0)
    spend, backorders, availability = candidates.curve(fleet_size, furthest)
    curve = {
        "spend": (words.amount("Spend"), spend),
        "expected_backorders": (Column("Expected backorders"), backorders),
        "availability": (Column("Supply availability", "percent"), availability),
    }
    tables = {
        "spares": table("The spares list", stock, totals=("expected_backorders", "buy", "spend")),
        "spares_curve": table("Supply availability against spend on spares", curve),
    }
    span = _availability_range(model, hours, chosen, positions, fleet_size, words.level, seed)
    return SparesList(chosen, span, candidates.stock(0 * on_hand, fleet_size), for_target, tables)


def _availability_range(
    model: FleetModel,
    hours: Array,
    stock: SparesStock,
    positions: Array,
    fleet_size: int,
    level: float,
    seed: int,
) -> tuple[float, float]:
    estimate, ledger = model.estimate, model.ledger
    exposure = ledger.share * ledger.quantity * hours
    draws = availability_draws(
        estimate.counts(exposure).summed(),
        estimate.level_variance() + estimate.common_variance(exposure),
        stock.units,
        positions,
        fleet_size,
        stream(seed, "components", "spares"),
    )
    low, high = np.quantile(draws, [(1 - level) / 2, (1 + level) / 2])
    return float(low), float(high)

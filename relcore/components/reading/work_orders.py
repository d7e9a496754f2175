"""The removal log's further columns: which are read, and what is made of them.

They are read only where a setting asks, since they may hold anything in a file that predates it.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from relcore.components.maths.invoices import learn_costs
from relcore.components.reading.records import LogRows, counted_mask, positions
from relcore.components.reading.schemas import FLYING, REMOVALS
from relcore.components.settings import Settings
from relcore.inputs.context import Context, year_of_prices
from relcore.inputs.fields import Source
from relcore.inputs.parsing.headers import find_header
from relcore.inputs.periods import Period, fiscal_year
from relcore.inputs.reader import Reader, Table
from relcore.inputs.schema import TableSchema
from relcore.inputs.spelling import alike_names, counted, listing, loosely, quote, squash

FURTHER = ("aircraft", "base", "serial", "scheduled", "age", "cost", "part_on")
_SCHEDULED = dict.fromkeys(["yes", "y", "true", "t", "1", "10", "scheduled"], True)
_SCHEDULED |= dict.fromkeys(["no", "n", "false", "f", "0", "00", "unscheduled"], False)


def log_schema(settings: Settings, asked: Collection[str]) -> TableSchema:
    wanted = {*asked, *_named(settings.removals or [])}
    if settings.costs == "invoices":
        wanted.add("cost")
    if settings.changeovers:
        wanted |= {"aircraft", "scheduled", "part_on"}
    kept = (c for c in REMOVALS.columns if c.name not in FURTHER or c.name in wanted)
    return replace(REMOVALS, columns=tuple(kept))


def flying_schema(asked: Collection[str]) -> TableSchema:
    """Unless it is asked for, `base` goes by its own name alone, which cannot be in doubt."""
    if "base" in asked:
        return FLYING
    columns = (replace(c, synonyms=()) if c.name == "base" else c for c in FLYING.columns)
    return replace(FLYING, columns=tuple(columns))


def _named(sources: Sequence[Source]) -> set[str]:
    """The columns that the table's own settings speak of."""
    keys = ("columns", "scale", "values", "constants")
    named = {name for source in sources for key in keys for name in getattr(source, key, ())}
    excluded = {name for source in sources for name in source.exclude}
    return named | excluded & {"aircraft", "base", "serial", "part_on"}


def unused_header(log: Table, name: str) -> str:
    """The header of a column that was not read but would pass for this one, or nothing."""
    schema = replace(REMOVALS, columns=tuple(c for c in REMOVALS.columns if c.name == name))
    for origin in log.origins:
        if name in origin.headers:
            return origin.headers[name]
        for cell in getattr(origin, "unused", ()):
            if find_header([(1, [cell])], schema, {}).positions:
                return cell
    return ""


def warn_of_unused(log: Table, settings: Settings, reader: Reader) -> None:
    place = log.origins[0]
    if not settings.stated("costs") and (header := unused_header(log, "cost")):
        reader.caution(
            f"{place} has the column {quote(header)}, but each removal is costed from the parts "
            "table. Set `costs: invoices` to use what was spent, or `costs: parts` not to.",
            serious=True,
        )
    if not settings.changeovers and (header := unused_header(log, "part_on")):
        reader.caution(
            f"{place} has the column {quote(header)}, which is not used. If one part is replacing "
            "another, name them under `changeovers`, so that each gets only its own hours."
        )
    put_on = replace(REMOVALS, columns=tuple(c for c in REMOVALS.columns if c.name == "part_on"))
    for origin in log.origins:
        if find_header([(1, [origin.headers["part"]])], put_on, {}).positions:
            reader.caution(
                f"{origin}: each removal is charged to {quote(origin.headers['part'])}, which "
                "seems to be the part put on. `part` must be the part taken off.",
                serious=True,
            )


def tidied(log: Table, flying: pd.DataFrame, parts: pd.Index, settings: Settings) -> pd.DataFrame:
    """The log's rows with every further column, and names spelt as the other tables spell them."""
    if log.has("part_on"):
        log.empty_if_none("part_on", parts)
    rows = log.frame
    rows = rows.assign(**{name: np.nan for name in FURTHER if name not in rows})
    for column, known in (
        ("aircraft", flying["aircraft"]),
        ("base", flying["base"]),
        ("part_on", parts),
    ):
        rows[column] = _spelt_as(rows[column], known)
    words = rows["scheduled"].dropna()
    scheduled = words.map({word: _SCHEDULED.get(squash(word)) for word in words.unique()})
    log.refuse(
        scheduled.isna(),
        "scheduled",
        lambda row: f"{quote(row['scheduled'])} is neither scheduled nor unscheduled.",
        "Write yes or no, or say what it means with `values: {scheduled: {THIS: yes}}`.",
    )
    rows["scheduled"] = rows.index.isin(scheduled.index[scheduled.eq(True)])
    replaced = rows["part_on"].map(settings.changeovers) == rows["part"]
    return rows.assign(conversion=rows["scheduled"] & replaced)


def _spelt_as(names: pd.Series, known: pd.Series | pd.Index) -> pd.Series:
    exact = set(known.dropna().unique())
    spellings = alike_names(exact) if names.notna().any() else {}
    written = names.dropna().unique()
    meant = {n: n if n in exact else spellings.get(loosely(n), [n])[0] for n in written}
    return names.map(meant).astype(object)


def warn_of_idle_aircraft(rows: LogRows, settings: Settings, reader: Reader) -> None:
    """Removals on an aircraft that has no hours suggest that the export of hours is incomplete."""
    flying, log, table = rows.flying, rows.removals, rows.log_table
    if flying["aircraft"].isna().any() or not unused_header(table, "aircraft"):
        return
    aircraft = log["aircraft"]
    if not table.has("aircraft"):
        # Read apart, so that nothing in the column can stop a report that does not need it.
        apart = Reader(reader.assessment)
        again = apart.table(settings.removals or [], log_schema(settings, ["aircraft"]))
        if again is None or apart.failed:
            return
        aircraft = _spelt_as(again.frame["aircraft"].reindex(log.index), flying["aircraft"])
    names = pd.Index(flying["aircraft"].unique(), dtype=object)
    hours = np.zeros((len(names) + 1, len(rows.periods)))
    np.add.at(
        hours, (positions(flying["aircraft"], names), flying["position"]), flying["hours"] + 1e-9
    )
    # An aircraft that is listed with no hours stood in the hangar, where parts do come off.
    absent = (hours[positions(aircraft, names), log["position"]] == 0) & aircraft.notna()
    if not absent.any():
        return
    tails = sorted(aircraft[absent].unique())
    when = listing([str(rows.periods[p]) for p in np.unique(log["position"][absent])], most=4)
    text = (
        f"{len(tails):,} aircraft {'has' if len(tails) == 1 else 'have'} "
        f"{counted(int(log['count'][absent].sum()), 'removal')} but no hours in {when}: "
        f"{listing([quote(tail) for tail in tails])}. The removals are counted, so the rates are "
        "too high if hours are missing. Add them to the flying table, or correct the names."
    )
    table.warn(absent, text, serious=log["count"][absent].sum() > 0.02 * log["count"].sum())


def price_index(periods: Sequence[Period], assessment: Context) -> np.ndarray:
    """Each period's prices over those of the base year."""
    start = assessment.fiscal_year_start
    years = np.array([fiscal_year(period.end, start) for period in periods if period.end])
    base = year_of_prices(assessment) or years[-1]
    return (1 + assessment.money.inflation) ** (years - base)


def with_invoices(
    parts: pd.DataFrame, rows: LogRows, settings: Settings, reader: Reader
) -> pd.DataFrame:
    """The parts with `cost` as the invoices show it at base-year prices, and how it was found."""
    log, table = rows.removals, rows.log_table
    if not table.has("cost"):
        message = f"{table.origins[0]} has no column 'cost' to take the invoices from."
        reader.refuse("components.costs", message, "Add it, or name it with `columns`.")
        return parts
    table.refuse(
        (log["cost"] > 0) & (log["count"] == 0),
        "cost",
        "This invoice is for no removal.",
        "Add it to the cost of the removal that it belongs to, or correct the quantity.",
    )
    log = log[counted_mask(log["reason"], settings.ruled_out("cost")) & ~log["conversion"]]
    log = log[log["cost"].notna() & (log["count"] > 0)]
    _warn_of_recent_zeros(log, table)
    if log.empty:
        reader.caution("No removal has an invoice yet, so every cost is the listed one.", True)
    index = price_index(rows.periods, reader.assessment)[log["position"]]
    learned = learn_costs(
        parts["cost"].to_numpy(float),
        positions(log["part"], parts.index),
        log["cost"].to_numpy(float) / index,
        log["count"].to_numpy(float),
    )
    return parts.assign(
        listed_cost=parts["cost"],
        cost=learned.cost,
        invoices=learned.invoices,
        invoice_mean=learned.invoice_mean,
        credibility=learned.credibility,
        cost_scatter=learned.scatter,
        cost_doubt=learned.doubt,
    )


def _warn_of_recent_zeros(log: pd.DataFrame, table: Table) -> None:
    """Many systems export 0 for an invoice that has not come."""
    zero = log["cost"] == 0
    late = log["date"] > log["date"].quantile(0.8)
    usual = zero[~late].mean() * late.sum()
    if (zero & late).sum() > max(2 * usual + 3 * usual**0.5, 1):
        text = (
            "these recent invoices are 0, far more often than earlier ones, and were taken as "
            "free. If they have not come yet, every cost is too low: leave the cells empty."
        )
        table.warn(zero & late, text, serious=True)

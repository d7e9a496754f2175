"""Read the lives, and what is known of each part's costs, use and present limit."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from relcore.errors import InputError, Problem
from relcore.handover import offers
from relcore.handover.fleet import FleetOffer, FleetRecord
from relcore.inputs.fields import Source
from relcore.inputs.parsing.units import parse_unit
from relcore.inputs.reader import Reader, Table
from relcore.inputs.spelling import did_you_mean, loosely, quote, quoted
from relcore.wear.reading import removal_log
from relcore.wear.reading.schemas import AGES, INSTALLED, LIVES, in_unit
from relcore.wear.settings import Settings

SCHEMAS = (LIVES, INSTALLED)
UNNAMED = "All units"
"""The part's name, where the table has none."""

_BY_PART = ("planned_cost", "failure_cost", "current_limit", "yearly_use")
_LIFE = ["part", "age", "failed", "quantity", "entry_age", "scheduled", "in_service"]


@dataclass(frozen=True)
class WearInputs:
    lives: pd.DataFrame
    """A row for each life or group of lives, with every column of `LIVES` filled in."""
    parts: pd.DataFrame
    """Indexed by part: the settings that may go by part, NaN where they are not stated, and
    `name`, `listed_cost`, `from_log`, `incomplete` and `unusable`."""
    unit: str
    offer: FleetOffer | None
    """None, like `fleet`, unless some part is one of those in `components`."""
    fleet: FleetRecord | None

    @property
    def in_fleet_unit(self) -> bool:
        return self.fleet is not None and _measure(self.fleet.unit) == _measure(self.unit)


def load(settings: Settings, reader: Reader) -> WearInputs | None:
    if not (settings.lives or settings.installed):
        reader.refuse(
            "wear",
            "Nothing can be fitted without the ages of the units that have not failed: removals "
            "alone would make every life look too short.",
            "List the units still fitted under `installed`, or give a table of `lives`.",
        )
        return None
    stated = parse_unit(settings.age_unit or "").measure
    given = [(settings.lives, LIVES), (settings.installed, INSTALLED)]
    plain, installed = (s and reader.table(s, in_unit(schema, stated)) for s, schema in given)
    if (settings.lives and not plain) or (settings.installed and not installed):
        return None
    tables = [table for table in (plain, installed) if table]
    offer = offers(reader.assessment, "wear").get("components")
    fleet = None
    if offer and any(table.has("part") for table in tables):
        try:
            fleet = offer.record(removal_log.COLUMNS if installed else ())
        except InputError as error:
            for problem in error.problems:
                reader.add(problem)
            return None
        reader.borrowed += filter(None, [fleet.log_table])

    known = [] if fleet is None else list(fleet.parts.index)
    lives = _rows(plain, known) if plain else None
    own = [] if lives is None else list(lives["part"].unique())
    logged = fleet is not None and "age" in fleet.log_columns
    if installed and not (plain or (logged and installed.has("part"))):
        reader.refuse(
            "wear.installed",
            "These are only the units still working, and nothing gives the ages at failure.",
            "Give `components.removals` an `age` column and this table a `part`, or add `lives`.",
        )
        return None
    if installed and installed.has("part"):
        installed.match("part", own + known * logged, "the parts table" if logged else "`lives`")
    elif installed and own != [UNNAMED]:
        reader.refuse("wear.installed", "It has no column 'part', and `lives` has.", "Add it.")
    fitted = _rows(installed, []) if installed else None
    from_log = fitted is not None and not fitted["part"].isin(own).all()
    if not (from_log or set(own) & set(known)):
        offer = fleet = None
    unit = _unit(settings, reader, fleet.unit if fleet and from_log else "")
    if reader.failed:
        return None

    pieces, doubts = [lives], pd.DataFrame(columns=["incomplete", "unusable"])
    if installed and fitted is not None:
        beside = fitted["part"].isin(own)
        if lives is not None:
            _warn_of_two_lists(lives, fitted[beside], reader)
        pieces.append(fitted[beside])
        if fleet and from_log:
            rows, doubts = removal_log.logged_lives(fitted[~beside], installed, fleet, reader)
            pieces.append(rows)
    lives = pd.concat([p[_LIFE] for p in pieces if p is not None and len(p)], ignore_index=True)
    parts = _parts(lives, doubts, settings, fleet, reader)
    lives = lives.fillna({"entry_age": 0.0})
    default = fleet.unit if fleet else "hours"
    return WearInputs(lives, parts, unit or default, offer, fleet)


def _rows(table: Table, known: list[str]) -> pd.DataFrame:
    """The table's lives, with the names of the parts table where they are the same parts."""
    rows = table.frame
    if table.has("part"):
        table.refuse(rows["part"].isna(), "part", "This is empty.", "Name the part.")
    table.refuse(
        rows["entry_age"] > rows["age"],
        "entry_age",
        lambda row: f"The entry at {row['entry_age']:g} is after the end, at {row['age']:g}.",
        "Give the age when the record began, which cannot be above the last age.",
    )
    table.leave_out(rows["quantity"] == 0, "a quantity of 0")
    if "failed" in rows:
        planned = (rows["failed"] == 1) & (rows["scheduled"] == 1)
        table.warn(planned, "marked both as failed and as scheduled, and taken as a failure.")
        dead = (rows["failed"] == 1) & (rows["age"] == 0)
        remedy = "If it did run, give the age that it reached."
        table.warn(dead, f"a failure at age 0 says nothing of wear, and is left out. {remedy}")
        table.leave_out(dead, "failed at age 0")
    if table.frame.empty:
        table.refuse(rows.index[:1], "age", "No row has a life to fit.", "Add the units' lives.")
    rows = table.frame
    failed, scheduled = (rows.get(name, 0 * rows["age"]) == 1 for name in ("failed", "scheduled"))
    names, spellings = set(known), {loosely(name): name for name in known}
    parts = rows["part"].fillna(UNNAMED)
    respelt = {p: p if p in names else spellings.get(loosely(p), p) for p in parts.unique()}
    return rows.assign(
        part=parts.map(respelt).astype(object),
        quantity=rows["quantity"].fillna(1.0),
        failed=failed,
        scheduled=scheduled & ~failed,
        in_service=~failed & ~scheduled & (rows["in_service"] != 0),
    )


def _warn_of_two_lists(lives: pd.DataFrame, fitted: pd.DataFrame, reader: Reader) -> None:
    working = lives.loc[lives["in_service"], "part"]
    if len(twice := working[working.isin(fitted["part"])].unique()):
        reader.caution(
            f"Working units of {quoted(twice)} may be counted twice, which would make their lives "
            "look too long. They are in both `lives` and `installed`: list each once, or give "
            "those that have left service `in_service` as no.",
            serious=True,
        )


def _measure(unit: str) -> str:
    return parse_unit(unit).measure or loosely(unit)


def _unit(settings: Settings, reader: Reader, of_log: str) -> str:
    """The one unit of every age, or "" if nothing names it. Headers that disagree are refused."""
    unit, said_by = (of_log, "the fleet's use") if of_log else (settings.age_unit, "`age_unit`")
    if of_log and settings.age_unit and _measure(settings.age_unit) != _measure(of_log):
        message = f"The removal log's ages are in {of_log}, like the fleet's use."
        reader.refuse("wear.age_unit", message, "Take `age_unit` away.")
    for schema in SCHEMAS:
        sources: list[Source] = getattr(settings, schema.key.partition(".")[2]) or []
        columns = [name for name in AGES if not any(name in source.scale for source in sources)]
        for origin in reader.tables[schema.key].origins if sources else ():
            for column, header in origin.headers.items():
                if column not in columns or not (measure := parse_unit(header).measure):
                    continue
                if not unit:
                    unit, said_by = measure, f"{quote(header)} in {origin}"
                # The reader has converted a unit in brackets to the stated one, or refused it.
                elif measure != _measure(unit) and not (settings.age_unit and "(" in header):
                    message = f"This is in {measure}, but {said_by} is in {unit}."
                    remedy = f"Convert it with `scale: {{{column}: FACTOR}}`, or correct the unit."
                    reader.add(Problem(str(origin), message, remedy, column=header))
    return unit or ""


def _parts(
    lives: pd.DataFrame,
    doubts: pd.DataFrame,
    settings: Settings,
    fleet: FleetRecord | None,
    reader: Reader,
) -> pd.DataFrame:
    names = pd.Index(sorted(lives["part"].unique()), dtype=object, name="part")
    parts = doubts.reindex(names).eq(True).assign(from_log=names.isin(doubts.index))
    listed = fleet.parts if fleet else pd.DataFrame(columns=["name", "cost"])
    parts["name"] = listed["name"].reindex(names).fillna("")
    parts["listed_cost"] = listed["cost"].reindex(names).astype(float).where(lambda x: x > 0)
    for key in (*_BY_PART, "show_parts"):
        given = getattr(settings, key)
        for name in given if isinstance(given, dict | list) else ():
            if name not in names:
                remedy = f"{did_you_mean(name, names)}Name a part that has lives."
                reader.refuse(f"wear.{key}", f"There are no lives for {quote(name)}.", remedy)
        if key in _BY_PART:
            parts[key] = pd.Series(np.nan if given is None else given, names, float)
    return parts

"""The share of its positions that each part filled: from a table, the log or the parts' hours."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from relcore.components.maths.fleet import Array
from relcore.components.maths.shares import step_means
from relcore.components.reading.dated_periods import dates_as_spans
from relcore.components.reading.part_on import shares_by_aircraft
from relcore.components.reading.records import Fleet, LogRows, Records
from relcore.components.settings import Settings
from relcore.inputs.periods import Period
from relcore.inputs.reader import Reader, Table
from relcore.inputs.spelling import did_you_mean, quote, quoted

# Shares that are rounded may add up to a little more than 1.
_WHOLE = 1.015


def check_changeovers(parts: pd.Index, settings: Settings, reader: Reader) -> None:
    for name in dict.fromkeys([*settings.changeovers, *settings.changeovers.values()]):
        if name not in parts:
            remedy = f"{did_you_mean(name, parts)}Name a part from it."
            message = f"{quote(name)} is not in the parts table."
            reader.refuse("components.changeovers", message, remedy)


def with_shares(fleet: Fleet, table: Table | None, settings: Settings, reader: Reader) -> Fleet:
    """The fleet with each period's shares, which take the place of those parts' fitted dates."""
    records = dict(fleet.records)
    periods = [period for period in records if period]
    families = settings.families()
    planned: dict[str, pd.Series] = {}
    if table and _periods_agree(table, periods, reader):
        listed = set(table.frame["part"])
        alone = sorted(listed.difference(*families))
        groups = [family for family in families if listed.intersection(family)]
        families = [family for family in families if family not in groups]
        for group in [*groups, *([part] for part in alone)]:
            planned |= _from_table(table, group, records, periods)
    for family in families if not reader.failed else ():
        if fleet.rows is None:
            _from_own_hours(family, records, reader)
        elif _can_be_traced(fleet.rows):
            shares = shares_by_aircraft(fleet.rows, fleet.parts.loc[family], reader)
            for period, (during, closing) in zip(periods, shares, strict=True):
                _note(records, period, during, closing)
        else:
            _check_sudden(fleet.parts.loc[family], settings, reader)

    shared = list({part for record in records.values() for part in record.closing_shares})
    parts = fleet.parts.copy()
    parts.loc[shared, ["first_day", "last_day"]] = [-np.inf, np.inf]
    _check_removals(records, fleet.rows, reader)
    return replace(fleet, parts=parts, records=records, planned_shares=planned)


def _note(
    records: Records,
    period: Period | None,
    during: dict[tuple[str, str], float],
    closing: dict[str, float],
) -> None:
    record = records[period]
    records[period] = replace(
        record,
        shares={**record.shares, **during},
        closing_shares={**record.closing_shares, **closing},
    )


def _can_be_traced(rows: LogRows) -> bool:
    log = rows.log_table
    return log.has("part_on") and log.has("aircraft") and rows.flying_table.has("aircraft")


def _periods_agree(table: Table, periods: list[Period], reader: Reader) -> bool:
    if not periods:
        message = "The shares are by period, and the fleet's record has no periods."
        reader.refuse("components.fitted_shares", message, "Give the record a `period` column.")
        return False
    dates_as_spans(table, reader)
    unlike = np.array([p.rank[0] != periods[0].rank[0] for p in table.frame["period"]], bool)
    table.refuse(
        unlike,
        "period",
        "Sequence numbers and calendar periods cannot be compared.",
        f"Write it as the periods of the hours are written, such as {periods[0]}.",
    )
    return not unlike.any()


def _from_table(
    table: Table, group: list[str], records: Records, periods: list[Period]
) -> dict[str, pd.Series]:
    """Note the shares of a family or of one part, and return those planned for later."""
    rows = table.frame[table.frame["part"].isin(group)]
    rows = rows.assign(step=[period.rank[1] for period in rows["period"]])
    given = rows.pivot_table("share", "step", "part").reindex(columns=group)
    table.refuse(
        rows["step"].map(given.sum(axis=1)) > _WHOLE,
        "share",
        lambda row: f"The shares of {quoted(group)} add up to more than 1 in {row['period']}.",
        "They fill the same positions, so correct them.",
    )
    starts, ends = (np.array([period.rank[end] for period in periods], float) for end in (1, 2))
    stated = given.to_numpy()
    values = [np.eye(len(group))[0]]
    if len(group) == 1:
        # A share that rises is a new part's, and one that falls an old part's.
        first, last = stated[0, 0], stated[-1, 0]
        values = [np.array([first if first == last else float(first > last)])]
        if given.index[0] > starts[0]:
            text = f"{quote(group[0])} has no share for {periods[0]}, so until its first row it"
            table.warn(rows.index[:1], f"{text} is taken as {values[0][0]:g}.")
    for row in stated:
        values.append(_completed(row, values[-1]))
    steps, shares = np.append(-np.inf, given.index), np.array(values)
    during = step_means(steps, shares, starts, ends + 1)
    closing = shares[np.searchsorted(steps, ends, side="right") - 1]
    for period, mean, at_end in zip(periods, during, closing, strict=True):
        by_lot = {
            (part, lot): share
            for part, share in zip(group, mean, strict=True)
            for lot in records[period].fleet_hours
        }
        _note(records, period, by_lot, dict(zip(group, at_end, strict=True)))
    later = pd.DataFrame(shares, steps, group)[steps > ends[-1]]
    return {part: later[part] for part in group if len(later)}


def _completed(stated: Array, before: Array) -> Array:
    """A family's shares, where the members with none divide the rest as they did before."""
    absent = np.isnan(stated)
    if not absent.any():
        return stated
    weights = before * absent
    if not weights.any():
        weights[np.flatnonzero(absent)[-1]] = 1
    return np.nan_to_num(stated) + max(1 - np.nansum(stated), 0) * weights / weights.sum()


def _from_own_hours(family: list[str], records: Records, reader: Reader) -> None:
    """Where each part has its own hours, the family's positions ran the sum of them."""
    alike = []
    for period, record in records.items():
        if (rows := record.part_hours) is None:
            continue
        ours = rows["part"].isin(family)
        hours = rows[ours].pivot_table("hours", "lot", "part", aggfunc="sum")
        hours = hours.reindex(columns=family).fillna(0.0)
        whole = hours.sum(axis=1)
        if not whole.any():
            continue
        ran = hours.sum()[hours.sum() > 0]
        alike += [ran.nunique() == 1] * (len(ran) > 1)
        each = [whole.rename("hours").reset_index().assign(part=part) for part in family]
        most = {lot: max(most, whole.get(lot, 0)) for lot, most in record.fleet_hours.items()}
        records[period] = replace(
            record, fleet_hours=most, part_hours=pd.concat([rows[~ours], *each])
        )
        during = hours.div(whole.where(whole > 0, 1), axis=0).unstack().to_dict()
        _note(records, period, during, (hours.sum() / whole.sum()).to_dict())
    if len(alike) > 1 and all(alike):
        reader.caution(
            f"{quoted(family)} fill the same positions, yet have the same hours in every period. "
            "If those are the whole fleet's, give each part's share under `fitted_shares`.",
            serious=True,
        )


def _check_sudden(family: pd.DataFrame, settings: Settings, reader: Reader) -> None:
    """With nothing else to go by, the parts' fitted dates must not overlap."""
    for new, old in settings.changeovers.items():
        if new in family.index and family.at[new, "first_day"] <= family.at[old, "last_day"]:
            reader.refuse(
                "components.changeovers",
                f"Nothing says how many positions {quote(new)} had taken from {quote(old)} in "
                "each period.",
                "Give the log the columns `aircraft` and `part_on`, and `flying` the column "
                "`aircraft`. Or give `fitted_shares`, a table of part, period and share. If all "
                "were changed at once, give `fitted_to` and `fitted_from` in the parts table.",
            )


def _check_removals(records: Records, rows: LogRows | None, reader: Reader) -> None:
    remedy = "Correct the removal, or give the part a share in that period under `fitted_shares`."
    for position, (period, record) in enumerate(records.items()):
        absent = {key for key, share in record.shares.items() if share <= 0}
        found = record.removals[record.removals["part"].isin({part for part, _ in absent})]
        keys = zip(found["part"], found["lot"], strict=True)
        found = found[np.array([key in absent for key in keys], bool) & (found["count"] > 0)]
        if rows:
            message = f"This part filled no position that ran in {rows.periods[position]}."
            rows.log_table.refuse(found.index, "part", message, remedy)
        elif len(found):
            names = quoted(found["part"].unique())
            message = f"There are failures of {names} in {period}, where the share is 0."
            reader.refuse("components.fitted_shares", message, remedy)

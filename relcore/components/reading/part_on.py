"""A changeover followed through the log: which part went on to which aircraft, and when."""

from __future__ import annotations

import numpy as np
import pandas as pd

from relcore.components.maths.fleet import Array
from relcore.components.maths.shares import Fitment, trace_fitment
from relcore.components.reading.records import LogRows, ordinals, positions
from relcore.inputs.reader import Reader
from relcore.inputs.spelling import counted, quote, quoted

Shares = tuple[dict[tuple[str, str], float], dict[str, float]]


def shares_by_aircraft(rows: LogRows, family: pd.DataFrame, reader: Reader) -> list[Shares]:
    """For each period, the members' shares by lot during it, and their shares at its end.

    `family` is the members' rows of the parts table, oldest first. Each aircraft weighs its hours.
    """
    flying = rows.flying.dropna(subset="aircraft")
    rows.flying_table.refuse(
        rows.flying["aircraft"].isna(),
        "aircraft",
        "This is empty, and a changeover is followed aircraft by aircraft.",
        "Name the aircraft, or give the shares under `fitted_shares`.",
    )
    craft, names = pd.factorize(flying["aircraft"].to_numpy(object))
    when, hours = flying["position"].to_numpy(), flying["hours"].to_numpy(float)
    starts, ends = (np.array([p.rank[end] for p in rows.periods], float) for end in (1, 2))
    joined = np.full(len(names), starts[-1])
    np.minimum.at(joined, craft[hours > 0], starts[when[hours > 0]])

    events = _events(rows, family, pd.Index(names, dtype=object))
    introduced = _introduced(events, family, ends[0])
    fitments = {
        int(aircraft): trace_fitment(
            own[["day", "off", "on", "share"]].itertuples(index=False), introduced, joined[aircraft]
        )
        for aircraft, own in events.groupby("aircraft")
    }
    at_first = _at_first(fitments, joined, introduced)
    during, closing = np.repeat(at_first[None, :, None], 2, axis=0).repeat(len(starts), axis=2)
    for aircraft, fitment in fitments.items():
        for day, off, on, share in fitment.changes:
            after = ((ends + 1 - day) / (ends + 1 - starts)).clip(0, 1)
            for state, moved in ((during, share * after), (closing, share * (after > 0))):
                state[aircraft, :, off] -= moved
                state[aircraft, :, on] += moved
    _retire(during, closing, events, family, starts, ends)
    _caution(events, fitments, family, introduced, len(names), reader)

    def means(state: Array, by: list[str]) -> pd.DataFrame:
        # The least weight leaves a share defined for a period in which nothing ran.
        weights = hours + 1e-12
        weighted = state[craft, when].round(12).clip(0, 1) * weights[:, None]
        groups = [flying[key].to_numpy() for key in by]
        totals = pd.DataFrame(weighted, columns=family.index).groupby(groups).sum()
        return totals.div(pd.Series(weights).groupby(groups).sum(), axis=0)

    by_lot, at_end = means(during, ["position", "lot"]), means(closing, ["position"])
    found: list[Shares] = [({}, {}) for _ in starts]
    for (position, lot), shares in by_lot.iterrows():
        found[position][0].update({(part, lot): share for part, share in shares.items()})
    for position, shares in at_end.iterrows():
        found[position][1].update(shares.to_dict())
    return found


def _events(rows: LogRows, family: pd.DataFrame, aircraft: pd.Index) -> pd.DataFrame:
    """The family's removals in order. An empty `part_on` means that the same part went back on."""
    log, members = rows.removals, family.index
    log = log[log["part"].isin(members) | log["part_on"].isin(members)]
    off, on = (
        positions(log["part"], members),
        positions(log["part_on"].fillna(log["part"]), members),
    )
    rows.log_table.refuse(
        log.index[(off < 0) | (on < 0)],
        "part_on",
        lambda row: (
            f"{quote(row['part_on'])} went on in place of {quote(row['part'])}, but the "
            f"changeover is of {quoted(members)}."
        ),
        "Correct it, or add that pair to `changeovers`.",
    )
    rows.log_table.refuse(
        log.index[(off != on) & log["aircraft"].isna()],
        "aircraft",
        "This is empty, so it is not known which aircraft was changed over.",
        "Name the aircraft, or give the shares under `fitted_shares`.",
    )
    events = pd.DataFrame(
        {
            "aircraft": positions(log["aircraft"], aircraft),
            "day": ordinals(log["date"]) + 0.5,
            "off": off,
            "on": on,
            "share": log["count"].to_numpy() / family["quantity"].to_numpy()[off],
        }
    )
    known = (events[["aircraft", "off", "on"]] >= 0).all(axis=1)
    return events[known].sort_values(["day", "off", "on"], kind="stable")


def _introduced(events: pd.DataFrame, family: pd.DataFrame, first_period_end: float) -> Array:
    """The day on which each member first went on; minus infinity if that was before the log."""
    days = np.full(len(family), -np.inf)
    for member, stated in list(enumerate(family["first_day"]))[1:]:
        put_on = events["day"][(events["on"] == member) & (events["off"] != member)]
        taken_off = events["day"][events["off"] == member]
        first = np.min(put_on.to_numpy(), initial=np.inf)
        if np.isfinite(stated) and not (taken_off < stated).any():
            days[member] = min(stated, first)
        elif first > first_period_end + 1 and not (taken_off < first).any():
            days[member] = first
    return days


def _at_first(fitments: dict[int, Fitment], joined: Array, introduced: Array) -> Array:
    """Each aircraft's shares when it joined, with a guess for the positions that no record shows.

    They hold the oldest member that the aircraft is known to have had. With no record at all, it
    is like those that joined when it did: before the first new part was fitted, or after.
    """
    shares = np.zeros((len(joined), len(introduced)))
    for aircraft, fitment in fitments.items():
        shares[aircraft] = fitment.at_first
    late = (joined > introduced[1:].min()) & (joined > joined.min())
    usual = np.where(late, shares[late].sum(axis=0).argmax(), 0)
    member = np.where(shares.any(axis=1), (shares > 0).argmax(axis=1), usual)
    shares[np.arange(len(joined)), member] += 1 - shares.sum(axis=1)
    return shares


def _retire(
    during: Array,
    closing: Array,
    events: pd.DataFrame,
    family: pd.DataFrame,
    starts: Array,
    ends: Array,
) -> None:
    """After a member's `fitted_to`, unless it came off later, the next one has its positions."""
    for member, last_day in enumerate(family["last_day"]):
        if (events["day"][events["off"] == member] > last_day + 1).any():
            continue
        after = ((ends - last_day) / (ends + 1 - starts)).clip(0, 1)
        for state, gone in ((during, after), (closing, after > 0)):
            moved = state[:, :, member] * gone
            state[:, :, member] -= moved
            if member + 1 < len(family):
                state[:, :, member + 1] += moved


def _caution(
    events: pd.DataFrame,
    fitments: dict[int, Fitment],
    family: pd.DataFrame,
    introduced: Array,
    aircraft: int,
    reader: Reader,
) -> None:
    names = quoted(family.index)
    if unrecorded := sum(fitment.unrecorded for fitment in fitments.values()):
        reader.caution(
            f"The log misses {counted(unrecorded, 'change')} between {names}: a part came off "
            "where no record put it on. Each was dated halfway between the records around it.",
            serious=unrecorded > 0.2 * (events["off"] != events["on"]).sum(),
        )
    if np.isneginf(introduced[1:]).any() and (silent := aircraft - len(fitments)):
        reader.caution(
            f"The changeover of {names} may have begun before the log did, and {silent:,} of the "
            f"{aircraft:,} aircraft have no record to show which part they carry. If they have "
            "the new one, its rate is too high: give the shares under `fitted_shares`.",
            serious=silent > 0.2 * aircraft,
        )

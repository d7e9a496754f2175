"""Lives from the removal log and the units still fitted, held against the fleet's own record."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
import pandas as pd

from relcore.display import numbers as n
from relcore.handover.fleet import FleetRecord
from relcore.inputs.reader import Reader, Table
from relcore.inputs.spelling import loosely, quote, quoted

COLUMNS = ("aircraft", "scheduled", "age")
"""What is asked of the log."""

# Lives are incomplete where they are out by the first share, and unusable by the second.
_DOUBTFUL, _UNUSABLE = 0.1, 0.5


def logged_lives(
    fitted: pd.DataFrame, installed: Table, fleet: FleetRecord, reader: Reader
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The lives of the parts in `fitted`, and whether each part's are `incomplete` or `unusable`.

    A removal that is scheduled, or scored out of reliability, ends a life without a failure.
    """
    assert fleet.log is not None and fleet.log_table is not None
    log = fleet.log[fleet.log["count"] > 0]
    tracked = log["part"].isin(fitted["part"])
    if len(alone := log.loc[~tracked & log["age"].notna(), "part"].unique()):
        reader.caution(
            f"Nothing is fitted for {quoted(sorted(alone))}, whose removals have ages but whose "
            "fitted units are not in `installed`. Failures alone would make lives look too short."
        )
    log = log[tracked]
    failed = log["counted"] & ~log["scheduled"]
    if (dead := failed & (log["age"] == 0)).any():
        places = n.listing(map(fleet.log_table.place, log.index[dead]), most=3)
        reader.caution(f"A failure at age 0 says nothing of wear, and is not fitted: {places}.")
    removed = log[["part", "age", "aircraft", "scheduled"]].assign(
        failed=failed & ~dead, quantity=log["count"], entry_age=np.nan, in_service=False
    )
    clock = _Clock(fleet)
    fitted = fitted.assign(aircraft=clock.respelt(fitted["aircraft"], installed))
    lives = pd.concat([removed, fitted], ignore_index=True)
    elapsed = np.r_[clock.elapsed(log), np.full(len(fitted), len(fleet.periods))]
    aged = lives["age"].notna().to_numpy()
    ageless = lives["quantity"].where(~aged, 0).groupby(lives["part"]).sum()
    lives = lives[aged]
    exposure = pd.Series(fleet.exposure.sum(axis=0), fleet.parts.index)[ageless.index]
    lives = lives.assign(entry_age=_entry_ages(lives, elapsed[aged], clock, exposure, reader))

    removals = log.groupby("part")["count"].sum().reindex(ageless.index, fill_value=0)
    gaps = [
        _ageless(ageless, removals, reader),
        _miscounted(fitted, installed, fleet, reader),
    ]
    gap = pd.concat(gaps, axis=1).max(axis=1)
    gap = np.maximum(gap, _unaccounted(lives, exposure[gap <= _DOUBTFUL], fleet.unit, reader))
    return lives, pd.DataFrame({"incomplete": gap > _DOUBTFUL, "unusable": gap > _UNUSABLE})


class _Clock:
    """The hours flown since the log began, by each aircraft and by the fleet."""

    def __init__(self, fleet: FleetRecord) -> None:
        assert fleet.flying is not None
        self._periods, flying = fleet.periods, fleet.flying
        codes, self.names = pd.factorize(flying["aircraft"])
        hours = np.zeros((len(fleet.periods) + 2, len(self.names) + 1))
        np.add.at(hours, (flying["position"].to_numpy() + 1, codes), flying["hours"].to_numpy())
        # The last column, which an unknown aircraft's code of −1 picks, is the whole fleet's.
        hours[:, -1] = hours.sum(axis=1)
        self._totals = hours.cumsum(axis=0)

    def respelt(self, aircraft: pd.Series, installed: Table) -> pd.Series:
        spellings = {loosely(name): name for name in self.names}
        spellings = {name: spellings.get(loosely(name)) for name in aircraft.dropna().unique()}
        spellings |= {name: name for name in self.names}
        known = aircraft.map(spellings).astype(object)
        if len(self.names) and (unknown := aircraft.notna() & known.isna()).any():
            names = quoted(aircraft[unknown].unique())
            installed.warn(unknown, f"the flying table has no hours for {names}. Check the names.")
        return known

    def elapsed(self, log: pd.DataFrame) -> np.ndarray:
        """The periods gone by at noon on each removal's day."""
        position = log["position"].to_numpy(int)
        start, end = np.array([period.rank[1:] for period in self._periods])[position].T
        day = log["date"].to_numpy("datetime64[D]").astype(int) + pd.Timestamp(0).toordinal()
        return position + np.where(day < start, 1, (day - start + 0.5) / (end - start + 1))

    def flown(self, aircraft: pd.Series, elapsed: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The hours by then, even within each period, and whether they are one aircraft's."""
        column, whole = self.names.get_indexer(aircraft), elapsed.astype(int)
        before, after = self._totals[whole, column], self._totals[whole + 1, column]
        return before + (elapsed - whole) * (after - before), column >= 0


def _entry_ages(
    lives: pd.DataFrame, elapsed: np.ndarray, clock: _Clock, exposure: pd.Series, reader: Reader
) -> np.ndarray:
    """Each unit's age less the hours that its aircraft has flown since the log began, if positive.

    An unknown aircraft is given the share of the fleet's hours at which its part's lives add up
    to the part's exposure.
    """
    flown, own = clock.flown(lives["aircraft"], elapsed)
    age, stated = lives["age"].to_numpy(float), lives["entry_age"].to_numpy(float)
    part, quantity = exposure.index.get_indexer(lives["part"]), lives["quantity"].to_numpy()

    def entries(share: np.ndarray) -> np.ndarray:
        watched = flown * np.where(own, 1, share[part])
        return np.where(np.isnan(stated), np.maximum(age - watched, 0), stated)

    share = np.ones(len(exposure))
    if (guessed := ~own & np.isnan(stated)).any():
        share /= 2
        for step in 0.5 ** np.arange(2, 40):
            total = np.bincount(part, quantity * (age - entries(share)), len(share))
            share += np.where(total < exposure.to_numpy(), step, -step)
        if late := quantity @ (guessed & (entries(share) > 0)):
            reader.caution(
                f"The age of {n.count(late, 'unit')} when the log began is worked out from an "
                "average aircraft's hours, which can bias a shape where aircraft differ. Name the "
                "`aircraft` in `flying`, `removals` and `installed`."
            )
    return entries(share)


def _ageless(ageless: pd.Series, removals: pd.Series, reader: Reader) -> pd.Series:
    gap = (ageless / removals).fillna(0)
    _caution(
        gap,
        gap > 0,
        "Removals with no age are missing from the lives of {}, which therefore look too long.",
        "They are {} of the {} removals of".format,
        (ageless, removals),
        "Fill in the log's `age`.",
        reader,
    )
    return gap


def _miscounted(
    fitted: pd.DataFrame, installed: Table, fleet: FleetRecord, reader: Reader
) -> pd.Series:
    """How far each part's count of fitted units is from what the fleet's aircraft hold."""
    assert fleet.flying is not None
    units = fitted["quantity"] * fitted["in_service"]
    count = units.groupby(fitted["part"]).sum()
    each = fleet.parts["quantity"][count.index]
    on_board = units.groupby([fitted["part"], fitted["aircraft"]]).transform("sum")
    if (over := on_board > np.ceil(fitted["part"].map(each))).any():
        part, aircraft = fitted.loc[over, ["part", "aircraft"]].iloc[0]
        text = f"an aircraft has more units than its `quantity`: {quote(part)} on {quote(aircraft)}"
        installed.warn(over, f"{text} is the first. Check for units that have come off.")

    share, flying = fleet.parts["fitted"][count.index], fleet.flying
    latest = flying[(flying["position"] == flying["position"].max()) & (flying["hours"] > 0)]
    # An aircraft with no hours of late may be in a depot, or may have left the fleet.
    fewest, most = latest["aircraft"].nunique(), flying["aircraft"].nunique()
    if not most:
        sizes = (count / each)[share == 1]
        listed = installed.frame["aircraft"].nunique()
        fewest = most = listed or (sizes.median() if len(sizes) > 2 else np.nan)
    held = count.clip(np.floor(each * share * fewest), np.ceil(each * share * most))
    gap = ((count - held).abs() / np.maximum(held, count)).fillna(0)
    _caution(
        gap,
        # A share of the positions is only an estimate.
        gap > np.where(share == 1, 0, _DOUBTFUL),
        "The count of units still fitted is at odds with the fleet for {}.",
        "`installed` has {} where the fleet holds {} of".format,
        (count, held),
        "List each fitted unit once, or correct the part's `quantity`.",
        reader,
    )
    return gap


def _unaccounted(lives: pd.DataFrame, exposure: pd.Series, unit: str, reader: Reader) -> pd.Series:
    """Every hour on a part was run by some unit, so its lives must add up to its exposure."""
    watched = (lives["quantity"] * (lives["age"] - lives["entry_age"])).groupby(lives["part"]).sum()
    gap = ((watched - exposure).abs() / np.maximum(watched, exposure)).fillna(0)
    _caution(
        gap,
        gap > _DOUBTFUL,
        "The lives of {} do not add up to the fleet's use, so their wear may be misjudged.",
        lambda ours, theirs: f"They cover {ours} of {theirs} unit {unit} for",
        (watched, exposure),
        "Check that `age` runs from installation, in the fleet's unit, and that the units of "
        "retired aircraft are in `installed`, with `in_service` as no.",
        reader,
    )
    return gap


def _caution(
    gap: pd.Series,
    named: pd.Series,
    opening: str,
    detail: Callable[[str, str], str],
    figures: tuple[pd.Series, pd.Series],
    remedy: str,
    reader: Reader,
) -> None:
    """One caution for the parts `named`, worst first, with the figures of the worst."""
    if len(worst := gap[named].sort_values(ascending=False, kind="stable")):
        part = worst.index[0]
        example = detail(*(n.count(each[part]) for each in figures))
        text = f"{opening.format(quoted(worst.index))} {example} {quote(part)}. {remedy}"
        reader.caution(text, serious=bool(worst.iloc[0] > _DOUBTFUL))

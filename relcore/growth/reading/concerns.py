"""Concerns, the experts' judgements of them, and priors on the number of faults in a class."""

from __future__ import annotations

import datetime as dt
import math
from itertools import pairwise
from typing import cast

import numpy as np
import pandas as pd

from relcore.growth.maths.updating import START, FaultSource, one_or_none
from relcore.growth.reading.cells import days, lost_rows
from relcore.growth.settings import Settings
from relcore.inputs.reader import Reader, Table
from relcore.inputs.spelling import did_you_mean, fold, quote

_SUM_TOLERANCE = 0.0101
_ONE_ROUND = dt.timedelta(60)


def refuse_repeats(concerns: Table) -> None:
    again = concerns.frame["concern"].map(fold).duplicated()
    concerns.refuse(
        again,
        "concern",
        lambda row: f"There is already a row for concern {quote(row['concern'])}.",
        "Keep one. The probabilities of several experts, or dates, go in the `judgements` table.",
    )
    concerns.leave_out(again, "it repeats a concern")


def judgement_rounds(
    settings: Settings, reader: Reader, concerns: Table, judgements: Table | None
) -> pd.DataFrame:
    """Every probability, as concern, date, expert, probability and weight, up to the report's date.

    A concern that had not been raised, or judged, by that date is left out of its table.
    """
    listed = concerns.frame.set_index("concern")
    raised = days(listed["raised"], START)
    own = listed["probability"].dropna()
    rounds = pd.DataFrame(
        {"concern": own.index, "date": raised[own.index].to_numpy(), "probability": own.to_numpy()}
    ).assign(expert="", weight=1.0)
    judged = set(own.index)
    if judgements is not None:
        judgements.match("concern", list(listed.index), where="the concerns table")
        judged |= set(
            listed.index if lost_rows(judgements, reader) else judgements.frame["concern"]
        )
        weights = _weights(settings, reader, judgements)
        _check_judgements(judgements, raised, set(own.index))
        judgements.until_as_of("date")
        frame = judgements.frame
        dates = days(frame["date"], START).where(
            frame["date"].notna(), frame["concern"].map(raised)
        )
        experts = frame["expert"].fillna("")
        theirs = frame[["concern", "probability"]].assign(
            date=dates, expert=experts, weight=[weights.get(name, 1.0) for name in experts]
        )
        judgements.leave_out(
            (dates > (reader.assessment.date or dt.date.max)).astype(bool),
            "the concern was raised after the report's date",
        )
        _warn_of_split_rounds(judgements, theirs.loc[judgements.frame.index])
        rounds = pd.concat([rounds, theirs.loc[judgements.frame.index]])
    concerns.refuse(
        ~concerns.frame["concern"].isin(judged),
        "probability",
        lambda row: f"Concern {quote(row['concern'])} has no probability.",
        "Give the chance that it is a real fault, here or in the `judgements` table.",
    )
    concerns.until_as_of("raised")
    concerns.leave_out(
        concerns.frame["concern"].isin(set() if reader.failed else judged - set(rounds["concern"])),
        "the concern was first judged after the report's date",
    )
    rounds = rounds[rounds["concern"].isin(concerns.frame["concern"])]
    return rounds.sort_values(["concern", "date", "expert"], ignore_index=True)


def _warn_of_split_rounds(judgements: Table, rounds: pd.DataFrame) -> None:
    """Experts who answer one call on different days would replace each other, not be pooled."""
    lone = []
    for _, own in rounds[rounds["expert"] != ""].groupby("concern"):
        for (before, earlier), (day, later) in pairwise(own.groupby("date")):
            close = cast(dt.date, day) - cast(dt.date, before) <= _ONE_ROUND
            if close and not earlier["expert"].isin(later["expert"]).any():
                lone += list(later.index)
    judgements.warn(
        pd.Index(lone, dtype=rounds.index.dtype),
        "these judgements replace those that other experts made shortly before, and are not "
        "pooled with them. If they are of one round, give them all one date.",
        serious=True,
    )


def _weights(settings: Settings, reader: Reader, judgements: Table) -> dict[str, float]:
    experts = {fold(name): name for name in judgements.frame["expert"].dropna()}
    for name in settings.expert_weights:
        if fold(name) not in experts:
            reader.refuse(
                "growth.expert_weights",
                f"No judgement is by {quote(name)}.",
                f"{did_you_mean(name, experts.values())}Use the names in the `expert` column.",
            )
    return {experts.get(fold(name), name): w for name, w in settings.expert_weights.items()}


def _check_judgements(judgements: Table, raised: pd.Series, stated: set[str]) -> None:
    frame = judgements.frame
    since = frame["concern"].map(raised).astype(object)
    dates = days(frame["date"], START).where(frame["date"].notna(), since)
    judgements.refuse(
        dates < since,
        "date",
        lambda row: f"Concern {quote(row['concern'])} is judged before it was raised.",
        "Correct this date, or `raised` in the concerns table.",
    )
    judgements.refuse(
        (dates == since) & frame["concern"].isin(stated),
        "date",
        lambda row: f"The concerns table already gives {quote(row['concern'])} its probability.",
        "Empty that cell to pool the experts, or date this row later if it is a re-elicitation.",
    )
    judgements.refuse(
        frame[["concern", "expert"]].assign(date=dates).duplicated(),
        "expert",
        lambda row: f"Concern {quote(row['concern'])} is judged twice by one expert on one date.",
        "Keep one row, or say who made each judgement and when.",
    )


def pool(rounds: pd.DataFrame) -> dict[str, dict[dt.date, float]]:
    """By concern and date, the weighted mean of the experts' probabilities."""
    sums = (
        rounds.assign(product=rounds["probability"] * rounds["weight"])
        .groupby(["concern", "date"])[["product", "weight"]]
        .sum()
    )
    pooled: dict[str, dict[dt.date, float]] = {}
    for (concern, date), probability in (sums["product"] / sums["weight"]).items():
        pooled.setdefault(concern, {})[date] = min(float(probability), 1.0)
    return pooled


def concern_sources(concerns: Table, rounds: pd.DataFrame) -> list[FaultSource]:
    pooled, frame = pool(rounds), concerns.frame
    rows = zip(frame["concern"], frame["class"], frame["fix_effectiveness"].fillna(1), strict=True)
    return [
        FaultSource(
            name, kind, {day: one_or_none(p) for day, p in pooled[name].items()}, effectiveness
        )
        for name, kind, effectiveness in rows
        if name in pooled
    ]


def counted_sources(counts: Table, concern_names: list[str], exposures: int) -> list[FaultSource]:
    """A source for each class with a prior on its number of faults."""
    frame = counts.frame
    counts.refuse(
        frame["class"].map(fold).isin({fold(name) for name in concern_names}),
        "class",
        lambda row: f"A concern is also called {quote(row['class'])}.",
        "Rename one, so that efficacy and outcomes can tell them apart.",
    )
    sources = []
    for name, rows in frame.groupby("class"):
        stated = rows["fix_effectiveness"].dropna().unique()
        if len(stated) > 1:
            counts.refuse(
                rows.index[-1:],
                "fix_effectiveness",
                f"Class {quote(name)} has more than one fix effectiveness.",
                "Give each of its rows the same value.",
            )
        if (pmf := _count_prior(counts, name, rows, exposures)) is not None:
            sources.append(FaultSource(name, name, {START: pmf}, max(stated, default=1.0), True))
    return sources


def _count_prior(counts: Table, name: str, rows: pd.DataFrame, exposures: int) -> np.ndarray | None:
    listed = rows[["faults", "probability"]].notna().to_numpy()
    if len(rows) == 1 and rows["mean"].notna().all() and not listed.any():
        mean = float(rows["mean"].iloc[0])
        # Each fault exposed shifts the distribution down by one, so the tail must be that long.
        size = math.ceil(mean + 9 * math.sqrt(mean) + 12) + min(exposures, 100)
        pmf = np.cumprod(np.append(math.exp(-mean), mean / np.arange(1, size)))
        return pmf / pmf.sum()
    total = math.fsum(rows["probability"])
    if rows["mean"].notna().any() or not listed.all():
        problem = "probability", "needs either `mean` alone, or `faults` and `probability`"
        remedy = "Give one row with the mean, or a row for each number of faults."
    elif rows["faults"].duplicated().any():
        problem, remedy = ("faults", "lists a number of faults twice"), "Keep one row for each."
    elif abs(total - 1) > _SUM_TOLERANCE:
        problem = "probability", f"has probabilities that add up to {total:g}"
        remedy = "Make them add up to 1, with a row for 0 faults if there may be none."
    else:
        if abs(total - 1) > 1e-9:
            text = f"The probabilities of {quote(name)} add up to {total:g}, and are scaled to 1."
            counts.warn(rows.index, text)
        return np.bincount(rows["faults"].astype(int), rows["probability"]) / total
    counts.refuse(rows.index[:1], problem[0], f"Class {quote(name)} {problem[1]}.", remedy)
    return None

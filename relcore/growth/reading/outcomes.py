"""What the activities that have been run found, and when it was fixed."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from relcore.growth.maths.updating import (
    START,
    UNDATED,
    ActivityRun,
    ExposedFault,
    FaultSource,
    ImpossibleOutcomeError,
    track,
)
from relcore.growth.reading.activities import LATER_CONCERN
from relcore.growth.reading.cells import days
from relcore.inputs.reader import Table
from relcore.inputs.spelling import quote


def match_concerns(table: Table, names: Sequence[str]) -> None:
    """Leaving out a row that found nothing would also forget that its activity was run."""
    table.empty_if_none("concern", names)
    remedy = "Correct it or add it there. If the activity found nothing, empty the cell."
    table.match("concern", names, where="the concerns table", remedy=remedy)


def read_outcomes(
    table: Table, sources: list[FaultSource], later: set[str], as_of: dt.date | None
) -> tuple[list[FaultSource], list[ActivityRun]]:
    """The sources with their exposures, and the activities run. Names are matched already."""
    table.refuse(
        table.frame["fixed_date"] < table.frame["date"],
        "fixed_date",
        "The fix is dated before the fault was found.",
        "Correct one of the two dates.",
    )
    table.refuse(
        table.frame["fixed_date"].notna() & table.frame["concern"].isna(),
        "concern",
        "There is a fix, but no concern.",
        "Name the concern that was exposed, or empty `fixed_date` if the activity found none.",
    )
    dated = table.frame
    table.until_as_of("date")
    running = table.frame["activity"].isin(dated["activity"].drop(table.frame.index))
    if running.any():
        table.warn(
            running,
            "An activity has further outcomes after the report's date. It is taken to have ended "
            "without exposing anything else, which overstates reliability if it was still running.",
            serious=True,
        )
    frame = table.frame.assign(day=days(table.frame["date"], UNDATED))
    by_name = {source.name: source for source in sources}
    raised = {name: source.raised for name, source in by_name.items()}
    table.refuse(
        frame["concern"].isin(later)
        | (frame["day"] < pd.Series([raised.get(c, START) for c in frame["concern"]], frame.index)),
        "concern",
        lambda row: f"{quote(row['concern'])} is exposed before it was raised or first judged.",
        "Correct the dates. Raise a fault that nobody foresaw on the day that it was found.",
    )
    concerns = [source.name for source in sources if not source.counted]
    table.refuse(
        frame["concern"].isin(concerns) & frame.duplicated(["activity", "concern"]),
        "concern",
        lambda row: f"{quote(row['activity'])} exposes {quote(row['concern'])} twice.",
        "Keep one row. If it was run again, list the repeat as a further activity.",
    )
    table.leave_out(frame["concern"].isin(later), LATER_CONCERN)

    exposures: dict[str, list[ExposedFault]] = {name: [] for name in by_name}
    found = frame[frame["concern"].isin(list(by_name))].sort_values(
        ["day", "activity", "fixed_date"]
    )
    for row in found.itertuples():
        fixed = None if table.has("fixed_date") else row.day
        if pd.notna(row.fixed_date) and row.fixed_date.date() <= (as_of or UNDATED):
            fixed = max(row.fixed_date.date(), row.day)
        exposures[row.concern].append(ExposedFault(row.activity, row.day, fixed))
    sources = [replace(source, exposures=tuple(exposures[source.name])) for source in sources]
    last = dict(sorted(zip(frame["activity"], frame["day"], strict=True)))
    runs = [ActivityRun(activity, day) for activity, day in last.items()]
    _warn(table, sources)
    _check_possible(table, sources, runs)
    return sources, runs


def _warn(table: Table, sources: Sequence[FaultSource]) -> None:
    frame = table.frame
    empty = frame["concern"].isna()
    dated = frame["date"].notna().any() or any(max(s.elicited) > START for s in sources)
    efficacy = {source.name: source.efficacy for source in sources}
    pairs = zip(frame["concern"], frame["activity"], strict=True)
    unforeseen = [name in efficacy and not efficacy[name].get(by) for name, by in pairs]
    for rows, text in (
        (
            empty & (not table.has("concern")),
            "There is no `concern` column, so every activity is taken to have found nothing.",
        ),
        (
            frame["date"].isna() & dated,
            "Outcomes with no date are taken as the latest, after everything that has one.",
        ),
        (
            empty & frame["activity"].isin(frame.loc[~empty, "activity"]),
            "An activity that exposed a fault also has a row with no concern, which is taken "
            "only to date its end.",
        ),
        (
            empty & frame[["activity", "concern"]].duplicated(),
            "An activity found nothing more than once, and counts once. List a repeat as a "
            "further activity.",
        ),
        (
            pd.Series(unforeseen, frame.index, dtype=bool),
            "A fault was exposed by an activity with no efficacy for it. It counts as found, but "
            "the efficacy table may have gaps.",
        ),
    ):
        if rows.any():
            table.warn(rows, text)


def _check_possible(
    table: Table, sources: Sequence[FaultSource], runs: Sequence[ActivityRun]
) -> None:
    frame = table.frame
    for source in sources:
        try:
            track(source, runs)
        except ImpossibleOutcomeError as error:
            rows = frame["activity"] == error.activity
            if error.exposed:
                rows &= frame["concern"] == source.name
                message = (
                    f"More faults of class {quote(source.name)} are exposed than can be there."
                )
                remedy = "Allow more in `fault_counts`, or lower an earlier efficacy of 1."
            else:
                message = (
                    f"{quote(source.name)} is certain to hold a fault and {quote(error.activity)} "
                    "is certain to expose it, yet it did not."
                )
                remedy = "Add the outcome, or lower the probability or the efficacy below 1."
            table.refuse(frame.index[rows][-1:], "concern", message, remedy)

"""The activities on offer, what ties them together, and what each can expose."""

from __future__ import annotations

from dataclasses import replace

import pandas as pd

from relcore.growth.maths.planning.rules import prerequisites
from relcore.growth.maths.programme import GrowthActivity
from relcore.growth.reading.cells import lost_rows, refuse_twins
from relcore.growth.reading.schemas import ACTIVITIES, EFFICACY, EFFICACY_MATRIX
from relcore.inputs.fields import Source
from relcore.inputs.reader import Reader, Table
from relcore.inputs.spelling import did_you_mean, fold, means_none, quote

LATER_CONCERN = "the concern was raised after the report's date"


def read_activities(table: Table, reader: Reader) -> list[GrowthActivity]:
    refuse_twins(table, "activity")
    frame = table.frame.sort_values("activity")
    known = {fold(name): name for name in frame["activity"]}

    def named(row: int, column: str) -> tuple[str, ...]:
        cell = frame.at[row, column]
        if pd.isna(cell) or means_none(cell, known):
            return ()
        names = [cell] if fold(cell) in known else [n.strip() for n in cell.split(";") if n.strip()]
        for name in [] if lost_rows(table, reader) else names:
            if fold(name) not in known:
                table.refuse(
                    [row],
                    column,
                    f"{quote(name)} is not in the activities table.",
                    f"{did_you_mean(name, known.values())}Separate names with ';'.",
                )
            elif known[fold(name)] == frame.at[row, "activity"]:
                table.refuse([row], column, "The activity names itself.", "Remove the name.")
        return tuple(sorted({known[fold(name)] for name in names if fold(name) in known}))

    activities = [
        GrowthActivity(name, cost, days, named(row, "needs"), named(row, "excludes"))
        for row, name, cost, days in frame[["activity", "cost", "duration_days"]].itertuples()
    ]
    place = {activity.name: j for j, activity in enumerate(activities)}
    links = [(place[a.name], place[name]) for a in activities for name in a.needs if name != a.name]
    table.refuse(
        frame.index[prerequisites(len(activities), links).diagonal()],
        "needs",
        lambda row: f"{quote(row['activity'])} needs an activity that in turn needs it.",
        "Break the circle, or list activities that go together as one.",
    )
    return activities


def check_unrun(table: Table, run: set[str], *, deadline: bool) -> None:
    """What a plan must know of the activities that it may choose."""
    frame = table.frame[~table.frame["activity"].isin(run)]
    table.refuse(
        frame.index[frame["cost"].isna()],
        "cost",
        lambda row: f"{quote(row['activity'])} has not been run, and has no cost.",
        "Give its cost, or 0 if it is already paid for.",
    )
    if deadline:
        table.refuse(
            frame.index[frame["duration_days"].isna()],
            "duration_days",
            lambda row: f"{quote(row['activity'])} has no duration to set against the deadline.",
            "Give its duration in days, or remove the deadline.",
        )


def efficacy_table(sources: list[Source], reader: Reader) -> Table | None:
    """Read it as rows if it has an `activity` or a `probability` column, or else as a matrix."""
    optional = tuple(replace(column, required=False) for column in EFFICACY.columns)
    # A reader of its own, so that this first look leaves no problem and no record.
    unscaled = [source.model_copy(update={"scale": {}}) for source in sources]
    look = Reader(reader.assessment).table(unscaled, replace(EFFICACY, columns=optional))
    matrix = look is not None and not look.has("activity") and not look.has("probability")
    table = reader.table(sources, EFFICACY_MATRIX if matrix else EFFICACY)
    # A bad cell in a table of known shape has its own error, and needs no second.
    if (
        table is None
        and look is not None
        and not (look.has("concern") and (matrix or look.has("activity")))
    ):
        reader.refuse(
            "growth.efficacy",
            "It could be read neither as rows nor as a matrix.",
            "A matrix has the concerns down a column headed `concern`, a column for each "
            "activity, and none headed `activity` or `probability`.",
        )
    return table


def efficacy_rows(
    table: Table, reader: Reader, sources: list[str], later: set[str], activities: list[str] | None
) -> pd.DataFrame:
    """As concern, activity and probability. Without an activities table, any name will do."""
    table.match("concern", sources, where="the concerns table")
    table.leave_out(table.frame["concern"].isin(later), LATER_CONCERN)
    if table.schema.other_columns is None:
        names = activities or {fold(n): n for n in sorted(table.frame["activity"])}.values()
        table.match("activity", list(names), where="the activities table")
        rows = table.frame[["concern", "activity", "probability"]]
    else:
        rows = _matrix_rows(table, reader, activities)
    twice = rows.index[rows.duplicated(["concern", "activity"])].unique()
    if not reader.failed:
        table.refuse(twice, "concern", "An earlier row gives the same efficacy.", "Keep one.")
    return rows.fillna({"probability": 0.0})


def _matrix_rows(table: Table, reader: Reader, activities: list[str] | None) -> pd.DataFrame:
    ours = {column.name for column in table.schema.columns}
    headers = [header for header in table.frame.columns if header not in ours]
    known = {fold(name): name for name in activities or headers}
    for header in headers:
        if fold(header) not in known and not lost_rows(reader.tables[ACTIVITIES.key], reader):
            reader.refuse(
                "growth.efficacy",
                f"The matrix has a column {quote(header)}, which is not in the activities table.",
                f"{did_you_mean(header, known.values())}Head each column with an activity's name.",
            )
    names = [known.get(fold(header), header) for header in headers]
    rows = table.frame[["concern"]].loc[table.frame.index.repeat(len(headers))]
    cells = table.frame[headers].to_numpy(dtype=float).ravel()
    return rows.assign(activity=names * len(table.frame), probability=cells)

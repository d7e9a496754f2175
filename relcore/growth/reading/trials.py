"""One-shot trials, by configuration."""

from __future__ import annotations

import pandas as pd

from relcore.growth.reading.cells import refuse_gaps
from relcore.growth.reading.record_schemas import TEST_TRIALS
from relcore.growth.reading.running import SO_FAR, header_says
from relcore.growth.settings import Settings
from relcore.inputs.reader import Reader
from relcore.inputs.spelling import quote

MOST_CONFIGURATIONS = 1000


def read_trials(settings: Settings, reader: Reader) -> pd.DataFrame | None:
    table = reader.table(settings.test_trials, TEST_TRIALS) if settings.test_trials else None
    if table is None:
        return None
    for column in ("trials", "failures"):
        if header_says(table, column, SO_FAR) and table.frame[column].is_monotonic_increasing:
            own = table.frame[column].diff().fillna(table.frame[column])
            table.frame = table.frame.assign(**{column: own})
            reader.caution(
                f"The {column} of `test_trials` are read as running totals, as their header says."
            )
    table.refuse(
        table.frame["failures"] > table.frame["trials"],
        "failures",
        lambda row: f"There are {row['failures']:g} failures in {row['trials']:g} trials.",
        "Give each configuration's own trials and failures.",
    )
    refuse_gaps(table, "configuration", "Name the configuration.")
    table.until_as_of("date")
    table.leave_out(table.frame["trials"] == 0, "the configuration has had no trial")
    frame = table.frame
    if frame.empty:
        if not reader.failed:
            remedy = "Add the trials run by the report's date, or remove `test_trials`."
            reader.refuse("growth.test_trials", "There is no trial.", remedy)
        return None
    if frame["date"].notna().all():
        if not frame["date"].is_monotonic_increasing:
            reader.caution("The rows of `test_trials` are taken in order of their dates.")
        frame = frame.sort_values("date", kind="stable")
    numbers = pd.Series(range(1, len(frame) + 1), frame.index).astype(str)
    names = frame["configuration"].astype(object).where(frame["configuration"].notna(), numbers)
    starts = names != names.shift()
    table.refuse(
        starts & names.duplicated(),
        "configuration",
        lambda row: f"Configuration {quote(row['configuration'])} comes back after another.",
        "Put its rows together, or give the later one a name of its own.",
    )
    sums = frame[["trials", "failures"]].groupby(starts.cumsum()).sum()
    if len(sums) > MOST_CONFIGURATIONS:
        message = (
            f"There are {len(sums):,} configurations, and the limit is {MOST_CONFIGURATIONS:,}."
        )
        reader.refuse("growth.test_trials", message, "Add a `configuration` column to group them.")
    if (
        len(sums) > 3
        and (sums["trials"].diff()[1:] > 0).all()
        and sums["failures"].is_monotonic_increasing
        and sums["failures"].iloc[-1] > sums["failures"].iloc[0]
    ):
        reader.caution(
            "In `test_trials`, trials and failures never fall, and are read as each "
            "configuration's own. If they are running totals, put 'cumulative' in their headers "
            "and name those with `columns`.",
            serious=True,
        )
    return sums.assign(configuration=names[starts].to_numpy()).reset_index(drop=True)

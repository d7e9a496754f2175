"""Each class's distribution as judged, or the heritage to fit it to."""

from __future__ import annotations

import pandas as pd

from relcore.growth.maths.programme import ClassBasis
from relcore.growth.reading.cells import refuse_gaps, refuse_twins, respell
from relcore.inputs.reader import Table
from relcore.inputs.spelling import quote


def match_classes(classes: Table | None, heritage: Table | None, users: list[Table]) -> None:
    """Check that every class cited by the `users` is known, and spell each one way."""
    known: list[str] = []
    if classes is not None:
        refuse_twins(classes, "class")
        known = list(classes.frame["class"])
    if heritage is not None:
        respell(heritage, "class", known)
        refuse_gaps(heritage, "failed", "Write yes for a failure, or no for a unit still working.")
        known = sorted({*known, *heritage.frame["class"]})
    for table in users:
        table.match("class", known, where="the classes or heritage table")


def class_bases(
    classes: Table | None, heritage: Table | None, used: set[str]
) -> dict[str, ClassBasis]:
    bases = {}
    if classes is not None:
        classes.leave_out(~classes.frame["class"].isin(used), "no concern is of this class")
        for name, *values in classes.frame[["class", "scale", "shape"]].itertuples(index=False):
            scale, shape = (None if pd.isna(value) else float(value) for value in values)
            bases[name] = ClassBasis(scale, shape)
    if heritage is not None:
        judged = [name for name, basis in bases.items() if basis.scale is not None]
        if (stray := ~heritage.frame["class"].isin(used)).any():
            heritage.warn(
                stray, "Some heritage is of a class that no concern has, and is not used."
            )
        heritage.leave_out(stray, "no concern is of this class")
        heritage.leave_out(
            heritage.frame["class"].isin(judged), "the classes table gives this class its scale"
        )
        if not heritage.has("failed"):
            text = "There is no `failed` column, so every row of heritage is taken as a failure."
            heritage.warn(heritage.frame.index, text)
        filled = heritage.frame.fillna({"failed": 1.0, "quantity": 1.0})
        for name, rows in filled.groupby("class"):
            if not rows["failed"].any():
                heritage.refuse(
                    rows.index[:1],
                    "failed",
                    f"Class {quote(name)} has no failure, so no distribution can be fitted.",
                    "Give it a scale in the classes table.",
                )
            tally = rows.groupby(["hours", "failed"], as_index=False)["quantity"].sum()
            bases[name] = ClassBasis(None, bases[name].shape if name in bases else None, tally)
    if classes is not None:
        bare = [name for name, b in bases.items() if b.scale is None and b.heritage is None]
        classes.refuse(
            classes.frame["class"].isin(bare),
            "scale",
            lambda row: f"Class {quote(row['class'])} has neither a scale nor heritage.",
            "Give its scale in hours, or rows for it in the `heritage` table.",
        )
    return dict(sorted(bases.items()))

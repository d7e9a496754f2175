"""What moved between two editions: alerts, who is out of line, and the actions' verdicts."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from operator import itemgetter

import pandas as pd

from relcore.display import numbers as n
from relcore.inputs.context import Context
from relcore.monitoring.maths.fixes import DID_NOT, WORKED
from relcore.monitoring.maths.watch import CLEARED, CONTINUING, LAPSED
from relcore.monitoring.reporting.conclusions import outlier_names, part_names
from relcore.monitoring.reporting.words import watched
from relcore.results import Caution, Column, Explanation, Result
from relcore.tabulate import table

_ABSENT = "not listed"
_OPEN_BEFORE = (CONTINUING, CLEARED, LAPSED)


def explain(old: Context, new: Context, old_result: Result, new_result: Result) -> Explanation:
    """Name what has come and gone. An open action that has left the register gets a caution."""
    rows, sentences = [], []
    for subject, flagged, opened, closed in (
        ("Alert", _on_alert, "Newly on alert", "No longer on alert"),
        ("Out of line", _out_of_line, "Newly out of line", "No longer out of line"),
    ):
        was, now = flagged(old_result), flagged(new_result)
        for label, own, other, states in (
            (opened, now, was, ("no", "yes")),
            (closed, was, now, ("yes", "no")),
        ):
            if names := [name for key, name in own.items() if key not in other]:
                sentences.append(f"{label}: {n.listing(names, 4)}.")
                rows += [(subject, name, *states) for name in names]
    moves = list(_action_moves(old_result, new_result))
    rows += [("Action", *move) for move in moves]
    for verdict, words in ((WORKED, "worked"), (DID_NOT, "did not work")):
        if names := [name for name, _, now_ in moves if now_ == verdict]:
            sentences.append(f"The action on {n.listing(names, 3)} {words}.")
    warnings = []
    if lost := [
        name for name, was_, now_ in moves if now_ == _ABSENT and was_ not in (WORKED, "cancelled")
    ]:
        text = (
            f"The action on {n.listing(lost)} has left the register without being seen to work. "
            "Keep it in `actions`, with the status cancelled if it was dropped."
        )
        warnings.append(Caution(text, serious=True))
    if restated := _restated(old_result, new_result):
        text = (
            f"The last edition and today's tables differ on whether {n.listing(restated)} had an "
            "alert then. The chapter's statuses go by today's tables and settings."
        )
        warnings.append(Caution(text))
    labels = {"subject": "Subject", "item": "Item", "old": "Was", "new": "Is now"}
    columns = {name: Column(label, "text") for name, label in labels.items()}
    moved = table("What has come and gone", columns, pd.DataFrame(rows, columns=list(labels)))
    return Explanation(
        finding=" ".join(sentences)
        or "No alert has been raised or cleared since the last edition.",
        tables={"moves": moved} if rows else {},
        warnings=tuple(warnings),
    )


def _on_alert(result: Result) -> dict[tuple, str]:
    rows = result.tables["alerts"].frame
    rows = rows.loc[rows["alert"].astype(bool), ["level", "name", "description"]]
    return {row[:2]: watched(*row) for row in rows.itertuples(index=False)}


def _restated(old: Result, new: Result) -> list[str]:
    """What the chapter, which replays the last report, would say differently of it."""
    if old.summary["window"] == new.summary["window"]:
        return []
    was, rows = _on_alert(old), new.tables["alerts"].frame
    return [
        watched(*row[:3])
        for row in rows[["level", "name", "description", "status"]].itertuples(index=False)
        if (row.status not in _OPEN_BEFORE if row[:2] in was else row.status == CONTINUING)
    ]


def _out_of_line(result: Result) -> dict[tuple, str]:
    rows = result.tables["outliers"].frame
    return {(name,): name for name in outlier_names(rows)}


def _register(result: Result) -> list[dict[str, str]]:
    if "actions" not in result.tables:
        return []
    rows = result.tables["actions"].frame.astype({"text": object}).fillna({"text": ""})
    state = rows["verdict"].where(rows["stage"] == "done", rows["stage"])
    day = rows["date"].astype(str).str[:10]
    return rows.assign(title=part_names(rows), state=state, date=day).to_dict("records")


def _action_moves(old: Result, new: Result) -> Iterator[tuple[str, str, str]]:
    """Actions on one part are paired by their date and text, then by either, then as they come."""
    before, after = _register(old), dict(enumerate(_register(new)))
    for keys in (("part", "date", "text"), ("part", "text"), ("part", "date"), ("part",)):
        waiting = defaultdict(list)
        for position, action in after.items():
            waiting[itemgetter(*keys)(action)].append(position)
        unpaired = []
        for was in before:
            if not (alike := waiting[itemgetter(*keys)(was)]):
                unpaired.append(was)
            elif (now := after.pop(alike.pop(0)))["state"] != was["state"]:
                yield now["title"], was["state"], now["state"]
        before = unpaired
    yield from ((action["title"], _ABSENT, action["state"]) for action in after.values())
    yield from ((action["title"], action["state"], _ABSENT) for action in before)

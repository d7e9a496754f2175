"""What moved between two editions: alerts, who is out of line, and the actions' verdicts."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from operator import itemgetter

import pandas as pd

from relcore.display import numbers as n
from relcore.inputs.context import Context
from relcore.monitoring.maths.fixes import DID_NOT, WORKED
from relcore.monitoring.maths.watch import CLEARED, CONTINUING, LAPSED
from relcore.monitoring.reporting.conclusions import best_fixes, outlier_names, part_names
from relcore.monitoring.reporting.words import NAME, PART, watched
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
    savings = _savings(old_result, new_result)
    if _left_its_range(old_result, new_result) and len(savings):
        most = n.listing(part_names(savings.head(2)))
        sentences.append(f"What a fix would save has moved most for {most}.")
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
    tables = {"moves": moved} if rows else {}
    if len(savings):
        money = new_result.tables["opportunities"].columns["yearly_saving"]
        amounts = {"old": "Was", "new": "Is now", "change": "Change"}
        columns = {key: replace(money, label=label) for key, label in amounts.items()}
        title = "The yearly savings that moved most"
        tables["savings"] = table(title, {"part": PART, "name": NAME, **columns}, savings)
    quiet = "No alert has been raised or cleared since the last edition."
    finding = " ".join(sentences) or quiet
    return Explanation(finding=finding, tables=tables, warnings=tuple(warnings))


def _savings(old: Result, new: Result) -> pd.DataFrame:
    """Those of either edition's best fixes whose saving moved, with the largest move first."""
    was, now = (one.tables["opportunities"].frame.set_index("part") for one in (old, new))
    best = [*best_fixes(old)["part"], *best_fixes(new)["part"]]
    rows = pd.DataFrame({"old": was["yearly_saving"], "new": now["yearly_saving"]}, dtype=float)
    rows = rows[rows.index.isin(best)].dropna()
    rows = rows.assign(change=rows["new"] - rows["old"], name=now["name"].reindex(rows.index))
    rows = rows[rows["change"].abs() > 1e-6 * rows["old"]]
    return rows.sort_values("change", key=abs, ascending=False).reset_index(names="part")


def _left_its_range(old: Result, new: Result) -> bool:
    was, now = ({h.key: h for h in one.headlines}.get("best_fixes") for one in (old, new))
    return bool(was and now and not (was.low or 0) <= (now.value or 0) <= (was.high or 0))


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

"""Headings and captions on the concerns, experts and classes."""

from __future__ import annotations

from relcore.display import numbers as n
from relcore.growth.figures.concerns import MOST_CLASSES
from relcore.growth.reporting.result import GrowthResult


def risks(result: GrowthResult) -> str:
    risk = result.tables["concerns"].frame["risk"]
    if not risk.sum():
        return "No listed concern carries any risk"
    if len(risk) == 1:
        return "There is one listed concern"
    most = int((risk.cumsum() < risk.sum() / 2).sum()) + 1
    carry = "carries" if most == 1 else "carry"
    return f"{most:,} of the {len(risk):,} concerns {carry} at least half the risk"


def riskiest(result: GrowthResult) -> str:
    top = result.tables["concerns"].frame.iloc[0]
    hours = n.count(result.design.programme.hours, "hour")
    return (
        f"The greatest risk is {n.percent(top['risk'])}, from ‘{top['concern']}’. Risk is the "
        f"chance that a fault is there and shows by {hours}."
    )


def updates(result: GrowthResult) -> str:
    """Empty if no concern has moved."""
    frame = result.tables["concerns"].frame
    moves = (frame["current"] - frame["prior"]).round(12)
    counts = {"less": int((moves < 0).sum()), "more": int((moves > 0).sum())}
    parts = [f"{n.count(count, 'concern')} {way} likely" for way, count in counts.items() if count]
    return f"Outcomes and new judgements have made {n.listing(parts)}." if parts else ""


def history(result: GrowthResult) -> str:
    frame = result.tables["history"].frame
    moves = frame["reliability"].diff().fillna(0)
    step = moves.abs().idxmax()
    if not moves[step]:
        return "No review has moved the estimate"
    when = frame.at[step, "date"]
    came = (
        "came from the outcomes with no date" if n.is_missing(when) else f"came on {n.date(when)}"
    )
    return f"The largest {'rise' if moves[step] > 0 else 'fall'} {came}"


def experts(result: GrowthResult) -> str:
    frame = result.tables["experts"].frame
    # Experts who joined after the start differ only in the current figure.
    for stage in ("early", "current"):
        views = frame[f"reliability_{stage}"]
        if n.percent(views.min()) != n.percent(views.max()):
            span = n.span(views.min(), views.max(), "percent")
            return f"The experts' own judgements put {stage} reliability at {span}"
    return "No one expert's judgements move the reliability"


def disagreement(result: GrowthResult) -> str:
    top = result.tables["disagreement"].frame.iloc[0]
    if not top["spread"]:
        return "The experts agree on every concern."
    span = n.span(top["lowest"], top["highest"], "percent")
    return f"The experts differ most on ‘{top['concern']}’, at {span}."


def classes(result: GrowthResult) -> str:
    frame = result.tables["classes"].frame
    top = frame.loc[frame["shown"].idxmax()]
    hours = n.count(result.design.programme.hours, "hour")
    text = f"Of real faults in class {top['class']}, {n.percent(top['shown'])} show by {hours}"
    text += ", the most of any class." if len(frame) > 1 else "."
    if (frame["basis"] != "judgement").any():
        text += " Dots are the heritage itself, by the Kaplan-Meier estimate."
    if len(frame) > MOST_CLASSES:
        text += f" The {MOST_CLASSES} classes with the most faults are drawn."
    return text

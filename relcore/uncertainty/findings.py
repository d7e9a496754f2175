"""What the results say, in sentences that stay true whichever way they point."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from relcore.display import numbers as n
from relcore.uncertainty.maths.analysis import RiskAnalysis
from relcore.uncertainty.maths.model import Driver
from relcore.uncertainty.reading.mission import UNASSIGNED
from relcore.uncertainty.reporting import wording
from relcore.uncertainty.reporting.conclusions import NEGLIGIBLE, WORTH_DOING, best_single
from relcore.uncertainty.settings import Settings

if TYPE_CHECKING:
    import pandas as pd

    from relcore.results import Result
    from relcore.uncertainty.assessment import UncertaintyResult

__all__ = [
    "best_step",
    "better_data",
    "bounds",
    "by_year",
    "cut_sets",
    "distribution",
    "drivers",
    "end_states",
    "engine",
    "links",
    "pedigree",
    "percentiles",
    "phases",
    "plan",
    "record",
    "requirement",
    "reruns",
    "risk",
    "shares",
    "subsystems",
    "title",
]


def title(settings: Settings) -> str:
    kind = "event tree" if settings.end_state else "fault tree"
    return f"Mission risk from the {kind if settings.fault_tree else 'block diagram'}"


def distribution(analysis: RiskAnalysis) -> str:
    if not analysis.drivers:
        return f"The probability of failure is {n.probability(analysis.point)}"
    if not math.isfinite(analysis["error_factor"]):
        return "The median probability of failure is zero"
    return f"The 95th percentile is {n.number(analysis['error_factor'])} times the median"


def percentiles(analysis: RiskAnalysis) -> str:
    low, median, high = (n.probability(analysis[x]) for x in ("p05", "median", "p95"))
    return (
        f"The probability of failure has a median of {median}, and a 90% chance of lying between "
        f"{low} and {high}."
    )


def requirement(analysis: RiskAnalysis, settings: Settings) -> str:
    if not (limit := settings.requirement):
        return ""
    chance = analysis["requirement_chance"]
    verdict = limit.verdict(chance)
    return (
        f"The requirement is {wording.requirement(limit)}. The chance that the system has it is "
        f"{n.percent(chance)}, against the {n.percent(limit.confidence)} needed: it is {verdict}."
    )


def _bound_driver(analysis: RiskAnalysis, column: str) -> tuple[Driver, float] | None:
    moves = (analysis.importance[column] - 1).abs().dropna()
    if moves.empty or moves.max() < NEGLIGIBLE:
        return None
    return analysis.drivers[moves.idxmax()], analysis.importance[column][moves.idxmax()]


def drivers(analysis: RiskAnalysis) -> str:
    lower, upper = (_bound_driver(analysis, x) for x in ("p05_ratio", "p95_ratio"))
    if lower and upper and lower[0] is upper[0]:
        return f"Both bounds depend most on {wording.named(upper[0])}"
    if lower and upper:
        return (
            f"The upper bound depends most on {wording.named(upper[0])}, and the lower on "
            f"{wording.named(lower[0])}"
        )
    if one := upper or lower:
        return f"The {'upper' if upper else 'lower'} bound depends most on {wording.named(one[0])}"
    return "No one block moves the bounds"


def bounds(analysis: RiskAnalysis) -> str:
    text, known = "", None
    for column, name in (("p95_ratio", "95th"), ("p05_ratio", "5th")):
        if found := _bound_driver(analysis, column):
            driver, ratio = found
            size = n.percent(abs(ratio - 1), 0) if ratio < 2 else f"a factor of {n.number(ratio)}"
            move = f"{'raise' if ratio > 1 else 'lower'} the {name} percentile by {size}"
            if driver is known:
                text = f"{text[:-2]} and {move}. "
            else:
                text += f"Knowing {wording.named(driver)} would {move}. "
            known = driver
    return text.strip() or "No one block moves either bound by much."


def shares(analysis: RiskAnalysis) -> str:
    share = analysis.importance["share"].dropna()
    if share.sum() < NEGLIGIBLE:
        return "No block or group has a measurable share of the variance."
    leading = min(len(share), 3)
    subject = {1: "The one block or group gives", 2: "The first two give"}.get(leading)
    total = n.percent(min(1, share[:leading].sum()), 0)
    return f"{subject or 'The first three give'} {total} of the variance of the log result."


def better_data(analysis: RiskAnalysis) -> str:
    if best := best_single(analysis):
        return f"Better data for {wording.named(best[0])} would narrow the result most"
    return "No one block's data would narrow the result much"


def best_step(analysis: RiskAnalysis) -> str:
    now = n.number(analysis["error_factor"])
    best = min(analysis.better_data, key=lambda x: x[2])
    text = (
        f"The model's error factor is {now}. The lowest that one change gives is "
        f"{n.number(best[2])}, with {wording.data_from(best[1])} for {wording.named(best[0])}."
    )
    if max(x[2] for x in analysis.better_data) * WORTH_DOING > analysis["error_factor"]:
        text += " Some changes raise it, by moving the median and the upper bound apart."
    return text


def plan(analysis: RiskAnalysis, settings: Settings) -> str:
    if not (found := analysis.plan):
        return ""
    target, steps = f"{settings.target_error_factor:g}", len(found.steps)
    if not found.reached:
        return (
            f"No list was found that reaches an error factor of {target}; making every improvement "
            f"gives {n.number(found.with_everything)}."
        )
    if not steps:
        return f"The error factor is already within the target of {target}."
    verb = "reaches" if steps == 1 else "reach"
    return f"{n.count(steps, 'improvement')} {verb} the target error factor of {target}."


def reruns(analysis: RiskAnalysis) -> str:
    name = min(analysis.reruns, key=lambda x: analysis.reruns[x]["p95"][0])
    before, after = analysis["p95"], analysis.reruns[name]["p95"][0]
    if after >= before * (1 - NEGLIGIBLE):
        return "No rerun lowers the 95th percentile by much."
    change = f"from {n.probability(before)} to {n.probability(after)}"
    most = " most" if len(analysis.reruns) > 1 else ""
    return f"The rerun “{name}” lowers the 95th percentile{most}, {change}."


def risk(analysis: RiskAnalysis) -> str:
    if not (analysis.risk["fussell_vesely"] > 0).any():
        return "No event adds to the probability of failure"
    first, *others = analysis.risk["fussell_vesely"].head(2)
    tied = others and math.isclose(first, others[0], rel_tol=1e-9)
    if tied:
        return f"No event adds more to the risk than {analysis.risk['event'][0]}"
    return f"{analysis.risk['event'][0]} adds most to the risk itself"


def cut_sets(analysis: RiskAnalysis) -> str:
    events, probability = analysis.cut_sets[0]
    if not events:
        return "The system fails with no block failed."
    how = f"{events[0]} alone" if len(events) == 1 else f"{n.listing(events)} together"
    return f"The likeliest way to fail is {how}, at {n.probability(probability)}."


def pedigree(analysis: RiskAnalysis) -> str:
    kinds = [wording.pedigree(block) for block in analysis.model.blocks.values()]
    total = n.count(len(kinds), "block")
    unclassed = sum(kind in ("Not classed", "Point value") for kind in kinds)
    if weak := sum(kind.startswith(("Prediction", "Judgement")) for kind in kinds):
        return f"Prediction or judgement is the source for {weak:,} of {total}"
    if unclassed:
        return f"The source of the data is not classed for {unclassed:,} of {total}"
    return "No block is classed as prediction or judgement"


def end_states(result: Result) -> str:
    frame = result.tables["end_states"].frame
    likeliest = frame.loc[frame["mean"].idxmax()]
    return (
        f"Of {n.count(len(frame), 'end state')}, the likeliest is {likeliest['end_state']}, at "
        f"{n.probability(likeliest['mean'])}"
    )


def phases(result: Result) -> str:
    return _largest(result.tables["phases"].frame, "phase", "{} holds {} of the risk")


def subsystems(result: Result) -> str:
    text = "{} accounts for {} of the risk"
    found = _largest(result.tables["subsystems"].frame, "subsystem", text)
    return found.replace(f"“{UNASSIGNED}” accounts", "Blocks with no subsystem account")


def _largest(frame: pd.DataFrame, kind: str, text: str) -> str:
    if not (frame["of_risk"] > 0).any():
        return f"No {kind} adds to the risk"
    row = frame.loc[frame["of_risk"].idxmax()]
    return text.format(f"“{row[kind]}”", n.percent(float(row["of_risk"]), 0))


def by_year(result: UncertaintyResult) -> str:
    frame, lost = result.tables["by_year"].frame, result.assessed.years_until_lost
    if lost:
        return f"As the stock ages, the requirement is lost {result.assessed.when(lost, 'in')}"
    first, last = (n.percent(x) for x in frame["reliability"].iloc[[0, -1]])
    horizon = f"{frame['years'].iloc[-1]:g} years"
    if result.settings.requirement and lost is None:
        return f"The requirement stays met for {horizon} as the stock ages"
    return f"In {horizon} of storage, mission reliability goes from {first} to {last}"


def links(result: UncertaintyResult) -> str:
    linked = result.assessed.links
    methods = n.listing(dict.fromkeys(wording.LINKED_TO[x.method] for x in linked.values()))
    return f"{n.count(len(linked), 'block')} {'draws' if len(linked) == 1 else 'draw'} on {methods}"


def record(result: UncertaintyResult) -> str:
    flown, figures = result.settings.record, result.summary
    if flown is None:
        return ""
    before, after = (n.probability(figures[x]) for x in ("mean_before_record", "mean"))
    text = (
        f"With {flown.failures:,} of the system's own {n.count(flown.missions, 'mission')} failed, "
        f"the mean goes from {before} to {after}."
    )
    if figures["samples"]:
        worth = n.count(round(figures["effective_samples"]), "equal one")
        text += f" Weighted by that record, the samples are worth {worth}."
    return text


def engine(analysis: RiskAnalysis) -> str:
    logic = analysis.model.logic
    return (
        f"The logic has {n.count(len(logic.events), 'basic event')}. It splits into "
        f"{n.count(analysis.modules, 'independent module')}, with "
        f"{n.count(analysis.nodes, 'decision node')} in all."
    )

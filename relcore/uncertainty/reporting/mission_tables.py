"""The risk by end state, phase, subsystem and year, and before and after the system's record."""

from __future__ import annotations

import math
from itertools import accumulate

from relcore.results import Column, ResultTable
from relcore.uncertainty.maths.analysis import OutcomeRisk, RiskAnalysis
from relcore.uncertainty.reporting.assessed import AssessedMission, odds
from relcore.uncertainty.reporting.columns import from_rows

_SPREAD = ("mean", "p05", "p95", "median", "error_factor")
_OUTCOME = f"point {' '.join(_SPREAD)} one_in driver share"
_LEADER = {"driver": Column("Leading driver", "text"), "share": Column("Its share", "percent")}
MOST_DRIVERS = 10


def mission_tables(assessed: AssessedMission) -> dict[str, ResultTable]:
    analysis, settings = assessed.analysis, assessed.settings
    tables = _event_tree(assessed) if settings.end_state else {}
    if settings.phases:
        tables["phases"] = _phases(assessed)
    if len(analysis.subsystems):
        tables["subsystems"] = _subsystems(assessed)
    if analysis.years:
        tables["by_year"] = _by_year(assessed)
    if settings.record:
        tables["record"] = _record(analysis)
    return tables


def _outcome(risk: OutcomeRisk) -> list[object]:
    leader = [risk.drivers[0][0].name, risk.drivers[0][1]] if risk.drivers else ["", None]
    figures = [risk.figures[x][0] for x in _SPREAD]
    return [risk.point, *figures, odds(risk.figures["mean"][0]), *leader]


def _event_tree(assessed: AssessedMission) -> dict[str, ResultTable]:
    outcomes, values = assessed.analysis.outcomes, assessed.analysis.paths
    counted = assessed.settings.end_state or ()
    return {
        "end_states": from_rows(
            "The distribution of each end state",
            f"end_state {_OUTCOME} in_headline",
            ((name, *_outcome(risk), name in counted) for name, risk in outcomes.items()),
            **_LEADER,
        ),
        "end_state_drivers": from_rows(
            "The leading sources of each end state's uncertainty",
            "end_state driver share",
            (
                (name, driver.name, share)
                for name, risk in outcomes.items()
                for driver, share in risk.drivers[:MOST_DRIVERS]
            ),
        ),
        "paths": from_rows(
            "Each path through the event tree, at the point estimate",
            "initiating_event path end_state point",
            (
                (
                    x.initiating_event,
                    "; ".join(map(": ".join, x.forks)),
                    x.end_state,
                    values.get(x.gate),
                )
                for x in assessed.inputs.structure.paths
            ),
        ),
    }


def _phases(assessed: AssessedMission) -> ResultTable:
    settings, outcomes = assessed.settings, assessed.analysis.outcomes.values()
    means = [risk.figures["mean"][0] for risk in outcomes]
    each = zip(settings.phases or (), settings.environments, outcomes, means, strict=True)
    whole = sum(means) or math.nan
    rows = (
        (phase.name, *_outcome(risk), phase.hours, environment or "", mean / whole, so_far)
        for (phase, environment, risk, mean), so_far in zip(each, accumulate(means), strict=True)
    )
    return from_rows(
        "The chance that the mission first fails in each phase",
        f"phase {_OUTCOME} hours environment of_risk cumulative",
        rows,
        environment=Column("Environment", "text"),
        **_LEADER,
    )


def _subsystems(assessed: AssessedMission) -> ResultTable:
    blocks, point = assessed.inputs.subsystems, assessed.analysis.point or math.nan
    rows = (
        (name, len(blocks[name]), alone, without, 1 - without / point)
        for name, alone, without in assessed.analysis.subsystems.itertuples(index=False)
    )
    names = "subsystem blocks alone without of_risk"
    return from_rows("The risk of each subsystem, at the point estimate", names, rows)


def _by_year(assessed: AssessedMission) -> ResultTable:
    limit, rows = assessed.settings.requirement, []
    for year, figures in assessed.analysis.years.items():
        reliability = [1 - figures[x][0] for x in ("mean", "high", "low")]
        rows.append([year, assessed.date(year), *reliability, figures["mean"][0]])
        if limit:
            chance = figures["requirement_chance"][0]
            rows[-1] += [1 - figures["bound"][0], chance, limit.verdict(chance)]
    names = "years date reliability reliability_low reliability_high mean"
    return from_rows(
        "The mission's reliability as the stock ages",
        names + " reliability_bound requirement_chance verdict" * bool(limit),
        rows,
        mean=Column("Probability of failure", "probability"),
    )


def _record(analysis: RiskAnalysis) -> ResultTable:
    shown = [x for x in (*_SPREAD, "requirement_chance") if x in analysis.figures]
    cases = {"From the blocks alone": analysis.before_record, "With the record": analysis.figures}
    return from_rows(
        "The probability of failure before and after the system's own record",
        ["rerun", *shown],
        ([name, *(figures[x][0] for x in shown)] for name, figures in cases.items()),
    )

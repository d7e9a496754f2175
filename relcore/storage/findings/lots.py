"""What the chapter says of lots, failure modes and next year's sample."""

from __future__ import annotations

from relcore.display import numbers as n
from relcore.display.phrases import chance
from relcore.storage.assessment import StorageResult
from relcore.storage.maths.lots import FALSE_DISCOVERY_RATE
from relcore.storage.maths.study import Study
from relcore.storage.reporting import words
from relcore.storage.reporting.lot_tables import limiting_mode, pays, units_in_time

MOST_PLOTTED = 40


def lots_heading(study: Study) -> str:
    """The lots to suspend, or else those that stand out."""
    if bad := [lot.name for lot in study.lots if lot.action == "suspend"]:
        return f"Suspend {words.lots(bad, 3)}"
    if odd := [lot.name for lot in study.lots if lot.flagged]:
        return f"Watch {words.lots(odd, 3)}"
    return "No lot is shown to be worse than the rest"


def lot_actions(study: Study) -> list[str]:
    """The evidence against each flagged lot, and the lots under each action."""
    seen = study.screening
    said = [
        f"Lot {lot.name} is flagged: it had {n.count(seen.failed[at], 'failure')} in "
        f"{n.count(seen.tested[at], 'test')}, where about "
        f"{words.whole(seen.expected[at])} would be expected if lots were alike."
        for at, lot in enumerate(study.lots)
        if lot.flagged
    ][:8]
    reasons = {
        "suspend": "below the requirement, or flagged and not shown to meet it",
        "test": "not demonstrated for a further year, flagged, or never tested",
        "extend": "demonstrated for at least a year, to the date in the table",
    }
    if study.requirement is None:
        reasons = {"test": "flagged, or never tested"}
    for action, reason in reasons.items():
        if names := [lot.name for lot in study.lots if lot.action == action]:
            said.append(f"{action.capitalize()} {words.lots(names, 12)}: {reason}.")
    return said


def lots_caption(study: Study) -> str:
    """For the forest plot."""
    absent = study.stock and any(not lot.units and not lot.action for lot in study.lots)
    gone = "Lots that have left the store need no action. " if absent else ""
    which = f"the {MOST_PLOTTED} weakest lots" if study.lots[MOST_PLOTTED:] else "each lot"
    return (
        f"The reliability now of {which}, between one-sided bounds at {words.confidence(study)}. "
        f"{gone}Each lot leans on the others where its own tests are few. On average, at most "
        f"{n.percent(FALSE_DISCOVERY_RATE)} of flags are false."
    )


def modes_heading(study: Study) -> str:
    """The mode that limits life, if one clearly leads."""
    mode, shares = limiting_mode(study), study.mode_shares
    leads = all((shares[mode] >= other).mean() >= 0.9 for other in shares.values())
    if not leads:
        return "No one failure mode clearly leads"
    return f"{mode} limits life" if _crosses(study) else f"{mode} is the main cause of failure"


def _crosses(study: Study) -> bool:
    return study.crossing is not None and study.crossing.middle == study.decisive_age


def mode_account(result: StorageResult, study: Study) -> str:
    """The leading mode's share, and what each refurbishment buys."""
    mode = limiting_mode(study)
    row = result.rows("modes", study).set_index("mode").loc[mode]
    span = n.span(row["share_at_crossing_low"], row["share_at_crossing_high"], "percent")
    then = ", when a typical unit falls below the requirement" if _crosses(study) else ""
    said = [
        f"At an age of {words.age(study, study.decisive_age)}{then}, {mode} accounts for "
        f"{n.percent(row['share_at_crossing'], 0)} of the risk {words.with_range(study, span)}."
    ]
    for work in study.refurbishments:
        currency, year = (
            result.tables["refurbishment"].columns["cost"].unit,
            study.settings.ages_per_year,
        )
        span = n.span(work.gained.low / year, work.gained.high / year)
        said.append(
            f"Refurbishing {n.listing(work.modes)} for {n.money(work.cost, currency)} a unit buys "
            f"{n.number(work.gained.middle / year)} years {words.with_range(study, span)}."
        )
        if work.late:
            said.append("It comes after the unit has fallen below the requirement.")
        elif work.saving is None:
            said.append("Its worth needs a `unit_cost`, and an end to the unit's life.")
        elif pays(work):
            units = units_in_time(study)
            total = (
                f", or {n.money(units * work.saving.middle, currency)} on {n.count(units, 'unit')}"
                if units
                else ""
            )
            said.append(
                f"Against replacement, that saves {n.money(work.saving.middle, currency)} a "
                f"unit{total}."
            )
        else:
            said.append("It is not shown to cost less than replacement.")
    return " ".join(said)


def sample_heading(result: StorageResult) -> str:
    """The size of next year's sample."""
    assert result.plan is not None
    return f"Next year's sample is {n.count(result.plan.tests, 'test')}"


def sample_account(result: StorageResult) -> str:
    """Its cost, the units that it uses up, and what it could detect."""
    plan, currency = result.plan, result.tables["sample_plan"].columns["cost"].unit
    assert plan is not None
    said = [] if plan.cost is None else [f"The tests cost {n.money(plan.cost, currency)}."]
    if plan.destructive:
        value = f", worth {n.money(plan.value_used, currency)}" if plan.value_used > 0 else ""
        said.append(f"They use up {n.count(plan.units_used, 'unit')}{value}.")
    whole = plan.detection()
    said.append(
        f"Raise the alarm at {n.count(whole.alarm_at, 'failure')} in all. If reliability had "
        f"dropped by {n.number(100 * plan.drop)} points throughout, the chance of that is "
        f"{chance(whole.chance)}; with no drop it is {chance(whole.false_alarm)}."
    )
    products = list(dict.fromkeys(stratum.product for stratum, _ in plan.samples))
    if products[1:]:
        each = (f"{chance(plan.detection(name).chance)} for {name}" for name in products)
        said.append(f"For a drop in one product alone, the chance is {n.listing(each, 8)}.")
    return " ".join(said)

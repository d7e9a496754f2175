"""The cautions that the results call for."""

from __future__ import annotations

from collections.abc import Iterator

from relcore.display import numbers as n
from relcore.results import Caution, ResultTable
from relcore.uncertainty.maths.analysis import RiskAnalysis
from relcore.uncertainty.maths.flight_record import effective_samples
from relcore.uncertainty.maths.priors import Linked
from relcore.uncertainty.reporting import wording
from relcore.uncertainty.reporting.assessed import AssessedMission
from relcore.uncertainty.settings import Settings

CONFLICT = 0.025
MANY_CUT = 0.01
NOISY = 0.02
UNBALANCED = 1e-3
FEW_STUDY_SAMPLES = 1024
FEW_WEIGHTED_SAMPLES = 400


def cautions(assessed: AssessedMission, updates: ResultTable | None) -> Iterator[Caution]:
    analysis, settings = assessed.analysis, assessed.settings
    samples = analysis.effort.samples
    if not analysis.drivers:
        yield Caution(
            "Every block is a point value, so the result shows no uncertainty. Class each block's "
            "source in the blocks table to give it a range."
        )
    uncertain = {name for driver in analysis.drivers for name in driver.blocks}
    points = [x for x in analysis.model.blocks if x not in uncertain]
    if uncertain and points:
        yield Caution(
            f"The range takes no uncertainty from {n.count(len(points), 'point value')}: "
            f"{n.listing(points)}."
        )
    if not analysis.nodes:
        always = "always" if analysis.point else "never"
        yield Caution(f"By its logic alone the system {always} fails. Check the gates.", True)
    elif analysis.cut_sets and not analysis.cut_sets[0][0] and not settings.end_state:
        yield Caution("The top event is true when no block has failed. Check its negations.", True)
    if updates and (
        clashing := updates.frame["block"][updates.frame["conflict_p"] < CONFLICT].tolist()
    ):
        yield Caution(
            f"The failure record of {n.listing(clashing)} contradicts the source's figure, which "
            f"gives it a chance below {n.percent(CONFLICT)}. Check that the source applies.",
            serious=True,
        )
    if analysis.cut:
        ranked = sorted(analysis.cut, key=lambda name: (-analysis.cut[name], name))
        worst = analysis.cut[ranked[0]] / samples
        yield Caution(
            "Some figures are too uncertain for their ranges to be trusted. "
            * (worst > MANY_CUT)
            + f"Sampled probabilities outside 0 to 1 were cut to that range "
            f"{n.count(analysis.cut.total(), 'time')}, for {n.listing(ranked)}; most often in "
            f"{n.percent(min(worst, 1))} of a block's samples."
            + " The stated means are kept."
            * bool(assessed.rescaled),
            serious=worst > MANY_CUT,
        )
    yield from _link_cautions(assessed)
    yield from _record_cautions(assessed)
    yield from _event_tree_cautions(assessed)
    if analysis.drivers:
        yield from _skew_cautions(analysis, settings)
        yield from _sampling_cautions(analysis, settings)
    if not analysis.cut_sets_complete:
        found = n.count(len(analysis.cut_sets), "leading cut set")
        yield Caution(f"The search for cut sets reached its limit after {found}.")
    if analysis.plan and not analysis.plan.reached:
        yield Caution(
            f"No list of improvements was found that brings the error factor to "
            f"{settings.target_error_factor:g}. With every one made it is "
            f"{n.number(analysis.plan.with_everything)}."
        )


def _link_cautions(assessed: AssessedMission) -> Iterator[Caution]:
    """What the other method doubts, now and in the last year that a conclusion rests on."""
    links, said = list(assessed.links.values()), set()
    years, lost = assessed.mission.years, assessed.years_until_lost
    if years and assessed.settings.requirement:
        last = max(years) if lost is None else min(x for x in years if x >= lost)
        links += [x.value for x in years[last].values() if isinstance(x.value, Linked)]
    for link in links:
        if link.caution and (link.method, link.item) not in said:
            said.add((link.method, link.item))
            start = f"The mission's risk rests on {wording.linked_item(link)}, which is in doubt."
            yield Caution(f"{start} {link.caution}", serious=True)


def _record_cautions(assessed: AssessedMission) -> Iterator[Caution]:
    analysis, record = assessed.analysis, assessed.settings.record
    if record is None or analysis.weights is None:
        return
    if analysis.record_agreement < CONFLICT:
        yield Caution(
            f"The system's own record, {record.failures:,} failed of "
            f"{n.count(record.missions, 'mission')}, contradicts the model, whose mean before it "
            f"is {n.probability(analysis.before_record['mean'][0])}. Updating cannot add a cause "
            "of failure that the logic lacks, so check the logic and the data.",
            serious=True,
        )
    if not analysis.drivers:
        yield Caution("The system's own record changes nothing, since no block is uncertain.", True)
    elif (worth := effective_samples(analysis.weights)) < FEW_WEIGHTED_SAMPLES:
        yield Caution(
            "The figures after the system's own record are unsteady. It leaves only "
            f"{n.count(round(worth), 'effective sample')}. Raise `uncertainty.samples`.",
            serious=True,
        )


def _event_tree_cautions(assessed: AssessedMission) -> Iterator[Caution]:
    if not assessed.settings.end_state or assessed.inputs.structure.frequencies:
        return
    total = sum(outcome.point for outcome in assessed.analysis.outcomes.values())
    if abs(total - 1) > UNBALANCED:
        yield Caution(
            f"The event tree's end states add up to {n.number(total, 4)}, not 1. That is right "
            "only if it leaves out some paths or successes, or collects an initiating event.",
        )


def _skew_cautions(analysis: RiskAnalysis, settings: Settings) -> Iterator[Caution]:
    if analysis["mean"] > analysis["p95"]:
        limit = settings.requirement.limit if settings.requirement else 1.0
        past = analysis["p95"] <= limit < analysis["mean"]
        yield Caution(
            f"The mean probability of failure, {n.probability(analysis['mean'])}, is above the "
            f"95th percentile, {n.probability(analysis['p95'])}: it comes from the small chance "
            "that the data is far out."
            + " It is past the requirement's limit, which is judged by confidence alone."
            * past,
            serious=past,
        )


def _sampling_cautions(analysis: RiskAnalysis, settings: Settings) -> Iterator[Caution]:
    effort = analysis.effort
    if effort.samples < settings.samples:
        yield Caution(
            f"The tree's decision diagram has {n.count(analysis.nodes, 'node')}, so it was given "
            f"{n.count(effort.samples, 'sample')}, not {n.count(settings.samples)}. State "
            "`uncertainty.samples` to have more."
        )
    if effort.study_samples < FEW_STUDY_SAMPLES:
        yield Caution(
            f"Importance and improvements rest on only {n.count(effort.study_samples, 'sample')}, "
            "so blocks with close figures may be out of order."
        )
    names = {"mean": "mean", "p05": "5th percentile", "median": "median", "p95": "95th percentile"}
    errors = {x: analysis.figures[x][1] / analysis[x] for x in names if analysis[x] > 0}
    if errors and errors[worst := max(errors, key=errors.__getitem__)] > NOISY:
        yield Caution(
            f"The Monte Carlo error of the {names[worst]} is {n.percent(errors[worst])} of it. "
            "Raise `uncertainty.samples` for a steadier figure.",
            serious=errors[worst] > 5 * NOISY,
        )
    if analysis.importance["share"].isna().any():
        yield Caution(
            "Some samples of the result are 0, so its logarithm has no variance to share."
        )
    if limit := settings.requirement:
        chance, error = analysis.figures["requirement_chance"]
        if limit.verdict(chance - 2 * error) != limit.verdict(chance + 2 * error):
            text = "The verdict on the requirement is within the Monte Carlo error, and may flip."
            yield Caution(f"{text} Raise `uncertainty.samples`.", serious=True)

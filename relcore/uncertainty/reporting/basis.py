"""What the figures rest on: every assumption, and the cautions that the results call for."""

from __future__ import annotations

from collections.abc import Iterator

from relcore.display import numbers as n
from relcore.inputs.spelling import fold
from relcore.results import Assumption, Caution, ResultTable
from relcore.uncertainty.maths.analysis import RiskAnalysis
from relcore.uncertainty.maths.model import Lognormal
from relcore.uncertainty.reading.block_rows import CONVERSION_ERROR_FACTOR
from relcore.uncertainty.reading.load import MissionInputs
from relcore.uncertainty.reporting import wording
from relcore.uncertainty.settings import SOURCE_CLASSES, Settings

CONFLICT = 0.025
MANY_CUT = 0.01
NOISY = 0.02
FEW_STUDY_SAMPLES = 1024


def assumptions(
    inputs: MissionInputs, analysis: RiskAnalysis, settings: Settings
) -> Iterator[Assumption]:
    def setting(key: str, text: str) -> Assumption:
        return Assumption(text, settings.stated(key), f"uncertainty.{key}")

    blocks = list(inputs.model.blocks.values())
    estimates = [block.value for block in blocks if isinstance(block.value, Lognormal)]
    has_rates = any(block.hours is not None for block in blocks)
    if settings.mission_hours and (has_rates or inputs.uses_mission_time):
        text = f"The mission lasts {settings.mission_hours:,.12g} hours."
        if own := sum(block.hours not in (None, settings.mission_hours) for block in blocks):
            text += f" Another time at risk is stated for {n.count(own, 'block')}."
        yield setting("mission_hours", text)
    if has_rates:
        yield Assumption("A block with a rate fails at that constant rate, with no repair.", False)
    yield Assumption(
        "Given their rates and probabilities, blocks fail independently"
        + (", apart from the common-cause groups." if inputs.model.shares else "."),
        False,
    )
    if used := [x for x in settings.classes if any(e.source == x for e in estimates)]:
        own_classes = [x for x in used if settings.classes[x] != SOURCE_CLASSES.get(x)]
        for names, stated in (
            (own_classes, True),
            ([x for x in used if x not in own_classes], False),
        ):
            if factors := [f"{settings.classes[x]:g} for {wording.data_from(x)}" for x in names]:
                text = f"The error factor is {n.listing(factors, most=len(factors))}."
                yield Assumption(text, stated, "uncertainty.source_classes")
    if any(x.uncertain for x in estimates):
        medians = sum(x.basis == "median" for x in estimates)
        text = "A rate or probability with an error factor is lognormal, and its value is its mean"
        text += f", or its median for {n.count(medians, 'block')}." if medians else "."
        yield Assumption(text, bool(medians), "uncertainty.blocks")
    yield from _conversions(inputs, settings)
    for group in sorted({block.group for block in blocks} - {""}):
        members = [block for block in blocks if block.group == group]
        text = f"The group {group} ({n.count(len(members), 'block')}) has a correlation of "
        stated = group in settings.correlations
        yield Assumption(f"{text}{members[0].correlation:g}.", stated, "uncertainty.correlations")
    if any(x.exposure for x in estimates):
        text = "A block's own hours or demands come from the mission's environment and design."
        yield Assumption(text, False, "uncertainty.blocks")
    if settings.top:
        yield setting("top", f"The gate assessed is {settings.top}.")
    if states := [f"{x} {str(value).lower()}" for x, value in inputs.house_events.items()]:
        text = f"The house events are {n.listing(states, most=20)}."
        yield Assumption(text, True, "uncertainty.house_events")
    if limit := settings.requirement:
        text = f"The requirement is met if its chance is {n.percent(limit.confidence)} or more."
        yield Assumption(text, limit.stated("confidence"), "uncertainty.requirement.confidence")
    if analysis.better_data:
        best = wording.data_from(settings.best_source or next(iter(settings.classes)))
        text = f"The best data to be had is {best}; it narrows a block but leaves its stated value."
        yield setting("best_source", text)
    if analysis.drivers:
        yield setting(
            "samples",
            f"The distribution rests on {n.count(analysis.effort.samples, 'Sobol sample')}; "
            f"importance and improvements on {n.count(analysis.effort.study_samples)} of them.",
        )


def _conversions(inputs: MissionInputs, settings: Settings) -> Iterator[Assumption]:
    key = "uncertainty.environment_factors"
    origins = [
        (fold(block.value.environment), block)
        for block in inputs.model.blocks.values()
        if isinstance(block.value, Lognormal)
    ]
    if settings.environment is None:
        if any(origin for origin, _ in origins):
            text = "The one environment that the blocks name is the mission's."
            yield Assumption(text, False, "uncertainty.environment")
        return
    text = f"The mission's environment is {settings.environment}, as is that of data naming none."
    yield Assumption(text, True, "uncertainty.environment")
    for origin, row in sorted(inputs.conversions.items()):
        converted = [block for name, block in origins if name == origin]
        if not converted or origin == fold(settings.environment):
            continue
        pair = f"Converting from {row['from']} to {row['to']}"
        what = "rate" if all(x.hours is not None for x in converted) else "rate or probability"
        count = n.count(len(converted), "block")
        text = f"{pair} multiplies the mean {what} of {count} by {row['rate_factor']:g}."
        yield Assumption(text, True, key)
        factor = row.get("error_factor", CONVERSION_ERROR_FACTOR)
        yield Assumption(
            f"{pair} has its own error factor of {factor:g}.", "error_factor" in row, key
        )


def cautions(
    analysis: RiskAnalysis, updates: ResultTable | None, settings: Settings
) -> Iterator[Caution]:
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
    elif analysis.cut_sets and not analysis.cut_sets[0][0]:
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
            f"Sampled probabilities outside 0 to 1 were cut to that range "
            f"{n.count(analysis.cut.total(), 'time')}, for {n.listing(ranked)}; most often in "
            f"{n.percent(min(worst, 1))} of a block's samples.",
            serious=worst > MANY_CUT,
        )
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
            "uncertainty.samples to have more."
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
            "Raise uncertainty.samples for a steadier figure.",
            serious=errors[worst] > 5 * NOISY,
        )
    if analysis.importance["share"].isna().any():
        yield Caution(
            "Some samples of the result are 0, so its logarithm has no variance to share."
        )
    if limit := settings.requirement:
        chance, error = analysis.figures["requirement_chance"]
        if abs(chance - limit.confidence) < 2 * error:
            text = "The verdict on the requirement is within the Monte Carlo error, and may flip."
            yield Caution(f"{text} Raise uncertainty.samples.", serious=True)

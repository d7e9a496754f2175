"""Everything that the figures take as given."""

from __future__ import annotations

from collections.abc import Iterator

from relcore.display import numbers as n
from relcore.inputs.spelling import fold
from relcore.results import Assumption
from relcore.uncertainty.maths.model import SystemBlock
from relcore.uncertainty.maths.priors import Lognormal, Marginal, Mixture
from relcore.uncertainty.reading.profile import CONVERSION_ERROR_FACTOR
from relcore.uncertainty.reporting import wording
from relcore.uncertainty.reporting.assessed import AssessedMission
from relcore.uncertainty.settings import SOURCE_CLASSES, Settings

_OF_LINKS = {
    "components": (
        "Every removal of a linked part that counts for reliability is a failure of its block, "
        "and the mission is as harsh as the fleet's average hour."
    ),
    "storage": (
        "A stored unit is picked at random from the stock, fails its block if it would fail a "
        "surveillance test, and is not counted again by another block."
    ),
    "growth": (
        "Every failure that the growth model counts is a failure of its block. Where it comes from "
        "the concerns, the unit is new when the mission starts."
    ),
}


def assumptions(assessed: AssessedMission) -> Iterator[Assumption]:
    analysis, settings, tree = assessed.analysis, assessed.settings, assessed.inputs.structure.tree

    def setting(key: str, text: str) -> Assumption:
        return Assumption(text, settings.stated(key), f"uncertainty.{key}")

    blocks = list(analysis.model.blocks.values())
    estimates = [x for block in blocks for x in _estimates(block)]
    has_rates = any(block.hours is not None for block in blocks)
    if settings.mission_hours and (has_rates or (tree and tree.values.uses_mission_time)):
        text = f"The mission lasts {settings.mission_hours:,.12g} hours."
        if own := sum(block.hours not in (None, settings.mission_hours) for block in blocks):
            text += f" Another time at risk is stated for {n.count(own, 'block')}."
        yield setting("mission_hours", text)
    if has_rates:
        yield Assumption("A block with a rate fails at that constant rate, with no repair.", False)
    yield from _mission(assessed)
    in_common = settings.common_cause or assessed.inputs.structure.model.shares
    yield Assumption(
        "Given their rates and probabilities, blocks fail independently"
        + (", apart from the common-cause groups." if in_common else "."),
        False,
    )
    yield from _common_causes(settings)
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
    yield from _conversions(assessed)
    for group in sorted({block.group for block in blocks} - {""}):
        members = [block for block in blocks if block.group == group]
        text = f"The group {group} ({n.count(len(members), 'block')}) has a correlation of "
        stated = group in settings.correlations
        yield Assumption(f"{text}{members[0].correlation:g}.", stated, "uncertainty.correlations")
    if any(isinstance(x.value, Marginal) and x.value.exposure for x in blocks):
        text = "A block's own hours or demands come from the mission's environment and design."
        yield Assumption(text, False, "uncertainty.blocks")
    yield from _evidence(assessed)
    if settings.top:
        yield setting("top", f"The gate assessed is {settings.top}.")
    logic = assessed.inputs.structure.model.logic
    houses = {x.name for x in tree.names.of_kind("house-event")} if tree else set()
    used_houses = sorted(houses.intersection(logic.names))
    if states := [f"{x} {str(logic.gates[x].kind == 'and').lower()}" for x in used_houses]:
        text = f"The house events are {n.listing(states, most=20)}."
        yield Assumption(text, True, "uncertainty.house_events")
    if limit := settings.requirement:
        text = f"The requirement is met if its chance is {n.percent(limit.confidence)} or more."
        if limit.undecided != "not met":
            text += " It is not met if missing it is that likely, and otherwise not demonstrated."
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


def _estimates(block: SystemBlock) -> list[Lognormal]:
    each = block.value.sources if isinstance(block.value, Mixture) else [block.value]
    return [x for x in each if isinstance(x, Lognormal)]


def _mission(assessed: AssessedMission) -> Iterator[Assumption]:
    settings, structure = assessed.settings, assessed.inputs.structure
    if settings.phases:
        phases = n.listing((f"{x.name} ({x.hours:,.12g} h)" for x in settings.phases), most=50)
        yield Assumption(f"The mission's phases are {phases}.", True, "uncertainty.phases")
        yield Assumption(
            "A block that fails stays failed. One with a rate is at risk in every phase unless it "
            "has hours of its own, and a demand comes in the first phase that needs it.",
            False,
            "uncertainty.phases",
        )
    if settings.end_state:
        states = n.listing(settings.end_state, most=20)
        starts = n.listing(dict.fromkeys(path.initiating_event for path in structure.paths))
        text = f"Failure means ending in {states}, after {starts}."
        text += (
            " Each figure includes the initiating event's own probability or frequency, and is in "
            "its unit."
            if structure.frequencies
            else " The initiating event is taken to have happened."
        )
        yield Assumption(text, True, "uncertainty.end_state")


def _common_causes(settings: Settings) -> Iterator[Assumption]:
    for name, group in settings.common_cause.items():
        model = "multiple Greek letters" if group.mgl else "alpha factors, for unstaggered tests,"
        factors = n.listing((f"{x:g}" for x in group.mgl or group.alpha or ()), most=20)
        how = f"{model} of {factors}" if group.beta is None else f"a beta factor of {group.beta:g}"
        text = f"The common-cause group {name} ({n.listing(group.members, most=20)}) has {how}."
        yield Assumption(f"{text} Its members share one figure.", True, "uncertainty.common_cause")


def _evidence(assessed: AssessedMission) -> Iterator[Assumption]:
    if assessed.rescaled:
        yield Assumption(
            f"For {n.listing(assessed.rescaled)}, the distribution is moved so that cutting it at "
            "a probability of 1 leaves the stated mean.",
            False,
        )
    for names in assessed.mission.pooled:
        text = f"{n.listing(names)} have one and the same figure, so their records are added up."
        yield Assumption(text, False, "uncertainty.blocks")
    for method in sorted({link.method for link in assessed.links.values()}):
        yield Assumption(_OF_LINKS[method], False, "uncertainty.links")
    if assessed.links:
        text = "Blocks linked to one item err together, and those linked to different ones do not."
        yield Assumption(text, False, "uncertainty.links")
    if assessed.analysis.years:
        text = "In later years only the stored blocks age, and no stored unit is replaced."
        yield Assumption(text, False, "uncertainty.links")
    if record := assessed.settings.record:
        yield Assumption(
            f"The system's {n.count(record.missions, 'mission')} ({record.failures:,} failed) were "
            "like the one assessed, and are in no block's own record. The point estimate, "
            "importance and improvements are those from before that record.",
            True,
            "uncertainty.record",
        )


def _conversions(assessed: AssessedMission) -> Iterator[Assumption]:
    key, settings = "uncertainty.environment_factors", assessed.settings
    blocks = assessed.analysis.model.blocks.values()
    origins = {block.name: {fold(x.environment) for x in _estimates(block)} for block in blocks}
    if not any(settings.environments):
        if any(origin for each in origins.values() for origin in each):
            text = "The one environment that the blocks name is the mission's."
            yield Assumption(text, False, "uncertainty.environment")
        return
    text = f"The mission's environment is {settings.environment}, as is that of data naming none."
    if settings.environment is None:
        text = "Data that names no environment is used as it is in every phase."
    yield Assumption(text, settings.environment is not None, "uncertainty.environment")
    for (origin, target), row in sorted(assessed.inputs.rules.profile.conversions.items()):
        usual = origin == fold(settings.environment or "")
        converted = [
            x
            for x in blocks
            if origin in origins[x.name]
            or (usual and x.hours is not None and origins[x.name] <= {""})
        ]
        if not converted or origin == target:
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

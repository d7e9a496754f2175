"""Read and cross-check everything that the growth section names."""

from __future__ import annotations

from dataclasses import dataclass, replace

import pandas as pd

from relcore.growth.maths.growth_test import GrowthTest
from relcore.growth.maths.programme import DesignProgramme
from relcore.growth.maths.updating import ActivityRun, FaultSource
from relcore.growth.reading import activities as offers
from relcore.growth.reading import concerns as judged
from relcore.growth.reading import schemas
from relcore.growth.reading.classes import class_bases, match_classes
from relcore.growth.reading.growth_test import read_test
from relcore.growth.reading.keys import check_keys, days_allowed
from relcore.growth.reading.outcomes import match_concerns, read_outcomes
from relcore.growth.reading.record_schemas import TEST_FAILURES, TEST_TRIALS, TEST_UNITS
from relcore.growth.reading.trials import read_trials
from relcore.growth.reading.unused_columns import warn_of_heritage_states
from relcore.growth.settings import Settings
from relcore.inputs.reader import Reader, Table

_DESIGN_SCHEMAS = (
    schemas.CONCERNS,
    schemas.JUDGEMENTS,
    schemas.FAULT_COUNTS,
    schemas.CLASSES,
    schemas.HERITAGE,
    schemas.ACTIVITIES,
    schemas.EFFICACY,
    schemas.OUTCOMES,
)
SCHEMAS = (*_DESIGN_SCHEMAS, TEST_FAILURES, TEST_UNITS, TEST_TRIALS)


@dataclass(frozen=True)
class GrowthInputs:
    programme: DesignProgramme | None
    test: GrowthTest | None
    trials: pd.DataFrame | None = None
    """By configuration, in order: configuration, trials and failures."""


def load(settings: Settings, reader: Reader) -> GrowthInputs | None:
    check_keys(settings, reader)
    tables: dict[str, Table | None] = {}
    for schema in _DESIGN_SCHEMAS:
        key = schema.key.removeprefix("growth.")
        if sources := getattr(settings, key):
            is_efficacy = schema is schemas.EFFICACY
            read = (
                offers.efficacy_table(sources, reader)
                if is_efficacy
                else reader.table(sources, schema)
            )
            tables[key] = read
    read_well = {key: table for key, table in tables.items() if table is not None}
    programme, usable = None, _within_limits(read_well, reader) and len(read_well) == len(tables)
    if usable and {"concerns", "fault_counts"} & set(tables):
        programme = _programme(settings, reader, read_well)
    test, trials = read_test(settings, reader, programme), read_trials(settings, reader)
    return None if reader.failed else GrowthInputs(programme, test, trials)


def _within_limits(tables: dict[str, Table], reader: Reader) -> bool:
    limits = {"concerns": schemas.MOST_CONCERNS, "activities": schemas.MOST_ACTIVITIES}
    over = [key for key in limits if key in tables and len(tables[key].frame) > limits[key]]
    for key in over:
        reader.refuse(
            f"growth.{key}",
            f"There are {len(tables[key].frame):,} {key}, and the limit is {limits[key]:,}.",
            "Merge those that go together, or give each subsystem a report of its own.",
        )
    return not over


def _programme(settings: Settings, reader: Reader, tables: dict[str, Table]) -> DesignProgramme:
    concerns, counts = tables.get("concerns"), tables.get("fault_counts")
    classes, heritage = tables.get("classes"), tables.get("heritage")
    outcomes = tables.get("outcomes")
    listings = [table for table in (concerns, counts) if table is not None]
    sources: list[FaultSource] = []
    names: list[str] = []
    rounds, descriptions = None, {}
    if concerns is not None:
        judged.refuse_repeats(concerns)
        names = list(concerns.frame["concern"])
        rounds = judged.judgement_rounds(settings, reader, concerns, tables.get("judgements"))
        descriptions = concerns.frame.set_index("concern")["description"].dropna().to_dict()
    later = set(names) - set(() if concerns is None else concerns.frame["concern"])
    if classes is not None or heritage is not None:
        match_classes(classes, heritage, listings)
    if heritage is not None:
        warn_of_heritage_states(heritage, settings, reader)
    if concerns is not None and rounds is not None:
        sources += judged.concern_sources(concerns, rounds)
    if counts is not None:
        sources += judged.counted_sources(counts, names, len(outcomes.frame) if outcomes else 0)
        names += list(counts.frame["class"].unique())
    if not sources and not reader.failed:
        remedy = "Correct the dates, or `as_of`."
        reader.refuse("growth.concerns", "No concern was raised by the report's date.", remedy)
    bases = class_bases(classes, heritage, {name for t in listings for name in t.frame["class"]})

    activities = (
        offers.read_activities(tables["activities"], reader) if "activities" in tables else []
    )
    known = [activity.name for activity in activities]
    sources.sort(key=lambda source: source.name)
    if "efficacy" in tables:
        rows = offers.efficacy_rows(tables["efficacy"], reader, names, later, known or None)
        known = known or sorted(set(rows["activity"]))
        efficacy: dict[str, dict[str, float]] = {name: {} for name in names}
        for name, activity, probability in rows[rows["probability"] > 0].itertuples(index=False):
            efficacy[name][activity] = probability
        sources = [replace(source, efficacy=efficacy[source.name]) for source in sources]
    runs: list[ActivityRun] = []
    if outcomes is not None and "efficacy" in tables:
        where = "the activities table" if activities else "the efficacy table"
        outcomes.match("activity", known, where=where)
        match_concerns(outcomes, names)
        sources, runs = read_outcomes(outcomes, sources, later, reader.assessment.date)
    days = days_allowed(settings, reader)
    if activities:
        run = {run.activity for run in runs}
        offers.check_unrun(tables["activities"], run, deadline=days is not None)

    # Where both are missing, check_keys has refused the section.
    life = settings.service_life or settings.requirement.hours or 0.0
    return DesignProgramme(
        sources,
        bases,
        settings.requirement.hours or life,
        life,
        activities,
        runs,
        days,
        rounds,
        descriptions,
        outcomes is not None and outcomes.has("fixed_date"),
        all(table.frame["fix_effectiveness"].notna().all() for table in listings),
    )

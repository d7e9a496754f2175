"""The estimate as it stood after each review, and what happened at it."""

from __future__ import annotations

import datetime as dt

from relcore.display import numbers as n
from relcore.growth.maths.programme import DesignProgramme
from relcore.growth.maths.stage_measures import Row
from relcore.growth.maths.updating import START, UNDATED, FaultSource
from relcore.results import Column, ResultTable
from relcore.tabulate import ranged, table


def _fault(source: FaultSource) -> str:
    return f"an unlisted {source.name} fault" if source.counted else f"‘{source.name}’"


def _events(programme: DesignProgramme, date: dt.date) -> str:
    if date == START:
        later = sum(source.raised > START for source in programme.sources)
        without = f", without the {n.count(later, 'concern')} raised later" if later else ""
        return f"The first judgements{without}."
    sources = programme.sources
    exposures = [(_fault(source), e) for source in sources for e in source.exposures]
    events = []
    if raised := [_fault(source) for source in sources if source.raised == date]:
        events.append(f"Raised {n.listing(raised, most=3)}.")
    if again := [_fault(s) for s in sources if date in s.elicited and s.raised != date]:
        events.append(f"New judgement of {n.listing(again, most=3)}.")
    ended = {run.activity for run in programme.runs if run.date == date}
    for activity in sorted(ended | {e.activity for _, e in exposures if e.date == date}):
        its = [(name, e.date) for name, e in exposures if e.activity == activity]
        if found := [name for name, day in its if day == date]:
            events.append(f"{activity} exposed {_faults(found)}.")
        else:
            events.append(f"{activity} found nothing{' more' if its else ''}.")
    if fixed := [name for name, exposure in exposures if exposure.fixed == date]:
        events.append(f"Fixed {_faults(fixed)}.")
    return " ".join(events)


def _faults(names: list[str]) -> str:
    tally = {name: names.count(name) for name in names}
    return n.listing(name if k == 1 else f"{name} ({k} times)" for name, k in tally.items())


def history(programme: DesignProgramme, measured: dict[dt.date, Row]) -> ResultTable:
    rows = [
        row
        | {
            "date": None if date in (START, UNDATED) else date.isoformat(),
            "events": _events(programme, date),
        }
        for date, row in measured.items()
    ]
    columns = {
        "date": Column("Date", "date"),
        "events": Column("What happened", "text"),
        "concerns": Column("Concerns", "count"),
        "faults": Column("Expected faults"),
        **ranged("reliability", Column("Reliability", "percent")),
        "time_to_first_failure": Column("Time to first failure", unit="hours"),
    }
    return table("The estimate review by review", columns, rows)

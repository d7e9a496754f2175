"""Reasons to distrust a comparison of two editions."""

from __future__ import annotations

import datetime as dt
from operator import attrgetter

from relcore.display import numbers as n
from relcore.editions.comparison.row_changes import periods_in, read_tables
from relcore.editions.manifest import sha256
from relcore.editions.names import same_name
from relcore.errors import InputError
from relcore.inputs.periods import Period
from relcore.methods import METHODS, method_module
from relcore.parameter_file.settings import Assessment
from relcore.results import Caution


def comparison_cautions(old: Assessment, new: Assessment) -> list[Caution]:
    """Quick enough for any chapter: it computes nothing, and reads only tables with periods."""
    lost = [caution for method in METHODS for caution in vanished_periods(old, new, method)]
    return lost + mismatches(old, new)


def mismatches(old: Assessment, new: Assessment) -> list[Caution]:
    """Those that the settings alone show."""
    found = []
    if not same_name(old.program, new.program):
        text = f"The previous edition is of '{old.program}', and this one is of '{new.program}'."
        found.append(Caution(text, serious=True))
    if old.date and new.date and old.date > new.date:
        text = f"The previous edition runs to {n.date(old.date)}, which is later than this one."
        found.append(Caution(text, serious=True))
    if (was := old.money.currency) != (now := new.money.currency):
        text = f"Costs were in {was} and are now in {now}, so they cannot be compared."
        found.append(Caution(text, serious=True))
    if old.interval != new.interval:
        text = f"Ranges were {n.interval(old.interval)}s and are now {n.interval(new.interval)}s."
        found.append(Caution(text))
    return found + [
        Caution(f"The chapter '{METHODS[method]}' was in {old.period}, and is not in this edition.")
        for method in old.methods
        if method not in new.methods
    ]


def vanished_periods(old: Assessment, new: Assessment, method: str) -> list[Caution]:
    if method not in old.methods or method not in new.methods:
        return []
    keys = [
        schema.key
        for schema in method_module(method, "reading.load").SCHEMAS
        if any(c.type == "period" and c.name in schema.identity for c in schema.columns)
    ]
    if all(_only_added_to(old, new, key) for key in keys):
        return []
    try:
        before, after = read_tables(old, method), read_tables(new, method)
    except InputError:
        return []  # The check of the inputs, or the method's own comparison, says why.
    found = []
    for key, table in before.items():
        # A table may have given way to another, as usage does to flying hours and removals.
        has = periods_in([after[key]] if key in after else after.values())
        # Months that became quarters are still there.
        lost = sorted(p for p in periods_in([table]) - has if not _covered(p, has))
        if lost and (key in after or has):
            one = len(lost) == 1
            text = (
                f"{'The period' if one else 'The periods'} {n.listing(lost, most=8)}, which"
                f" {key} had in {old.period}, {'has' if one else 'have'} vanished from this"
                " edition's data. If the new export holds only recent periods, list the"
                " earlier files beside it."
            )
            found.append(Caution(text, serious=True))
    return found


def _only_added_to(old: Assessment, new: Assessment, key: str) -> bool:
    """Whether each earlier file of a table is still read as it was, so that no period can be lost.

    That is the usual case, and it saves reading every table of both editions.
    """
    if old.fiscal_year_start != new.fiscal_year_start:
        return False
    if (new.date or dt.date.max) < (old.date or dt.date.max):
        return False
    by_contents = {"file": lambda file: sha256(file.path) if file.path.is_file() else file.written}
    before, after = (
        [source.model_dump(context=by_contents) for source in attrgetter(key)(side) or ()]
        for side in (old, new)
    )
    return before == after[: len(before)]


def _covered(period: Period, others: set[Period]) -> bool:
    """Whether both its first and its last day lie in other periods."""
    spans = [(other.start, other.end) for other in others if other.start and other.end]
    return all(
        day and any(start <= day <= end for start, end in spans)
        for day in (period.start, period.end)
    )

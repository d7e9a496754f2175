"""Months and quarters that a table gives as dates.

A spreadsheet turns 2026-07 into 1 July, and exports often date a month by its last day.
"""

from __future__ import annotations

import datetime as dt
from itertools import pairwise

import numpy as np

from relcore.inputs.periods import Period
from relcore.inputs.reader import Reader
from relcore.inputs.table import Table, factorize

_DAY = dt.timedelta(1)


def dates_as_spans(table: Table, reader: Reader) -> None:
    """Unless every date is a month's first day, or every one its last, they stay single days."""
    codes, periods = factorize(table.frame["period"])
    days = [period.start for period in periods if period.start and period.start == period.end]
    opening = all(day.day == 1 for day in days)
    if len(periods) < 2 or not days or not (opening or all((d + _DAY).day == 1 for d in days)):
        return
    ordered = sorted(periods)
    edges = [period.start if opening else period.end for period in ordered]
    months = np.array([12 * day.year + day.month - 1 for day in edges if day])
    steps = np.diff(months)
    if len(months) < len(ordered) or not steps.all():
        return
    # Quarters or years may give way to shorter periods. Any other long step holds a gap.
    opening_run = np.cumprod(steps == steps[0]).astype(bool)
    longer = steps[0] in (3, 6, 12) and opening_run.sum() > 1
    lengths = np.where(opening_run & longer, steps, steps.min())
    lengths = np.append(lengths, lengths[-1]) if opening else np.append(lengths[0], lengths)

    spans, found = {}, set()
    for period, month, length in zip(ordered, months.tolist(), lengths.tolist(), strict=True):
        spans[period] = period
        if period.start == period.end:
            first = month if opening else month + 1 - length
            spans[period] = Period.of_months(period.label, first, length)
            found.add(length)
    if any(earlier.overlaps(later) for earlier, later in pairwise(spans.values())):
        return
    table.frame = table.frame.assign(period=np.array([spans[p] for p in periods], object)[codes])
    span = " or ".join(f"{length} months" if length > 1 else "a month" for length in sorted(found))
    reader.caution(
        f"{table.schema.key} gives periods as dates. Each was taken as the "
        f"{'first' if opening else 'last'} day of {span}."
    )

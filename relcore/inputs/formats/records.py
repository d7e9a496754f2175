"""Typed records, as a data frame, a query or a Parquet file gives them, written as CSV.

The text is what an edition stores and what the reader reads, so records pass a file's checks.
"""

from __future__ import annotations

import csv
import datetime as dt
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import islice
from typing import Any

from relcore.inputs import limits
from relcore.inputs.files import Unreadable

_MISSING = ("NaTType", "NAType", "NoneType")
_LIKE_THOUSANDS = re.compile(r"-?[1-9][0-9]{0,2}\.[0-9]{3}")
_BREAKS = re.compile(r"[\r\n\0\ud800-\udfff]+")


def as_csv(header: Iterable[object], rows: Iterable[Sequence[Any]]) -> bytes:
    """UTF-8 text in which record `n`, counted from 1, is on line `n + 1`."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_cell, header))
    remaining, count = iter(rows), 0
    while batch := list(islice(remaining, 10_000)):
        writer.writerows(map(_cell, row) for row in batch)
        count += len(batch)
        if count > limits.ROWS or text.tell() > limits.TABLE_BYTES:
            raise Unreadable(
                f"The table is over the limit of {limits.ROWS:,} rows or "
                f"{limits.TABLE_BYTES // limits.MEGABYTE} MB.",
                "Select fewer rows or columns, or list the table in pieces.",
            )
    return text.getvalue().encode()


def is_frame(value: object) -> bool:
    """Whether it is a pandas or Polars data frame, or a series. Neither library is imported."""
    return any(hasattr(value, name) for name in ("itertuples", "iter_rows", "to_frame"))


def frame_as_csv(frame: Any) -> bytes:
    """An index that has a name becomes a column."""
    if hasattr(type(frame), "to_frame"):
        frame = frame.to_frame()
    if hasattr(type(frame), "iter_rows"):
        return as_csv(frame.columns, frame.iter_rows())
    if named := [n for n in frame.index.names if n is not None and n not in frame.columns]:
        frame = frame.reset_index(named)
    header = [" ".join(map(_cell, c)) if isinstance(c, tuple) else c for c in frame.columns]
    # Widened as it is, a 32-bit 0.1 would be 0.10000000149.
    columns = (
        map(float, map(str, column.to_numpy())) if column.dtype == "float32" else column
        for _, column in frame.items()
    )
    return as_csv(header, zip(*columns, strict=True))


def parquet_as_csv(data: bytes) -> bytes:
    from arro3.io import read_parquet

    def rows() -> Iterator[tuple[Any, ...]]:
        for batch in batches:
            yield from zip(*(column.to_pylist() for column in batch.columns), strict=True)

    try:
        batches = read_parquet(io.BytesIO(data), batch_size=10_000)
        return as_csv(batches.schema.names, rows())
    except (Unreadable, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # A panic in Rust is not an Exception.
        message = "The Parquet file is damaged, or has a column of a kind that cannot be read."
        raise Unreadable(message, "Export it again, with plain columns.") from None


def clock(span: dt.timedelta) -> str:
    minutes, seconds = divmod(abs(round(span.total_seconds())), 60)
    return f"{'-' * (span < dt.timedelta())}{minutes // 60}:{minutes % 60:02}:{seconds:02}"


def _cell(value: Any) -> str:
    if isinstance(value, str):
        return value if value.isprintable() else _BREAKS.sub(" ", value)
    if type(value).__name__ in _MISSING:
        return ""
    if isinstance(value, float | Decimal):
        if value != value:
            return ""
        if abs(float(value)) < limits.LARGEST_NUMBER and value == int(value):
            return str(int(value))
        # With a fourth decimal, 1.125 cannot pass for a thousand and more.
        return str(value) + "0" * bool(_LIKE_THOUSANDS.fullmatch(str(value)))
    if isinstance(value, dt.date):
        return value.isoformat().removesuffix("T00:00:00")
    if isinstance(value, dt.timedelta):
        return clock(value)
    if isinstance(value, bytes | memoryview):
        return value.hex()
    return _BREAKS.sub(" ", str(value))

"""Sources read a moment ago. Scenarios and the previous period mostly share their files."""

from __future__ import annotations

from collections import OrderedDict
from threading import Lock

from relcore.inputs.context import Context
from relcore.inputs.fields import Source
from relcore.inputs.log import Log
from relcore.inputs.parsing.source import Piece, read_source
from relcore.inputs.schema import TableSchema

_MOST_SOURCES, _MOST_ROWS = 64, 1_500_000

_recent: OrderedDict[tuple[object, ...], tuple[Piece, Log]] = OrderedDict()
_lock = Lock()


def read_or_recall(
    data: bytes, digest: str, source: Source, schema: TableSchema, assessment: Context, log: Log
) -> Piece | None:
    """`read_source`, unless the same bytes were just read in the same way without a problem."""
    money = assessment.money
    conventions = (assessment.fiscal_year_start, money.currency, money.stated("currency"))
    key = (digest, repr(source), repr(schema), conventions)
    with _lock:
        piece, own = _recent.get(key, (None, Log()))
    try:
        piece = piece or read_source(data, source, schema, assessment, own)
    finally:
        log.problems += own.problems
        log.warnings += own.warnings
        log.left_out += own.left_out
    if piece and not own.problems:
        with _lock:
            _recent[key] = piece, own
            _recent.move_to_end(key)
            while len(_recent) > _MOST_SOURCES or _rows_held() > _MOST_ROWS:
                _recent.popitem(last=False)
    return piece


def _rows_held() -> int:
    return sum(piece.rows_read for piece, _ in _recent.values())

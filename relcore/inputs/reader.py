"""The one way in for every table. Problems pile up, so that a user sees them all at once."""

from __future__ import annotations

import hashlib
from collections.abc import Sequence

from relcore.errors import InputError, Problem
from relcore.inputs import typos
from relcore.inputs.context import Context
from relcore.inputs.fields import File, Source
from relcore.inputs.files import Unreadable
from relcore.inputs.log import Log
from relcore.inputs.parsing.keys import drop_superseded
from relcore.inputs.parsing.source import Opened, Piece, open_source, read_cells
from relcore.inputs.parsing.stacking import stack
from relcore.inputs.schema import NUMERIC, TableSchema
from relcore.inputs.spelling import did_you_mean, fold, listing, quote
from relcore.inputs.table import Table
from relcore.results import Caution, InputRecord, LeftOut

__all__ = ["Reader", "Table"]


class Reader:
    """Reads the files of one method of one assessment, and keeps the record for the audit."""

    def __init__(self, assessment: Context) -> None:
        self.assessment = assessment
        self.tables: dict[str, Table] = {}
        self.borrowed: list[Table] = []
        """Another method's tables, as this one had them read, with the columns that it adds."""
        self.doubts: dict[Caution, typos.Suspects] = {}
        self._log = Log()
        self._inputs: list[InputRecord] = []
        self._refused_names: set[str] = set()
        self._exposure: tuple[str, str] | None = None

    def table(self, sources: Sequence[Source], schema: TableSchema) -> Table | None:
        """The sources, stacked; None if any could not be read. Rows with bad cells are dropped."""
        before = len(self._log.problems)
        key = next((source.key for source in sources if source.key), [])
        sources = [s if s.key or not key else s.model_copy(update={"key": key}) for s in sources]
        if (read := self._pieces(sources, schema)) is None:
            return None
        if not key and self._listed_twice(read, schema.key):
            return None
        for piece in read:
            self._refused_names |= piece.refused_names
        table = stack(read, schema, self._log, self.assessment, self._refused_names)
        if table is None:
            return None
        if table.frame.empty and not schema.may_be_empty:
            if len(self._log.problems) == before:
                self.refuse(schema.key, "Every row is excluded.", "Check `exclude`.")
            return None
        self._check_exposure(table)
        typos.mend(table)
        self.tables[schema.key] = table
        return table

    def file(self, file: File, key: str) -> bytes | None:
        """The bytes of a file that is not a table."""
        data = self._bytes(file, key)
        if data is not None:
            digest = hashlib.sha256(data).hexdigest()
            self._inputs.append(InputRecord(key, file.written, digest, "Read whole.", 0))
        return data

    def refuse(self, key: str, message: str, remedy: str) -> None:
        """A problem with the setting at this dotted key."""
        self.add(self.assessment.problem(key, message, remedy))

    def add(self, problem: Problem) -> None:
        self._log.problems.append(problem)

    def caution(self, text: str, serious: bool = False) -> None:
        self._log.warnings.append(Caution(text, serious))

    @property
    def failed(self) -> bool:
        return bool(self._log.problems)

    def finish(self) -> None:
        """Raise `InputError` with every problem, if there is any."""
        for table in self.tables.values():
            table.settle_spellings()
        if self.failed:
            raise InputError(dict.fromkeys(self._log.problems))
        for table in self.tables.values():
            self.doubts.update(typos.cautions(table))
        self._log.warnings += self.doubts

    @property
    def warnings(self) -> tuple[Caution, ...]:
        return tuple(dict.fromkeys(self._log.warnings))

    @property
    def inputs(self) -> tuple[InputRecord, ...]:
        return tuple(dict.fromkeys(self._inputs))

    @property
    def rows_left_out(self) -> tuple[LeftOut, ...]:
        return tuple(dict.fromkeys(self._log.left_out))

    def _pieces(self, sources: list[Source], schema: TableSchema) -> list[Piece] | None:
        found = [self._open(source, schema) for source in sources]
        opened = [each for each in found if each]
        if len({len(source.key) for source in sources}) > 1:
            message = "The tables' keys have different numbers of columns."
            self.refuse(schema.key, message, "Give each the same `key`, under its own headers.")
            return None
        if opened and opened[0][0].key:
            drop_superseded(
                [each for each, _ in opened], self.assessment.fiscal_year_start, self._log
            )
        pieces = []
        for each, digest in opened:
            if piece := read_cells(each, self.assessment, self._log):
                name, how = each.source.file.written, piece.how_read
                self._inputs.append(InputRecord(schema.key, name, digest, how, piece.rows_read))
                pieces.append(piece)
        return pieces if len(pieces) == len(sources) else None

    def _open(self, source: Source, schema: TableSchema) -> tuple[Opened, str] | None:
        data = self._bytes(source.file, schema.key)
        if not self._names_our_columns(source, schema) or data is None:
            return None
        try:
            opened = open_source(data, source, schema, self._log)
        except Unreadable as fault:
            self.add(Problem(source.file.written, fault.message, fault.remedy, fault.line))
            return None
        return (opened, hashlib.sha256(data).hexdigest()) if opened else None

    def _check_exposure(self, table: Table) -> None:
        """Headers that name the unit of exposure must all name the same one."""
        for origin in table.origins:
            for column, measure in origin.measures.items():
                header = origin.headers[column]
                # Our own name for the column stands for any exposure.
                if fold(header) == column:
                    continue
                self._exposure = self._exposure or (measure, f"{quote(header)} in {origin}")
                if measure != self._exposure[0]:
                    message = (
                        f"This is in {measure}, but {self._exposure[1]} is in {self._exposure[0]}."
                    )
                    remedy = f"Convert one of them, with `scale: {{{column}: FACTOR}}` if need be."
                    self.add(Problem(str(origin), message, remedy, column=header))

    def _listed_twice(self, pieces: list[Piece], key: str) -> bool:
        seen: dict[tuple[object, ...], Piece] = {}
        for piece in pieces:
            rows: tuple[object, ...] = (piece.signatures.tobytes(), *piece.origin.headers.items())
            rows += tuple(piece.source.constants.items())
            if rows in seen and len(piece.lines) and not piece.source.replaces:
                message = f"{piece.origin} has just the same rows as {seen[rows].origin}."
                self.refuse(key, message, "List it once, so that nothing is counted twice.")
                return True
            seen[rows] = piece
        return False

    def _names_our_columns(self, source: Source, schema: TableSchema) -> bool:
        before = len(self._log.problems)
        names = [column.name for column in schema.columns]
        numeric = [column.name for column in schema.columns if column.type in NUMERIC]
        for setting, given, known in (
            ("columns", source.columns, names),
            ("scale", source.scale, numeric),
            ("values", source.values, names),
            ("constants", source.constants, names),
        ):
            for name in given:
                if name not in known and not (setting == "scale" and schema.other_columns):
                    remedy = f"{did_you_mean(name, known)}Use {listing(known, most=20, last='or')}."
                    if source.columns.get(name) in names and not did_you_mean(name, known):
                        remedy = f"Put our name first: `{source.columns[name]}: {name}`."
                    message = f"{quote(name)} is not a column that `{setting}` can name here."
                    self.refuse(f"{schema.key}.{setting}.{name}", message, remedy)
        if (held := source.periods_across) and not (held in numeric and "period" in names):
            message = f"{quote(held)} is not a column that this table can have for each period."
            remedy = f"Use {listing(numeric, last='or')}." if "period" in names else "Remove it."
            self.refuse(f"{schema.key}.periods_across", message, remedy)
        return len(self._log.problems) == before

    def _bytes(self, file: File, key: str) -> bytes | None:
        try:
            return file.read()
        except Unreadable as fault:
            self.refuse(key, f"{quote(file.written, 200)}: {fault.message}", fault.remedy)
            return None

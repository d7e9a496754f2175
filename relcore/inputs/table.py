"""A table as read, in which every row still knows its file and line."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from relcore.errors import Problem
from relcore.inputs.context import Context
from relcore.inputs.log import Log, Origin, rows_at
from relcore.inputs.schema import TableSchema
from relcore.inputs.spelling import (
    alike_names,
    counted,
    did_you_mean,
    fold,
    listing,
    loosely,
    means_none,
    quote,
    quoted,
    squash,
)
from relcore.results import Caution

_UNKNOWN_NAMES_SHOWN = 10
_NO_DATE = (
    "The report's period is not a calendar one, so every row was used, whatever its date. "
    "Set `as_of` to leave out later ones."
)


def factorize(column: pd.Series) -> tuple[np.ndarray, np.ndarray]:
    """`pandas.factorize`, quicker for periods: rows share a few objects that are slow to hash."""
    values = column.to_numpy()
    if values.dtype != object:
        return pd.factorize(values)
    objects, _ = pd.factorize(np.fromiter(map(id, values), np.int64, len(values)))
    codes, distinct = pd.factorize(values[np.unique(objects, return_index=True)[1]])
    return codes[objects], distinct


class Table:
    """`frame` has every column of the schema. Its index is a row's id, kept through filtering.

    Wherever a method takes `rows`, they are a boolean mask or labels of that index.
    """

    def __init__(
        self,
        schema: TableSchema,
        frame: pd.DataFrame,
        origins: list[Origin],
        sources: np.ndarray,
        lines: np.ndarray,
        signatures: np.ndarray,
        log: Log,
        assessment: Context,
        refused_names: set[str],
    ) -> None:
        self.schema, self.frame, self.origins = schema, frame, origins
        self._as_read = frame.copy(deep=False)
        self._sources, self._lines, self._signatures = sources, lines, signatures
        self._log, self._refused_names = log, refused_names
        self._as_of, self._as_of_stated = assessment.date, assessment.as_of is not None
        self._respelt: dict[str, list[Caution]] = {}

    def has(self, column: str) -> bool:
        """Whether the user's file, or any of those stacked, had this column."""
        return any(column in origin.headers for origin in self.origins)

    @property
    def as_read(self) -> pd.DataFrame:
        """The rows still in use, before a method renamed, derived or dropped any column."""
        return self._as_read[self._as_read.index.isin(self.frame.index)]

    @property
    def repeats(self) -> pd.Series:
        """Whether each row has a twin in its own file, in every column, used or not."""
        ids = self.frame.index
        cells = self._signatures[ids] + self._sources[ids]
        return pd.Series(cells, ids).duplicated(keep=False)

    def overwrite(self, column: str, values: pd.Series) -> None:
        """Put these values in place of those that were read, by row."""
        cells = self._as_read[column].copy()
        cells.loc[values.index] = values
        self._as_read = self._as_read.assign(**{column: cells})
        self.frame = self.frame.assign(**{column: cells.loc[self.frame.index]})

    def source_of(self, rows: Any) -> np.ndarray:
        """Each row's place in `origins`."""
        return self._sources[self._ids(rows)]

    def line_of(self, rows: Any) -> np.ndarray:
        return self._lines[self._ids(rows)]

    def place(self, row: int) -> str:
        """Such as "usage.csv, row 12"."""
        return f"{self.origins[self._sources[row]]}, row {self._lines[row]}"

    def refuse(
        self, rows: Any, column: str | None, message: str | Callable[[Any], str], remedy: str
    ) -> None:
        """Make these rows problems. A callable `message` is given the row, as a Series."""
        for origin, ids, lines in self._by_origin(rows):
            texts = [message(self._row(i)) if callable(message) else message for i in ids[:10]]
            self._log.refuse(origin, lines, column, texts.__getitem__, remedy)

    def warn(self, rows: Any, text: str, serious: bool = False) -> None:
        for origin, _, lines in self._by_origin(rows):
            self._log.warn(origin, lines, text, serious)

    def leave_out(self, rows: Any, reason: str) -> None:
        """Drop these rows, and count them for the audit."""
        if not len(ids := self._ids(rows)):
            return
        ids = np.intersect1d(ids, self.frame.index)
        for origin, _, lines in self._by_origin(ids):
            self._log.leave_out(origin, lines, reason)
        self._drop(ids)

    def empty_if_none(self, column: str, known: Iterable[str]) -> None:
        """Empty the cells that say there is nothing, such as "N/A", unless that is a known name."""
        names, cells = set(map(fold, known)), self.frame[column]
        nothing = cells.isin([cell for cell in cells.dropna().unique() if means_none(cell, names)])
        self._set(column, cells.mask(nothing).to_numpy())
        # `match` goes back to the cells as they were read.
        as_read = self._as_read[column].mask(self._as_read.index.isin(cells.index[nothing]))
        self._as_read = self._as_read.assign(**{column: as_read})

    def match(self, column: str, known: Iterable[str], where: str, *, remedy: str = "") -> None:
        """Respell each name as the known one that it is; refuse and drop those that are none.

        `remedy` replaces the advice to exclude the rows.
        """
        names = set(known)
        spellings = alike_names(names)
        written = self.frame[column]
        if column in self._respelt:
            # The known names now say which spellings are one name.
            written = self._as_read[column].loc[self.frame.index]
            for caution in self._respelt.pop(column):
                self._log.warnings.remove(caution)
        codes, distinct = pd.factorize(written)
        meant = [[name] if name in names else spellings.get(loosely(name), []) for name in distinct]
        matched = np.array([m[0] if len(m) == 1 else np.nan for m in meant] + [np.nan], object)
        self._set(column, matched[codes])

        unknown = [code for code, found in enumerate(meant) if len(found) != 1]
        # A name whose own row was refused has had its message.
        news = [code for code in unknown if loosely(distinct[code]) not in self._refused_names]
        for code in news[:_UNKNOWN_NAMES_SHOWN]:
            name = distinct[code]
            message = f"{quote(name)} is not in {where}."
            if meant[code]:
                message = f"{quote(name)} could be {quoted(meant[code], last='or')} in {where}."
            advice = remedy or (
                "Correct it, add it there, or leave its rows out "
                f"with `exclude: {{{column}: [{quote(name)}]}}`."
            )
            advice = did_you_mean(name, names) + advice
            self._refuse_together(codes == code, column, message, advice)
        if rest := news[_UNKNOWN_NAMES_SHOWN:]:
            message = (
                f"{counted(len(rest), 'more name')} not in {where}: "
                f"{quoted(distinct[rest], most=20)}."
            )
            advice = (
                remedy or "Correct them, add them there, or leave their rows out with `exclude`."
            )
            self._refuse_together(np.isin(codes, rest), column, message, advice)
        self._drop(self._ids(np.isin(codes, unknown)))
        if column in self.schema.identity and any(n not in names for n in distinct):
            self.check_unique()

    def until_as_of(self, column: str) -> None:
        """Leave out rows after the report's date, and any period that the date cuts."""
        if self._as_of is None:
            if any(getattr(value, "start", True) for value in self.frame[column].dropna().head(1)):
                self._log.warnings.append(Caution(_NO_DATE))
            return
        day, values = self._as_of, self.frame[column]
        later = f"after {day.isoformat()}, the report's date"
        if values.dtype.kind == "M":
            self.leave_out(values > pd.Timestamp(day), later)
            return
        codes, periods = factorize(values)
        ids = self.frame.index.to_numpy()
        dated = [(code, period) for code, period in enumerate(periods) if period.start]
        if len(dated) < len(periods) and self._as_of_stated:
            text = "the periods are sequence numbers, which `as_of` cannot cut. All were used."
            self.warn(ids[codes >= 0], text, serious=True)
        self.leave_out(ids[np.isin(codes, [c for c, p in dated if p.start > day])], later)
        for code, period in dated:
            if period.start <= day < period.end:
                why = f"the report's date, {day.isoformat()}, falls within the period {period}"
                self.warn(ids[codes == code], f"{why}, so it is left out whole.", serious=True)
                self.leave_out(ids[codes == code], why)

    def unify_spellings(self, column: str, *, quietly: bool = False) -> None:
        """Take names that differ only in case as one, in its commonest spelling, and say so."""
        written = {name for name in set(self.frame[column].tolist()) if isinstance(name, str)}
        if len(set(map(loosely, written))) == len(written):
            return
        counts = self.frame[column].value_counts().to_dict()
        spellings = alike_names(counts)
        groups = [sorted(g, key=lambda n: -counts[n]) for g in spellings.values() if len(g) > 1]
        usual = {name: group[0] for group in groups for name in group[1:]}
        respelt = np.array([usual.get(name, name) for name in self.frame[column]], object)
        if quietly:
            self._set(column, respelt)
            return
        rows = self.frame[column].isin(usual)
        examples = listing([quoted(group) for group in groups], most=3, last="and also")
        alike = f"{examples} differ only in case or punctuation, and were taken as"
        before = len(self._log.warnings)
        if self.schema.unique and [c for c in self.schema.identity if self.has(c)] == [column]:
            self.warn(rows, f"{alike} different names.")
            return
        self.warn(rows, f"{alike} the same {column}.")
        self._respelt[column] = self._log.warnings[before:]
        self._set(column, respelt)

    def settle_spellings(self) -> None:
        """Spellings that no `match` told apart are one name for good, and may now repeat."""
        if self._respelt:
            self._respelt = {}
            self.check_unique()

    def check_unique(self) -> None:
        identity = [column for column in self.schema.identity if self.has(column)]
        if not self.schema.unique or not identity:
            return
        ids, keys = self.frame.index, np.zeros(len(self.frame), np.int64)
        for column in identity:
            codes, distinct = factorize(self.frame[column])
            keys = pd.factorize(keys * (len(distinct) + 1) + codes + 1)[0]
        firsts = np.unique(keys, return_index=True)[1]
        again = np.delete(ids.to_numpy(), firsts)

        def message(row: Any) -> str:
            first = ids[firsts[keys[ids.get_loc(row.name)]]]
            what = listing([f"{c} {quote(row[c])}" for c in identity if pd.notna(row[c])])
            return f"There is already a row for {what or 'this'}, at {self.place(first)}."

        remedy = "Keep one of them, or merge them."
        if len(self.origins) > 1:
            remedy = (
                f"If the later row corrects the earlier, set `key: [{', '.join(identity)}]`. If "
                "the later table restates all the rows of its periods, set `replaces: true` on it."
            )
        if "period" in self.schema.identity and not self.has("period"):
            remedy += " If they are of different periods, name that column: `columns: {period: …}`."
        unused = {squash(cell): cell for origin in self.origins for cell in origin.unused}
        for lacking in (c for c in self.schema.columns if c.name in self.schema.identity):
            theirs = [unused[h] for h in map(squash, lacking.hints) if h in unused]
            if len(theirs) == 1 and not self.has(lacking.name):
                setting = f"`columns: {{{lacking.name}: {theirs[0]}}}`"
                remedy = f"If {quote(theirs[0])} tells them apart, set {setting}."
        self.refuse(again, identity[0], message, remedy)
        self._drop(again)

    def _refuse_together(self, rows: Any, column: str, message: str, remedy: str) -> None:
        for origin, _, lines in self._by_origin(rows):
            also = f" See also {rows_at(lines[1:])}." if len(lines) > 1 else ""
            header = origin.headers.get(column, column)
            self._log.problems.append(
                Problem(str(origin), message + also, remedy, lines[0], header)
            )

    def _set(self, column: str, values: np.ndarray) -> None:
        self.frame = self.frame.copy(deep=False)
        self.frame[column] = pd.Series(values, self.frame.index, dtype=object)

    def _drop(self, ids: np.ndarray) -> None:
        if len(ids):
            self.frame = self.frame[~self.frame.index.isin(ids)]

    def _row(self, row: int) -> pd.Series:
        return (self.frame if row in self.frame.index else self._as_read).loc[row]

    def _ids(self, rows: Any) -> np.ndarray:
        if isinstance(rows, pd.Series) and rows.dtype.kind == "b":
            mask = rows.to_numpy() if rows.dtype == bool else rows.to_numpy(bool, na_value=False)
            return rows.index.to_numpy()[mask]
        ids = np.atleast_1d(np.asarray(list(rows) if isinstance(rows, set) else rows))
        return self.frame.index.to_numpy()[ids] if ids.dtype == bool else ids.astype(np.int64)

    def _by_origin(self, rows: Any) -> Iterator[tuple[Origin, np.ndarray, list[int]]]:
        if not len(ids := self._ids(rows)):
            return
        ids = np.unique(ids)
        for source in np.unique(self._sources[ids]):
            own = ids[self._sources[ids] == source]
            yield self.origins[source], own, self._lines[own].tolist()

"""The one family of errors. Each carries where it went wrong and what to do about it."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Problem:
    """One fault in a user's file.

    `line` is the line of a text file or the row of a sheet, counted from 1 as an editor shows it.
    `column` is a table's header, and `key` a dotted key of the parameter file.
    """

    file: str
    message: str
    remedy: str
    line: int | None = None
    column: str | None = None
    key: str | None = None

    def __str__(self) -> str:
        place = [self.file]
        if self.line is not None:
            place.append(f"{'line' if self.key else 'row'} {self.line}")
        if self.column is not None:
            place.append(f"column '{self.column}'")
        if self.key:
            place.append(f"key '{self.key}'")
        return f"{', '.join(place)}: {self.message} {self.remedy}".rstrip()


class RelcoreError(Exception):
    """Any error that relcore reports on purpose."""

    exit_status = 1


class InputError(RelcoreError):
    """Bad input, with every problem that was found."""

    exit_status = 2

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(str(problem) for problem in self.problems)


class NewerRelease(InputError):
    """An edition that holds something which only a later release can read."""


class AnalysisError(RelcoreError):
    """Valid input on which an analysis, a chapter or the assembly of a report could not finish."""


class ChapterError(AnalysisError):
    """A chapter's notebook failed, or stopped before its end. Cells count from 1."""

    def __init__(self, chapter: str, cell: int, source: str, what: str, bad_input: bool) -> None:
        super().__init__(chapter, cell, source, what, bad_input)
        self.chapter, self.cell, self.source, self.what = chapter, cell, source, what
        self.exit_status = InputError.exit_status if bad_input else AnalysisError.exit_status

    def __str__(self) -> str:
        start = self.source.strip().partition("\n")[0][:60]
        return f"Chapter '{self.chapter}' failed in cell {self.cell} ({start}): {self.what}"

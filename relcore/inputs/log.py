"""What reading turned up: problems, warnings and rows left out, each with its place."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from relcore.errors import Problem
from relcore.inputs.spelling import counted, line_ranges, quote
from relcore.results import Caution, LeftOut

# Of one kind, this many are shown in full and the rest are summed up.
SHOWN = 5


@dataclass(frozen=True)
class Origin:
    """One file or sheet of a table."""

    key: str
    file: str
    sheet: str | None = None
    headers: Mapping[str, str] = field(default_factory=dict)
    """Our column: the file's header for it."""
    measures: Mapping[str, str] = field(default_factory=dict)
    """Our column: "hours", "miles", "cycles" or the like, where its header says which."""
    passed_over: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """Our column: the file's other headers that could have been it."""
    unused: tuple[str, ...] = ()
    """The headers that are none of our columns."""

    def __str__(self) -> str:
        return self.file if self.sheet is None else f"{self.file}, sheet {quote(self.sheet)}"


def rows_at(lines: Sequence[int]) -> str:
    return f"row{'s' * (len(lines) > 1)} {line_ranges(lines)}"


@dataclass
class Log:
    problems: list[Problem] = field(default_factory=list)
    warnings: list[Caution] = field(default_factory=list)
    left_out: list[LeftOut] = field(default_factory=list)

    def refuse(
        self,
        origin: Origin,
        lines: Sequence[int],
        column: str | None,
        message: Callable[[int], str],
        remedy: str,
    ) -> None:
        """Problems of one kind. `message` is given a position in `lines`."""
        header = origin.headers.get(column, column) if column else None
        shown = lines if len(lines) <= SHOWN + 1 else lines[:SHOWN]
        for position, line in enumerate(shown):
            self.problems.append(Problem(str(origin), message(position), remedy, line, header))
        if rest := lines[len(shown) :]:
            summary = (
                f"The same goes for {counted(len(rest), 'more row')}, {len(lines):,} in all: "
                f"{rows_at(rest)}."
            )
            self.problems.append(Problem(str(origin), summary, remedy, column=header))

    def warn(self, origin: Origin, lines: Sequence[int], text: str, serious: bool = False) -> None:
        lines = list(dict.fromkeys(lines))
        place = f"{origin}, {rows_at(lines)}" if lines else str(origin)
        self.warnings.append(Caution(f"{place}: {text}", serious))

    def leave_out(self, origin: Origin, lines: Sequence[int], reason: str) -> None:
        if lines:
            entry = LeftOut(origin.key, origin.file, len(lines), reason, line_ranges(lines))
            self.left_out.append(entry)

"""Names as people type them: tidied, compared loosely, and quoted in messages."""

import difflib
import re
import unicodedata
from collections.abc import Container, Iterable, Sequence
from functools import lru_cache

_INVISIBLE = dict.fromkeys(map(ord, "\u00ad\u200b\u200e\u200f\u2060\ufeff"))
_NOTHING = ("none", "nil", "nothing", "-", "--", "n/a", "na", "none found", "no fault found")
_DASHES_AND_QUOTES = str.maketrans("‐‑‒–—−‘’“”", "------''\"\"")


def tidy(text: str) -> str:
    """The text less what cannot be seen: stray spaces, and two codes for one accented letter."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    return " ".join(text.split())


def fold(text: str) -> str:
    """The same for names that differ only in case, spaces, or the style of a dash or quote."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", tidy(text)).translate(_DASHES_AND_QUOTES)
    return " ".join(text.split()).casefold()


@lru_cache(maxsize=65_536)
def loosely(name: str) -> str:
    """`fold`, less a full stop at the end."""
    return fold(name).rstrip(". ") or name


def alike_names(names: Iterable[str]) -> dict[str, list[str]]:
    """The names in order, under the `loosely` form that they share."""
    groups: dict[str, list[str]] = {}
    for name in sorted(names):
        groups.setdefault(loosely(name), []).append(name)
    return groups


def means_none(cell: str, known: Container[str]) -> bool:
    """Whether a cell says that there is nothing, and is not one of the `known` folded names."""
    return fold(cell) in _NOTHING and fold(cell) not in known


def respellings(old: Iterable[str], new: Iterable[str]) -> dict[str, str]:
    """Each old name that the new list lacks, with the one new name that is it in another case."""
    before, after = set(old), set(new)
    gone, come = alike_names(before - after), alike_names(after - before)
    return {was[0]: come[k][0] for k, was in gone.items() if len(was) == len(come.get(k, ())) == 1}


def squash(text: str) -> str:
    """Letters and digits alone, so that `Part No.`, `part_no` and `PartNo` are the same."""
    return re.sub(r"[\W_]+", "", fold(text).replace("#", "no"))


def plausible(name: str, known: Iterable[str], *, cutoff: float = 0.7) -> list[str]:
    """The known names that may have been meant: the closest, and any nearly as close."""
    by_key = {squash(other): other for other in sorted(known, reverse=True)}
    key = squash(name)[:200]
    if same := [by_key[other] for other in by_key if other.lstrip("0") == key.lstrip("0")]:
        return [by_key[key]] if key in by_key else sorted(same)
    close = difflib.get_close_matches(key, by_key, n=4, cutoff=cutoff)
    ratios = [difflib.SequenceMatcher(None, other, key).ratio() for other in close]
    return sorted(by_key[o] for o, r in zip(close, ratios, strict=True) if r > ratios[0] - 0.05)


def nearest(name: str, known: Iterable[str], *, cutoff: float = 0.7) -> str | None:
    """The known name that was meant, if only one is plausible."""
    close = plausible(name, known, cutoff=cutoff)
    return close[0] if len(close) == 1 else None


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """A question to start a remedy with; or nothing, if no name is close or many are."""
    close = plausible(name, known)
    return f"Did you mean {quoted(close, last='or')}? " if 0 < len(close) < 4 else ""


def quote(value: object, most: int = 80) -> str:
    """A user's value for a message: short, on one line, and with no terminal control codes."""
    text = str(value)
    text = text if len(text) <= most else text[: most - 1] + "…"
    return "'" + "".join(c if c.isprintable() else repr(c)[1:-1] for c in text) + "'"


def listing(items: Sequence[str], *, most: int = 8, last: str = "and") -> str:
    shown = list(items[:most])
    if len(items) > most:
        shown.append(f"{len(items) - most:,} more")
    return f"{', '.join(shown[:-1])} {last} {shown[-1]}" if len(shown) > 1 else "".join(shown)


def quoted(values: Iterable[object], *, most: int = 8, last: str = "and") -> str:
    return listing([quote(value) for value in values], most=most, last=last)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def line_ranges(lines: Sequence[int], *, most: int = 8) -> str:
    """Ascending line numbers, such as "4, 9-12 and 30 more"."""
    runs: list[list[int]] = []
    rest = 0
    for position, line in enumerate(lines):
        if runs and line <= runs[-1][1] + 1:
            runs[-1][1] = line
        elif len(runs) == most:
            rest = len(lines) - position
            break
        else:
            runs.append([line, line])
    parts = [str(first) if first == last else f"{first}-{last}" for first, last in runs]
    return listing(parts + [f"{rest:,} more"] * bool(rest), most=most + 1)

"""Users' names as folder and file names that are safe on every system."""

import hashlib
import re
import unicodedata

from relcore.inputs.periods import parse_period

_RESERVED = re.compile(r"(con|prn|aux|nul|com[\d¹²³]|lpt[\d¹²³]) *(\.|$)", re.IGNORECASE)
_LONGEST_SLUG = 60
_LONGEST_STEM = 100


def same_name(first: str, second: str) -> bool:
    """Whether two programmes or periods are one, whatever their case and spacing."""
    return _folded(first) == _folded(second)


def same_period(first: str, second: str) -> bool:
    """Whether two periods are one, however they are spelt and whenever the fiscal year starts.

    >>> same_period("2026Q4", "Q4 2026"), same_period("2026.1", "2026.10")
    (True, False)
    """
    spans = [(parse_period(first, start), parse_period(second, start)) for start in (1, 2)]
    return same_name(first, second) or all(a and a.start and a == b for a, b in spans)


def _folded(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def _mark(name: str) -> str:
    return hashlib.sha256(_folded(name).encode("utf-8", "surrogatepass")).hexdigest()[:8]


def slug(name: str, *, marked: bool = False) -> str:
    """A folder's name in lower-case ASCII.

    It ends in a mark made from the whole name if `marked`, or if letters had to be dropped.

    >>> slug("Notional fighter"), slug("2026.10"), slug("../x"), slug("Flottille légère")
    ('notional-fighter', '2026.10', 'x', 'flottille-legere')
    """
    letters = unicodedata.normalize("NFKD", _folded(name))
    letters = "".join(letter for letter in letters if not unicodedata.combining(letter))
    # A dot stays only between digits, so a slug is never hidden, a parent folder or index.html.
    words = "-".join(re.findall(r"[a-z0-9]+(?:(?<=[0-9])\.[0-9][a-z0-9]*)*", letters))
    dropped = any(letter.isalnum() and not letter.isascii() for letter in letters)
    if words and len(words) <= _LONGEST_SLUG and not (marked or dropped or _RESERVED.match(words)):
        return words
    return f"{words[:_LONGEST_SLUG].replace('.', '-').rstrip('-')}-{_mark(name)}".lstrip("-")


def file_name(name: str, taken: set[str]) -> str:
    """A file's own name, made safe and different from those `taken`, to which it is added.

    A name that this returned comes back unchanged, so an edition's inputs can be built again.

    >>> taken = set()
    >>> [file_name(name, taken) for name in ("Q3 usage.csv", "q3 USAGE.csv", "a:b?.csv", "nul.csv")]
    ['Q3 usage.csv', 'q3 USAGE-2.csv', 'a_b_.csv', '_nul.csv']
    """
    safe = "".join(
        letter if unicodedata.category(letter)[0] in "LMN" or letter in " .-_+,()" else "_"
        for letter in unicodedata.normalize("NFC", name)
    ).strip(" ")
    safe = re.sub(r"^[.+-]|\.$", "_", safe) or "_"
    if _RESERVED.match(safe):
        safe = "_" + safe
    stem, dot, suffix = safe.rpartition(".")
    if not dot or len(suffix) > 10:
        stem, dot, suffix = safe, "", ""

    def numbered(ending: str) -> str:
        kept = stem.encode()[: _LONGEST_STEM - len(ending)].decode(errors="ignore")
        return f"{kept}{ending}{dot}{suffix}".rstrip(" .")

    safe, number = numbered(""), 1
    while safe.casefold() in taken:
        number += 1
        safe = numbered(f"-{number}")
    taken.add(safe.casefold())
    return safe

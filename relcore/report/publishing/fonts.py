"""The fonts that come with relcore and its libraries, and the characters that they lack."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterable
from importlib.util import find_spec
from pathlib import Path

from relcore.shipped import shipped


def bundled_fonts() -> list[Path]:
    """Ours, and Matplotlib's DejaVu Sans for the many characters that they lack."""
    matplotlib = find_spec("matplotlib")
    assert matplotlib and matplotlib.origin
    theirs = Path(matplotlib.origin).parent / "mpl-data/fonts/ttf"
    fallbacks = [theirs / "DejaVuSans.ttf", theirs / "DejaVuSans-Bold.ttf"]
    return [*sorted(shipped("book/fonts").glob("*.ttf")), *fallbacks]


def lacking(characters: Iterable[str], fonts: Iterable[tuple[Path, int]]) -> set[str]:
    """The visible characters that no font has. Each font is a file and a face within it."""
    from fontTools.ttLib import TTFont, TTLibError

    missing = {
        c for c in characters if unicodedata.category(c) not in ("Cc", "Cf", "Zs", "Zl", "Zp")
    }
    for path, face in fonts:
        if not missing:
            break
        try:
            with TTFont(path, fontNumber=face, lazy=True) as font:
                glyphs = font.getBestCmap() or {}
        except (TTLibError, OSError, KeyError):
            continue
        missing = {c for c in missing if ord(c) not in glyphs}
    return missing

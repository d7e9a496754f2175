"""Files that Windows, macOS, Office and Jupyter leave in any folder that someone opens."""

import re

_FILES = re.compile(
    r"thumbs\.db|ehthumbs(_vista)?\.db|desktop\.ini|.+:zone\.identifier"  # Windows
    r"|\.ds_store|\._.+|\.localized|icon\r"  # macOS
    r"|~\$.+|~\w*\.tmp|\.~lock\..+#"  # Microsoft Office and LibreOffice
    r"|\.jupyter_ystore\.db|\.~.+\.ipynb",
    re.IGNORECASE,
)
_FOLDERS = {
    "$recycle.bin",
    "__macosx",
    ".appledouble",
    ".fseventsd",
    ".spotlight-v100",
    ".trashes",
    ".ipynb_checkpoints",
    ".virtual_documents",
}


def is_litter(path: str) -> bool:
    """Whether a path within an edition is one of them. No page or command ever reads one.

    >>> [is_litter(p) for p in ("~$workbook.xlsx", "figures/Thumbs.db", "workbook - Copy.xlsx")]
    [True, True, False]
    """
    *folders, name = path.split("/")
    return bool(_FILES.fullmatch(name)) or not _FOLDERS.isdisjoint(map(str.lower, folders))

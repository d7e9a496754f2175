"""A user's file as bytes, and those bytes as text."""

import codecs
import glob
import re
import stat
import unicodedata
from pathlib import Path, PureWindowsPath

from relcore.inputs.limits import MEGABYTE
from relcore.inputs.spelling import did_you_mean


class Unreadable(Exception):
    """A fault that stops the reading of one file. Whoever catches it knows the file's name."""

    def __init__(self, message: str, remedy: str, line: int | None = None) -> None:
        super().__init__(message, remedy, line)
        self.message, self.remedy, self.line = message, remedy, line


def locate(folder: Path, written: str) -> Path:
    """The path that a parameter file means, whichever system it was written on."""
    relative = written.replace("\\", "/")
    if not relative.isascii() and not PureWindowsPath(relative).anchor and ".." not in relative:
        # macOS and Windows store an accented letter differently, and both look the same.
        forms = (unicodedata.normalize("NFC", relative), unicodedata.normalize("NFD", relative))
        for form in (relative, *forms):
            try:
                if (folder / form).exists():
                    return folder / form
            except (OSError, ValueError):
                break
    return folder / relative


def is_pattern(written: str) -> bool:
    return re.search(r"[*?]|\[.+\]", written) is not None


def matching(folder: Path, pattern: str) -> list[str]:
    """The files that fit, in the order of their names, in which 9 comes before 10."""

    def order(name: str) -> tuple[list[tuple[str, int]], str]:
        pieces = re.findall(r"([^0-9]*)([0-9]{0,18})", name.casefold())
        return [(words, int(digits or 0)) for words, digits in pieces], name

    # An export may be .CSV one month and .csv the next, which Windows would not tell apart.
    stem, dot, suffix = pattern.replace("\\", "/").rpartition(".")
    if suffix.isascii() and suffix.isalpha() and dot:
        suffix = "".join(f"[{letter.lower()}{letter.upper()}]" for letter in suffix)
    found = glob.glob(stem + dot + suffix, root_dir=folder, recursive=True)  # noqa: PTH207
    # Office keeps a lock file beside a workbook that is open.
    files = (Path(n) for n in found if (folder / n).is_file() and Path(n).name[:2] != "~$")
    return sorted((file.as_posix() for file in files), key=order)


def read_bytes(path: Path, most: int) -> bytes:
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            what = "a folder" if stat.S_ISDIR(status.st_mode) else "a device or a pipe"
            raise Unreadable(f"This is {what}, not a file.", "Name the file itself.")
        if status.st_size > most:
            raise Unreadable(
                f"The file is over the limit of {most // MEGABYTE} MB.",
                "Remove what the analysis does not need, or split the file.",
            )
        return path.read_bytes()
    except (FileNotFoundError, NotADirectoryError):
        message = "No file matches." if is_pattern(path.name) else "The file does not exist."
        raise Unreadable(message, _where_to_look(path)) from None
    except (OSError, ValueError) as error:
        raise Unreadable(
            f"The file cannot be opened: {getattr(error, 'strerror', None) or error}.",
            "Check its path and permissions, and close any program that has it open.",
        ) from None


def _where_to_look(path: Path) -> str:
    if not str(path).isprintable():
        return "In double quotes a backslash is an escape: use single quotes or forward slashes."
    try:
        neighbours = [other.name for other in path.parent.iterdir()]
    except OSError:
        neighbours = []
    return f"{did_you_mean(path.name, neighbours)}Check the path: it was looked for at {path}."


_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32", "UTF-32"),
    (codecs.BOM_UTF32_BE, "utf-32", "UTF-32"),
    (codecs.BOM_UTF8, "utf-8-sig", "UTF-8"),
    (codecs.BOM_UTF16_LE, "utf-16", "UTF-16"),
    (codecs.BOM_UTF16_BE, "utf-16", "UTF-16"),
)
_SAVE_AS_UTF8 = "Save it again as UTF-8, or name a table's `encoding`."


def as_utf8(data: bytes, encoding: str | None = None) -> tuple[bytes, str]:
    """The text in UTF-8 with no mark, and the name of the encoding that it came in."""
    codec, name = (encoding, encoding) if encoding else _encoding(data)
    try:
        if codec != "utf-8" or encoding:
            data = data.decode(codec).encode()
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise Unreadable(f"The file is not valid {name} text.", _SAVE_AS_UTF8, line) from None
    # Old Windows programs end a file with Ctrl-Z.
    data = data.removeprefix(codecs.BOM_UTF8).removesuffix(b"\x1a")
    if (position := data.find(b"\0")) >= 0:
        line = data.count(b"\n", 0, position) + 1
        raise Unreadable("The file holds a zero byte, so it is not text.", _SAVE_AS_UTF8, line)
    return data, name


def _encoding(data: bytes) -> tuple[str, str]:
    for mark, codec, name in _MARKS:
        if data.startswith(mark):
            return codec, name
    head = data[:2000]
    for codec, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high_bytes.count(0) > len(head) / 4:
            return codec, "UTF-16"
    try:
        data.isascii() or data.decode()
    except UnicodeDecodeError as error:
        if re.search(rb"\xc3[\x80-\xbf]|\xe2\x80[\x80-\xbf]", data):
            raise Unreadable(
                "The file mixes UTF-8 with another encoding.",
                "Retype the accented letters on this line, and save the file as UTF-8.",
                data.count(b"\n", 0, error.start) + 1,
            ) from None
        return "cp1252", "Windows-1252"
    return "utf-8", "UTF-8"

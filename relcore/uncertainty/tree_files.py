"""An Open-PSA file as a setting, with the files that it includes.

The includes are found as the parameter file is read. They are then files of the settings like any
other, so an edition copies them and the cache follows them.
"""

from __future__ import annotations

import codecs
import html
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import Any

from pydantic_core import core_schema

from relcore.inputs.fields import File
from relcore.inputs.files import Unreadable, locate, read_bytes

MOST_BYTES = 50_000_000
MOST_INCLUDES = 200

_ENCODING = re.compile(rb"""\A\s*<\?xml\s[^>]*encoding\s*=\s*["']([\w.-]+)""")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (b"<\0", "utf-16-le"),
    (b"\0<", "utf-16-be"),
)
_INCLUDE = re.compile(
    r"""<!--.*?(?:-->|\Z)|<(?:xi:)?include\b[^<>]*?\s(?:file|href)\s*=\s*(["'])([^<]*?)\1""", re.S
)


def decoded(content: bytes) -> str:
    """Editors save in a new encoding and leave the declaration as it was, so the bytes lead."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return content.decode(encoding)
    declared = _ENCODING.match(content)
    name = declared[1].decode().lower() if declared else ""
    for encoding in ("utf-8-sig", "cp1252" if name.startswith("utf") else name):
        try:
            return content.decode(encoding)
        except (UnicodeError, LookupError):
            continue
    return content.decode("cp1252")


@dataclass(frozen=True)
class TreeFile(File):
    """An edition writes one that has includes as `{file: ..., includes: {name: file}}`."""

    includes: Mapping[str, TreeFile] = field(default_factory=dict, compare=False)
    """By the name that the <include> gives. One outside the assessment's folder is absent."""

    @classmethod
    def __get_pydantic_core_schema__(cls, source: Any, handler: Any) -> core_schema.CoreSchema:
        def parse(value: Any, as_file: Callable[[Any], File], info: Any) -> TreeFile:
            if isinstance(value, TreeFile):
                return value
            if isinstance(value, dict) and isinstance(value.get("includes"), dict):
                file = as_file(value.get("file"))
                includes = {str(k): parse(x, as_file, info) for k, x in value["includes"].items()}
                return cls(file.written, file.path, includes=includes)
            folder = Path((info.context or {}).get("folder", "."))
            return _with_includes(as_file(value), folder.resolve(), set())

        def dump(file: TreeFile, info: core_schema.SerializationInfo) -> Any:
            rename = (info.context or {}).get("file")
            name = rename(file) if rename else file.written
            includes = {key: dump(x, info) for key, x in file.includes.items()}
            return {"file": name, "includes": includes} if includes else name

        return core_schema.with_info_wrap_validator_function(
            parse,
            handler.generate_schema(File),
            json_schema_input_schema=core_schema.union_schema(
                [core_schema.str_schema(), core_schema.dict_schema()]
            ),
            serialization=core_schema.plain_serializer_function_ser_schema(dump, info_arg=True),
        )


def _with_includes(file: File, folder: Path, seen: set[Path]) -> TreeFile:
    """A file that is met again is not opened again, so a loop of includes ends."""
    includes = {}
    try:
        fresh = file.path.resolve() not in seen and len(seen) <= MOST_INCLUDES
        seen.add(file.path.resolve())
        text = decoded(read_bytes(file.path, MOST_BYTES)) if fresh else ""
        for match in _INCLUDE.finditer(text if "include" in text else ""):
            name = html.unescape(match[2] or "").strip()
            path = locate(file.path.parent, name)
            if name and name not in includes and path.resolve().is_relative_to(folder):
                beside = PurePosixPath(file.written.replace("\\", "/")).parent
                includes[name] = _with_includes(File(str(beside / name), path), folder, seen)
    except (Unreadable, OSError, ValueError, RuntimeError):
        pass  # The reader says what is wrong with the file, with its line.
    return TreeFile(file.written, file.path, includes=includes)

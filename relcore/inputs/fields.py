"""The types from which settings are built."""

from __future__ import annotations

import codecs
import datetime as dt
import os
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path, PurePosixPath
from typing import Annotated, Any, Literal, get_args, get_origin

from packaging.version import Version
from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationInfo,
    field_validator,
    model_validator,
)
from pydantic_core import core_schema

from relcore.inputs import limits
from relcore.inputs.database import Query
from relcore.inputs.files import is_pattern, locate, matching, read_bytes
from relcore.inputs.spelling import squash

_NUMERIC = re.compile(r"[-+$]?(\.?\d[\d.,_ ]*(e[-+]?\d+|[kmh%])?|\.?nan|\.?inf)", re.IGNORECASE)
_POWER = re.compile(r"[0-9]{1,18}(\.[0-9]*)?[eE]\+?[0-9]{1,2}")


@dataclass(frozen=True)
class Was:
    """Marks a setting whose default changes what earlier releases did.

    With `model: Annotated[str, Was("old", before="0.2.0")] = "new"`, a parameter file that an
    earlier release stored in an edition is read as saying "old", so its rerun still agrees.
    """

    value: Any
    before: str


def _types(annotation: Any) -> Iterator[type]:
    if isinstance(annotation, type):
        yield annotation
    for part in get_args(annotation):
        yield from _types(part)


class Section(BaseModel):
    """A part of the parameter file. A field's docstring is its entry in the reference."""

    # No defer_build: in pydantic 2.11, a thread could validate against a half-built model.
    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
    )

    @model_validator(mode="before")
    @classmethod
    def _empty_is_absent(cls, value: Any) -> Any:
        """A key with no value, such as a section whose lines are all comments, is not given."""
        if not isinstance(value, dict):
            return value

        def absent(key: str) -> bool:
            known = cls.model_fields.get(key)
            return known is not None and (
                known.default is None or type(None) not in get_args(known.annotation)
            )

        return {key: item for key, item in value.items() if item is not None or not absent(key)}

    @model_validator(mode="before")
    @classmethod
    def _loosely_written(cls, value: Any) -> Any:
        """A choice may be in any case, and a whole number may be written as 1e4."""
        if not isinstance(value, dict):
            return value

        def spelt(key: str, item: Any) -> Any:
            if not isinstance(item, str) or key not in cls.model_fields or not squash(item):
                return item
            annotation = cls.model_fields[key].annotation
            if _POWER.fullmatch(item) and {int, str} & set(_types(annotation)) == {int}:
                return int(Decimal(item)) if Decimal(item) == int(Decimal(item)) else item
            kinds = [k for k in (annotation, *get_args(annotation)) if get_origin(k) is Literal]
            choices = {squash(str(choice)): choice for kind in kinds for choice in get_args(kind)}
            return choices.get(squash(item), item)

        return {key: spelt(key, item) for key, item in value.items()}

    @model_validator(mode="wrap")
    @classmethod
    def _as_it_was(cls, value: Any, handler: Any, info: ValidationInfo) -> Any:
        release = (info.context or {}).get("release")
        if not release or not isinstance(value, dict):
            return handler(value)
        former = {
            name: mark.value
            for name, known in cls.model_fields.items()
            for mark in known.metadata
            if isinstance(mark, Was) and name not in value
            if Version(release) < Version(mark.before)
        }
        section = handler(value | former)
        section.model_fields_set.difference_update(former)
        return section

    def stated(self, key: str) -> bool:
        """Whether the user gave this key, rather than leaving it at its default."""
        return key in self.model_fields_set


@dataclass(frozen=True)
class File:
    """A file named in the parameter file.

    Dumping settings with `context={"file": rename}` writes `rename(file)` for each one, which is
    how an edition finds and copies every input without knowing the methods.
    """

    written: str
    path: Path
    held: Callable[[], bytes] | None = field(default=None, compare=False, repr=False)
    """Gives the rows of a data frame or a query, which have no file until an edition has them."""

    def read(self) -> bytes:
        """Raises `Unreadable`."""
        return self.held() if self.held else read_bytes(self.path, limits.TABLE_BYTES)

    @classmethod
    def __get_pydantic_core_schema__(cls, source: Any, handler: Any) -> core_schema.CoreSchema:
        def parse(value: Any, info: core_schema.ValidationInfo) -> File:
            if isinstance(value, File):
                return value
            if not isinstance(value, str | Path) or not str(value).strip():
                raise ValueError("Expected the path of a file.")
            if held := (info.context or {}).get("held", {}).get(value):
                return held
            written = getattr(value, "exact", "") or str(value)
            if inherited_from := getattr(value, "folder", ""):
                written = str(PurePosixPath(inherited_from, written.replace("\\", "/")))
            return cls(written, locate(Path((info.context or {}).get("folder", ".")), written))

        def dump(file: File, info: core_schema.SerializationInfo) -> str | None:
            if rename := (info.context or {}).get("file"):
                return rename(file)
            return None if isinstance(file.held, Query) else file.written

        return core_schema.with_info_plain_validator_function(
            parse,
            json_schema_input_schema=core_schema.str_schema(),
            serialization=core_schema.plain_serializer_function_ser_schema(dump, info_arg=True),
        )


def as_list(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


def _as_cell(value: Any) -> Any:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "" if value is None else value.isoformat() if isinstance(value, dt.date) else value


_Cell = Annotated[str, BeforeValidator(_as_cell)]


class Source(Section):
    """One file or sheet of a table, with what is needed to take an export as it is."""

    file: File
    """A CSV, TSV, XLSX, XLS, ODS, HTML or Parquet file, relative to the parameter file. A pattern
    such as `log_*.csv` stacks its files in name order. Leave it out for a `database`."""
    sheet: str | Annotated[list[str], Field(min_length=1)] | None = None
    """The sheet's name, where the workbook has several. A list stacks sheets."""
    database: str | None = None
    """In place of `file`: the environment variable that holds a SQLAlchemy URL."""
    query: str | None = None
    """The SELECT that gives the table from `database`. An edition stores its rows."""
    columns: dict[str, str] = {}
    """Our column name: the header in the file."""
    exclude: dict[str, Annotated[list[str], BeforeValidator(as_list)]] = {}
    """Column: values whose rows are left out, and counted in the report."""
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    """Day, month or year first, where the column itself cannot tell."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark, where the column itself cannot tell."""
    scale: dict[str, Annotated[float, Field(gt=0)]] = {}
    """Our column name: what to multiply its numbers by, where the file has another unit."""
    encoding: str | None = None
    """A text file's encoding, such as cp1250, where it is not UTF-8, UTF-16 or Windows-1252."""
    replaces: bool = False
    """In a list of tables, this one replaces the periods that it shares with earlier ones."""
    key: Annotated[list[str], BeforeValidator(as_list)] = []
    """A header, or several, that identify a record. A later row replaces an earlier one with its
    key, and all others count. It serves for every table of the list that states none."""
    adds: bool = False
    """With no key: this table's rows count beside earlier ones, whatever their dates."""
    values: dict[str, dict[_Cell, _Cell]] = {}
    """Our column name: the file's words, each with what it means, such as `{F: yes, S: no}`."""
    constants: dict[str, _Cell] = {}
    """Our column name: its value in every row, for a column that the file lacks."""
    periods_across: str | None = None
    """Where the file has a column for each period: our name for what those columns hold."""

    @model_validator(mode="after")
    def _one_way_to_stack(self) -> Source:
        if self.adds and (self.replaces or self.key):
            other = "replaces" if self.replaces else "key"
            raise ValueError(f"`adds` and `{other}` contradict each other. Remove one.")
        return self

    @model_validator(mode="before")
    @classmethod
    def _from_path(cls, value: Any, info: ValidationInfo) -> Any:
        # Where a setting takes a number or a table, a bad number must not pass for a path.
        if isinstance(value, str) and _NUMERIC.fullmatch(value):
            raise ValueError("This is a number, not a table. Give the path of a file.")
        if isinstance(value, dict) and (value.get("database") or value.get("query")):
            return value | {"file": _queried(value, info.context or {})}
        return {"file": value} if isinstance(value, str | Path | File) else value

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, name: str | None) -> str | None:
        try:
            if name is not None:
                "a".encode(codecs.lookup(name).name)
        except (LookupError, ValueError):
            raise ValueError("There is no such encoding. Use a name such as cp1250.") from None
        return name


def _queried(source: dict[str, Any], context: dict[str, Any]) -> Any:
    """The file of a query's rows. An edition has them already, and never connects."""
    variable, sql = source.get("database"), source.get("query")
    if not (variable and sql and isinstance(variable, str) and isinstance(sql, str)):
        raise ValueError("A database needs both `database` and `query`. Give each as text.")
    if not re.fullmatch(r"[A-Za-z_]\w{0,99}", variable, re.ASCII):
        raise ValueError(
            "`database` is not the name of an environment variable. Put the URL in a variable, "
            "such as MAINTENANCE, and give its name, so that no password is in this file."
        )
    if context.get("release"):
        return source.get("file")
    if source.get("file"):
        raise ValueError("There is both a `file` and a `database`. Remove one, or set it to null.")
    held = context.get("held", {})
    if (variable, sql) not in held:
        path = Path("(queries)", str(len(held)), f"{variable}.csv")
        held[variable, sql] = File(f"the query on {variable}", path, Query(str(variable), str(sql)))
    return held[variable, sql]


def _one_by_one(sources: list[Source], info: ValidationInfo) -> list[Source]:
    """A source for each file of a pattern and each sheet of a list."""
    context = info.context or {}
    folder = Path(context.get("folder", "."))

    def files(file: File) -> list[File]:
        if file.held or context.get("release") or not is_pattern(file.written):
            return [file]
        names = [] if os.path.lexists(file.path) else matching(folder, file.written)
        return [File(name, folder / name) for name in names] or [file]

    def one(source: Source, file: File, sheet: str | None) -> Source:
        return source.model_copy(update={"file": file} | ({"sheet": sheet} if sheet else {}))

    return [
        one(s, file, name) for s in sources for file in files(s.file) for name in as_list(s.sheet)
    ]


Sources = Annotated[
    list[Source], BeforeValidator(as_list), Field(min_length=1), AfterValidator(_one_by_one)
]
"""A table: a path, a mapping, or a list of them to stack."""

Files = Annotated[list[File], BeforeValidator(as_list), Field(min_length=1)]

"""The types from which settings are built."""

from __future__ import annotations

import codecs
import re
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Annotated, Any, Literal, get_args, get_origin

from packaging.version import Version
from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationInfo,
    field_validator,
    model_validator,
)
from pydantic_core import core_schema

from relcore.inputs.files import locate
from relcore.inputs.spelling import squash

_NUMERIC = re.compile(r"[-+$]?(\.?\d[\d.,_ ]*(e[-+]?\d+|[kmh%])?|\.?nan|\.?inf)", re.IGNORECASE)


@dataclass(frozen=True)
class Was:
    """Marks a setting whose default changes what earlier releases did.

    With `model: Annotated[str, Was("old", before="0.2.0")] = "new"`, a parameter file that an
    earlier release stored in an edition is read as saying "old", so its rerun still agrees.
    """

    value: Any
    before: str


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
            field = cls.model_fields.get(key)
            return field is not None and (
                field.default is None or type(None) not in get_args(field.annotation)
            )

        return {key: item for key, item in value.items() if item is not None or not absent(key)}

    @model_validator(mode="before")
    @classmethod
    def _choices_in_any_case(cls, value: Any) -> Any:
        if not isinstance(value, dict):
            return value

        def spelt(key: str, item: Any) -> Any:
            if not isinstance(item, str) or key not in cls.model_fields or not squash(item):
                return item
            annotation = cls.model_fields[key].annotation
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
            for name, field in cls.model_fields.items()
            for mark in field.metadata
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

    @classmethod
    def __get_pydantic_core_schema__(cls, source: Any, handler: Any) -> core_schema.CoreSchema:
        def parse(value: Any, info: core_schema.ValidationInfo) -> File:
            if isinstance(value, File):
                return value
            if not isinstance(value, str | Path) or not str(value).strip():
                raise ValueError("Expected the path of a file.")
            written = getattr(value, "exact", "") or str(value)
            if inherited_from := getattr(value, "folder", ""):
                written = str(PurePosixPath(inherited_from, written.replace("\\", "/")))
            return cls(written, locate(Path((info.context or {}).get("folder", ".")), written))

        def dump(file: File, info: core_schema.SerializationInfo) -> str:
            rename = (info.context or {}).get("file")
            return rename(file) if rename else file.written

        return core_schema.with_info_plain_validator_function(
            parse,
            json_schema_input_schema=core_schema.str_schema(),
            serialization=core_schema.plain_serializer_function_ser_schema(dump, info_arg=True),
        )


def as_list(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


class Source(Section):
    """One file or sheet of a table, with what is needed to take an export as it is."""

    file: File
    """A CSV, TSV, XLSX, XLS or ODS file, relative to the parameter file."""
    sheet: str | None = None
    """The sheet's name, where the workbook has several."""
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

    @model_validator(mode="before")
    @classmethod
    def _from_path(cls, value: Any) -> Any:
        # Where a setting takes a number or a table, a bad number must not pass for a path.
        if isinstance(value, str) and _NUMERIC.fullmatch(value):
            raise ValueError("This is a number, not a table. Give the path of a file.")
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


Sources = Annotated[list[Source], BeforeValidator(as_list), Field(min_length=1)]
"""A table: a path, a mapping, or a list of them to stack."""

Files = Annotated[list[File], BeforeValidator(as_list), Field(min_length=1)]

"""The `report` section: who issues the report, and what they add to it."""

import json
import re
from typing import Annotated, Any, Literal, Self

from pydantic import (
    BeforeValidator,
    Field,
    JsonValue,
    TypeAdapter,
    ValidationInfo,
    field_validator,
    model_validator,
)

from relcore.errors import InputError, Problem
from relcore.inputs.fields import File, Section, as_list
from relcore.inputs.files import Unreadable, as_utf8
from relcore.inputs.spelling import did_you_mean, listing, quote
from relcore.methods import METHODS
from relcore.parameter_file.yaml_text import natural

BUILT_IN_CHAPTERS = ("summary", *METHODS, "changes", "scenarios", "audit")
# A chapter's name becomes a file's: these are the book's own pages, and Windows' devices.
_TAKEN = re.compile(r"index|genindex|search|con|prn|aux|nul|com\d|lpt\d")
_TEXT_VARIABLE = re.compile(r"""^(\w+) *(?::[^=\n]*\bstr\b|= *[\[(]?\s*[rfu]?["'])""", re.MULTILINE)


def image_format(data: bytes) -> Literal["png", "jpg", "svg"]:
    if data.startswith(b"\x89PNG"):
        return "png"
    if data.startswith(b"\xff\xd8"):
        return "jpg"
    if b"<svg" in data[:10_000]:
        return "svg"
    raise Unreadable("This is not a PNG, JPEG or SVG image.", "Save it as one of those.")


def text_parameters(notebook: File) -> list[str]:
    """The variables that the cell tagged `parameters` declares as text, or as a list of texts."""
    text = as_utf8(notebook.read())[0].decode()
    try:
        cells = json.loads(text)["cells"]
        tagged = [
            "".join(c["source"]) for c in cells if "parameters" in c["metadata"].get("tags", ())
        ]
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        cells = re.split(r"^# ?%%", text, flags=re.MULTILINE)
        tagged = [cell for cell in cells if re.match(r".*tags ?=.*parameters", cell)]
    return _TEXT_VARIABLE.findall("\n".join(tagged))


class LoggedAssumption(Section):
    """One entry in the analyst's log of assumptions."""

    text: str
    """The assumption."""
    owner: str = ""
    """Who answers for it."""

    @model_validator(mode="before")
    @classmethod
    def _from_text(cls, value: Any) -> Any:
        return {"text": value} if isinstance(value, str) else value


class OwnChapter(Section):
    """A notebook that adds a chapter, or replaces a built-in one."""

    notebook: File
    """An .ipynb file, or a .py file in percent format."""
    title: str = ""
    """Its title, where the notebook has no heading of its own."""
    parameters: Annotated[dict[str, JsonValue], BeforeValidator(natural)] = {}
    """Values for the variables in its cell tagged `parameters`. One whose default there is text
    stays as typed."""
    files: dict[str, File] = {}
    """Variable: a file that it reads. The file is copied into the edition, and its path passed."""

    @model_validator(mode="before")
    @classmethod
    def _as_written(cls, value: Any, info: ValidationInfo) -> Any:
        if isinstance(value, str):
            return {"notebook": value}
        given = value.get("parameters") if isinstance(value, dict) else None
        if not isinstance(given, dict) or (info.context or {}).get("release"):
            return value
        try:
            notebook = TypeAdapter(File).validate_python(value["notebook"], context=info.context)
            texts = text_parameters(notebook)
        except (KeyError, ValueError, Unreadable):
            return value  # The notebook's own check says what is wrong.
        kept = {name: natural(item, as_text=True) for name, item in given.items() if name in texts}
        return value | {"parameters": given | kept}

    @field_validator("notebook")
    @classmethod
    def _is_notebook(cls, file: File) -> File:
        if file.path.suffix.lower() not in (".ipynb", ".py"):
            raise ValueError("This is not a notebook. Name an .ipynb or a .py file.")
        return file

    @model_validator(mode="after")
    def _variables(self) -> Self:
        for name in (*self.parameters, *self.files):
            if not name.isidentifier():
                raise ValueError(f"{quote(name)} cannot be a Python variable. Rename it.")
            if name in self.parameters and name in self.files:
                raise ValueError(f"{quote(name)} is both a parameter and a file. Keep one.")
        return self


class ReportSettings(Section):
    """The report's cover, marking, commentary and own chapters."""

    organisation: str = ""
    """The issuing organisation."""
    logo: File | None = None
    """A PNG, JPEG or SVG image for the cover and the sidebar."""
    prepared_by: str = ""
    """Who prepared the report."""
    reviewed_by: str = ""
    """Who reviewed it."""
    marking: str = Field("", max_length=200)
    """A handling marking for every page, PDF page and sheet."""
    paper: Literal["a4", "letter"] = "a4"
    """The PDF's paper size."""
    sources: Annotated[list[str], BeforeValidator(as_list)] = []
    """Credits for the data, shown on the summary page."""
    commentary: dict[str, str] = {}
    """Chapter: commentary in Markdown."""
    commentary_files: dict[str, File] = {}
    """Chapter: a Markdown file of commentary."""
    assumptions: list[LoggedAssumption] = []
    """The log of assumptions, shown in the audit chapter."""
    chapters: dict[str, OwnChapter] = {}
    """Name: a notebook of your own. A built-in chapter's name replaces its template."""
    time_limit: float = Field(3600, gt=0)
    """The seconds that one chapter may take."""

    def logo_format(self) -> Literal["png", "jpg", "svg"]:
        """What the logo's bytes are, whatever its name says."""
        assert self.logo is not None
        try:
            return image_format(self.logo.read())
        except Unreadable as fault:
            raise InputError([Problem(self.logo.written, fault.message, fault.remedy)]) from None

    @field_validator("chapters")
    @classmethod
    def _safe_names(cls, chapters: dict[str, OwnChapter]) -> dict[str, OwnChapter]:
        for name in chapters:
            if not re.fullmatch(r"[a-z0-9][a-z0-9_-]{0,49}", name):
                raise ValueError(
                    f"{quote(name)} cannot name a chapter's file. Use up to 50 lower-case letters, "
                    "digits, hyphens and underscores, and put the wording in `title`."
                )
            if _TAKEN.fullmatch(name):
                raise ValueError(f"The name {quote(name)} is taken. Choose another.")
        return chapters

    @model_validator(mode="after")
    def _commentary_has_a_chapter(self) -> Self:
        known = list(dict.fromkeys((*BUILT_IN_CHAPTERS, *self.chapters)))
        for name in (*self.commentary, *self.commentary_files):
            if name not in known:
                raise ValueError(
                    f"There is commentary for {quote(name)}, which is not a chapter. "
                    f"{did_you_mean(name, known)}The chapters are {listing(known, most=30)}."
                )
        return self

"""The audit chapter's content: every input, assumption, caution and version behind an edition."""

from __future__ import annotations

import re
from dataclasses import dataclass
from urllib.parse import quote

from relcore.display import numbers as n
from relcore.display.runs import Part, link
from relcore.editions import software
from relcore.editions.comparison.setting_changes import as_written, settings_of
from relcore.editions.edition import Edition
from relcore.editions.input_files import PARAMETER_FILE, PREVIOUS, named_files
from relcore.editions.manifest import MANIFEST, REQUIREMENTS, sha256
from relcore.editions.text_tables import clipped, table_of
from relcore.methods import METHODS
from relcore.report.chapters.cautions import all_cautions
from relcore.results import LeftOut, ResultTable

__all__ = [
    "REBUILD",
    "VERIFY",
    "account",
    "assumptions_heading",
    "by_chapter",
    "cautions",
    "cautions_heading",
    "hashed",
    "input_anchor",
    "inputs_heading",
    "inputs_of",
    "inputs_table",
    "logged_assumptions",
    "method_assumptions",
    "other_files",
    "other_versions",
    "own_chapters",
    "previous_files",
    "previous_origin",
    "reasons",
    "settings_table",
    "versions_table",
]

VERIFY = "relcore verify EDITION --rerun"
REBUILD = "relcore build EDITION/inputs/assessment.yml --out rebuilt"

_NUMERICAL = ("numpy", "scipy", "pandas", "statsmodels")


@dataclass(frozen=True)
class Input:
    """One file as one setting reads it, over all the sheets that it reads."""

    key: str
    file: str
    sha256: str
    how_read: list[str]
    rows_read: int
    left_out: list[LeftOut]

    @property
    def rows_left_out(self) -> int:
        return sum(left.rows for left in self.left_out)

    @property
    def rows_used(self) -> int:
        return self.rows_read - self.rows_left_out


def input_anchor(key: str) -> str:
    """Where audit.html describes the input with this dotted key."""
    return "input-" + re.sub(r"[^a-z0-9]+", "-", key.lower())


def inputs_of(edition: Edition) -> list[Input]:
    """Each is counted once, under the first method that reads it."""
    found: dict[tuple[str, str], Input] = {}
    for result in edition.results.values():
        for place in dict.fromkeys((record.key, record.file) for record in result.inputs):
            records = [r for r in result.inputs if (r.key, r.file) == place]
            how_read = list(dict.fromkeys(record.how_read for record in records))
            if first := found.get(place):
                known, said = _clauses(first.how_read[: len(how_read)]), _clauses(how_read)
                if said != known:
                    more = "; ".join(c for c in said if c not in known) or "every column is used"
                    first.how_read.append(f"but for “{METHODS[result.method]}”, {more}")
                continue
            left_out = [r for r in result.rows_left_out if (r.key, r.file) == place]
            rows = sum(record.rows_read for record in records)
            found[place] = Input(*place, records[0].sha256, how_read, rows, left_out)
    return list(found.values())


def _clauses(how_read: list[str]) -> list[str]:
    return list(dict.fromkeys(part for how in how_read for part in how.rstrip(".").split("; ")))


def by_chapter(inputs: list[Input]) -> dict[str, dict[str, list[Input]]]:
    """By the title of the method's chapter, and then by key."""
    grouped: dict[str, dict[str, list[Input]]] = {}
    for one in inputs:
        grouped.setdefault(METHODS[one.key.partition(".")[0]], {}).setdefault(one.key, []).append(
            one
        )
    return grouped


def inputs_heading(inputs: list[Input]) -> str:
    read, used = sum(i.rows_read for i in inputs), sum(i.rows_used for i in inputs)
    files = n.count(len({i.file for i in inputs}), "file")
    if not read:
        return f"Inputs: {files}"
    fate = "none left out" if used == read else f"{used:,} used"
    return f"Inputs: {n.count(read, 'row')} read from {files}, {fate}"


def inputs_table(inputs: list[Input]) -> ResultTable:
    rows: list[list[object]] = [
        [i.key, i.file.rpartition("/")[2], i.rows_read, i.rows_used, i.rows_left_out]
        for i in inputs
        if i.rows_read
    ]
    title = "The rows of each table. Every file is described below, with a link to its copy."
    return table_of(title, ["Setting", "File", "Rows read", "Used", "Left out"], rows)


def _copy(name: str) -> Part:
    return link(f"inputs/{name}", quote(f"inputs/{name}"))


def hashed(digest: str) -> list[Part]:
    return ["SHA-256 ", {"text": digest, "code": True}]


def account(one: Input) -> list[Part]:
    """The file's copy, how it was read, and what became of its rows."""
    how = "; ".join(how.rstrip(".") for how in one.how_read if how)
    used = f"{one.rows_used:,} used" if one.left_out else "none left out"
    rows = f" {n.count(one.rows_read, 'row')} read, {used}." if one.rows_read else ""
    return [_copy(one.file), f": {how}.{rows}" if how else f".{rows}"]


def reasons(one: Input) -> list[str]:
    return [
        f"{n.count(left.rows, 'row')} left out{_at(left)}: {left.reason.rstrip('.')}."
        for left in one.left_out
    ]


def _at(left: LeftOut) -> str:
    return f" ({'row' if left.rows == 1 else 'rows'} {left.lines})" if left.lines else ""


def other_files(edition: Edition, inputs: list[Input]) -> list[list[Part]]:
    """The settings, and files that no method's own result read, such as a logo or a scenario's."""
    purposes = {PARAMETER_FILE: "the settings"}
    for key, file in named_files(edition.assessment):
        if all(file.written != one.file for one in inputs):
            purposes.setdefault(file.written, key)
    return _listed(edition, purposes)


def previous_files(edition: Edition) -> list[list[Part]]:
    purposes = {f"{PREVIOUS}/{PARAMETER_FILE}": "its settings"}
    for key, file in named_files(edition.previous.assessment) if edition.previous else ():
        purposes.setdefault(f"{PREVIOUS}/{file.written}", key)
    return _listed(edition, purposes)


def _listed(edition: Edition, purposes: dict[str, str]) -> list[list[Part]]:
    return [
        [_copy(name), f" ({purpose}), ", *hashed(sha256(edition.folder / "inputs" / name))]
        for name, purpose in purposes.items()
    ]


def previous_origin(edition: Edition) -> list[Part]:
    if not edition.previous:
        return []
    period, manifest = edition.previous.assessment.period, edition.previous.manifest
    if manifest is None:
        return [f"The figures for {period} were recomputed from these files by this edition."]
    source = "draft" if manifest.draft else "edition"
    return [
        f"The figures for {period} are copies of those in the {source} whose digest is ",
        {"text": manifest.digest, "code": True},
        ". It matched ",
        link("its manifest", f"inputs/{PREVIOUS}/{MANIFEST}"),
        " when they were copied.",
    ]


def assumptions_heading(edition: Edition) -> str:
    made = [a.stated for result in edition.results.values() for a in result.assumptions]
    stated = sum(made) + len(edition.assessment.report.assumptions)
    return f"Assumptions: {stated or 'none'} stated, {made.count(False) or 'none'} by default"


def logged_assumptions(edition: Edition) -> ResultTable:
    rows = [[a.text, a.owner or "Not named"] for a in edition.assessment.report.assumptions]
    return table_of("The analyst's log of assumptions.", ["Assumption", "Owner"], rows)


def method_assumptions(edition: Edition) -> list[ResultTable]:
    return [
        table_of(
            f"{METHODS[method]}: what is taken as given.",
            ["Assumption", "Origin", "Setting"],
            [[a.text, "Stated" if a.stated else "Default", a.key] for a in result.assumptions],
        )
        for method, result in edition.results.items()
        if result.assumptions
    ]


def settings_table(edition: Edition) -> ResultTable:
    """Less the presentation, and plain files, which have their own section."""
    files = {(key, file.path.name) for key, file in named_files(edition.assessment)}
    rows = [
        [key, clipped(as_written(setting.value)), "Stated" if setting.stated else "Default"]
        for key, setting in settings_of(edition.assessment).items()
        if key.partition(".")[0] not in ("report", "format", PREVIOUS, "supersedes")
        and (key, as_written(setting.value)) not in files
    ]
    return table_of("Every setting, as it was used.", ["Setting", "Value", "Origin"], rows)


def cautions(edition: Edition) -> ResultTable:
    rows = [
        [raised.caution.text, "Serious" if raised.caution.serious else "Minor", raised.source]
        for raised in all_cautions(edition)
    ]
    title = "Every caution. A serious one could change a decision."
    return table_of(title, ["Caution", "Weight", "From"], rows)


def cautions_heading(table: ResultTable) -> str:
    number, serious = len(table.frame), int((table.frame["Weight"] == "Serious").sum())
    if not number:
        return "Cautions: none was raised"
    return f"Cautions: {number:,} raised, {serious or 'none'} serious"


def versions_table(edition: Edition) -> ResultTable:
    versions = _versions(edition)
    manifest = edition.manifest
    rows = [["relcore", versions["relcore"]], ["Python", versions["python"]]]
    rows += [[name, versions[name]] for name in _NUMERICAL if name in versions]
    rows.append(["Kind of machine", manifest.machine if manifest else software.machine()])
    rows.append(["Seed of every simulation", str(edition.assessment.seed)])
    return table_of("The software that computed the figures.", ["What", "Version"], rows)


def other_versions(edition: Edition) -> list[Part]:
    listed = ("relcore", "python", *_NUMERICAL)
    others = [f"{name} {v}" for name, v in _versions(edition).items() if name not in listed]
    code = edition.manifest.code if edition.manifest else software.code_digest()
    return [
        link(software.SOURCE, software.SOURCE),
        ", which holds relcore's code and templates, has ",
        *hashed(code),
        ". ",
        link(REQUIREMENTS, REQUIREMENTS),
        f" reinstalls the libraries above and these: {', '.join(others)}.",
    ]


def _versions(edition: Edition) -> dict[str, str]:
    # A notebook that is run again later must still show what made the edition.
    return edition.manifest.versions if edition.manifest else software.versions()


def own_chapters(edition: Edition) -> str:
    names = [f"'{name}'" for name in edition.assessment.report.chapters]
    if not names:
        return ""
    return (
        f"The analyst supplied the code of {'the chapter' if len(names) == 1 else 'the chapters'}"
        f" {n.listing(names, most=len(names))}. Building the report runs that code, so read it"
        " first. Verification never runs it, and so does not check what it shows."
    )

"""The wrong results of earlier releases. No other change may move a stored edition's figures."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from packaging.version import InvalidVersion, Version

from relcore.results import Result


@dataclass(frozen=True)
class Rerun:
    """One stored result, and what this release makes of the same inputs."""

    settings: Any
    """The method's own section."""
    stored: Result
    fresh: Result | None
    """None if this release refuses the inputs."""


@dataclass(frozen=True)
class Correction:
    release: str
    """The first that has it right."""
    method: str
    """Empty for the reader, which serves every method."""
    wrong: str
    applies: Callable[[Rerun], bool]


def _read_otherwise(rerun: Rerun) -> bool:
    if rerun.fresh is None:
        return True
    was, now = (
        [(r.key, r.how_read, r.rows_read) for r in result.inputs]
        + [(r.key, r.rows) for r in result.rows_left_out]
        for result in (rerun.stored, rerun.fresh)
    )
    return was != now


def _reports(key: str) -> Callable[[Rerun], bool]:
    """Whether this release's summary says that the corrected rule came into play."""
    return lambda rerun: bool(rerun.fresh and rerun.fresh.summary.get(key))


def _tree_read_otherwise(rerun: Rerun) -> bool:
    refused = rerun.fresh is None and bool(rerun.settings.fault_tree)
    return refused or _reports("histogram_bins")(rerun)


def _test_read_by_header(rerun: Rerun) -> bool:
    """The growth reader names one of these settings whenever it acts on a header's word."""
    notes = ("`running_totals` settles it.", "`hours_between` settles it.")
    return rerun.fresh is not None and any(w.text.endswith(notes) for w in rerun.fresh.warnings)


def _mixes_levels(rerun: Rerun) -> bool:
    effects = rerun.fresh.tables.get("effects") if rerun.fresh else None
    return effects is not None and bool(effects.frame["level"].notna().any())


def _never_failed(rerun: Rerun) -> bool:
    return rerun.fresh is not None and bool(
        (rerun.fresh.tables["products"].frame["failed"] == 0).any()
    )


def _crossing_moved(rerun: Rerun) -> bool:
    headlines = rerun.fresh.headlines if rerun.fresh else ()
    return any("earliest well known" in headline.label for headline in headlines)


CORRECTIONS = (
    Correction(
        "0.2.0",
        "",
        "Some tables were misread in silence: a multiplier inside a header's word, a running"
        " total that pauses, a censoring flag, an end-of-test row, ditto marks, day numbers in a"
        " 1904 workbook, and a formula that was never calculated."
        " Each is now read rightly or refused.",
        _read_otherwise,
    ),
    Correction(
        "0.2.0",
        "uncertainty",
        "Cutting a probability's samples at 1 lowered its stated mean. The mean is now kept.",
        _reports("means_kept"),
    ),
    Correction(
        "0.2.0",
        "uncertainty",
        "Blocks that share one rate were each updated by their own record alone, which misstated"
        " the risk. Their records are now added up.",
        _reports("records_shared"),
    ),
    Correction(
        "0.2.0",
        "uncertainty",
        "In Open-PSA files, a common-cause group could be lost, an unknown unit was taken as"
        " hours, and a histogram of values was read as weights. Each is now read rightly or"
        " refused.",
        _tree_read_otherwise,
    ),
    Correction(
        "0.2.0",
        "growth",
        "A test's running total of failures was read as each interval's own, and hours between"
        " failures as cumulative hours, although the header said otherwise. The header now counts.",
        _test_read_by_header,
    ),
    Correction(
        "0.2.0",
        "storage",
        "A mix of a category's levels averaged logits, not probabilities, which overstated"
        " reliability and service life; and a separation warning could name the wrong levels.",
        _mixes_levels,
    ),
    Correction(
        "0.2.0",
        "storage",
        "Tests that all passed were given a constant failure rate, and so a tight forecast far past"
        " the ages tested and a verdict that they could not support.",
        _never_failed,
    ),
    Correction(
        "0.2.0",
        "storage",
        "A product whose crossing age was hardly known could take the crossing headline.",
        _crossing_moved,
    ),
)


def corrections_since(release: str, method: str, rerun: Rerun) -> list[Correction]:
    """Those made after `release` that bear on this result."""
    try:
        made_by = Version(release)
    except InvalidVersion:
        return []
    return [
        correction
        for correction in CORRECTIONS
        if made_by < Version(correction.release)
        and correction.method in ("", method)
        and correction.applies(rerun)
    ]


def as_markdown() -> str:
    """The table that the manual shows."""
    rows = [f"| {c.release} | {c.method or 'any'} | {c.wrong} |\n" for c in CORRECTIONS]
    return "| Corrected in | Method | What was wrong |\n|---|---|---|\n" + "".join(rows)

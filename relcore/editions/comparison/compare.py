"""What changed between two editions, and why."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from relcore.editions import software
from relcore.editions.comparison.comparability import comparison_cautions
from relcore.editions.comparison.method_change import method_change, read_change
from relcore.editions.comparison.moves import Move, all_moves
from relcore.editions.comparison.row_changes import TableChange
from relcore.editions.comparison.setting_changes import SettingChange, setting_changes
from relcore.editions.edition import Assessed
from relcore.editions.manifest import shown
from relcore.parameter_file.settings import Assessment
from relcore.result_files import has_result, plain
from relcore.results import Caution, Explanation, Result

__all__ = ["compare"]

FORMAT = 1


@dataclass(frozen=True, kw_only=True)
class Comparison:
    old: Assessment
    new: Assessment
    moves: list[Move]
    """Every headline of either edition."""
    explanations: dict[str, Explanation]
    """For each method that both editions have."""
    settings: list[SettingChange]
    tables: list[TableChange]
    other_files: list[str]
    """The keys of changed inputs that are not tables, such as a fault tree."""
    software: str
    """How the software differs; empty if it does not."""
    cautions: list[Caution]

    @property
    def warnings(self) -> list[str]:
        return [shown(caution.text) for caution in self.cautions]

    def explained(self, method: str) -> Move | None:
        """The move that a method's causes add up to."""
        explanation = self.explanations[method]
        wanted = (method, explanation.headline) if explanation.causes else None
        return next((m for m in self.moves if (m.method, m.latest.key) == wanted), None)

    def as_json(self) -> dict[str, Any]:
        """Strict JSON, with each explained headline at the top under its own key."""
        explained = {
            move.latest.key: {**move.values(), "causes": explanation.causes}
            for method, explanation in self.explanations.items()
            if (move := self.explained(method))
        }
        editions = {
            side: {"program": a.program, "period": a.period, "date": a.date}
            for side, a in (("old", self.old), ("new", self.new))
        }
        headlines = [
            {"method": m.method, "key": m.latest.key, "label": m.latest.label}
            | {"unit": m.latest.unit, **m.values()}
            for m in self.moves
        ]
        settings = [
            {"key": c.key, "old": c.old and c.old.value, "new": c.new and c.new.value}
            for c in self.settings
        ]
        return plain(
            {
                "format": FORMAT,
                "editions": editions,
                **explained,
                "headlines": headlines,
                "explanations": {m: _explanation(e) for m, e in self.explanations.items()},
                "settings": settings,
                "tables": [asdict(table) for table in self.tables],
                "other_files": self.other_files,
                "software": self.software or None,
                "warnings": [caution.text for caution in self.cautions],
            }
        )


def _explanation(explanation: Explanation) -> dict[str, Any]:
    tables = {
        key: {"title": table.title, "rows": table.frame.to_dict("records")}
        for key, table in explanation.tables.items()
    }
    return {"finding": explanation.finding, "tables": tables}


def compare(old: Assessed, new: Assessed, *, stored: Path | None = None) -> Comparison:
    """Compare settings, tables and results, and have each method explain its own change.

    `stored` is a folder in which some of that work may be found done, as <method>/.
    """
    before, after = old.assessment, new.assessment
    shared = [method for method in after.methods if method in before.methods]
    changes = {
        method: read_change(stored / method)
        if stored and has_result(stored / method)
        else method_change(old, new, method)
        for method in shared
    }
    explanations = {method: change.explanation for method, change in changes.items()}
    tables = [table for change in changes.values() for table in change.tables]
    cautions = comparison_cautions(before, after)
    cautions += [caution for e in explanations.values() for caution in e.warnings]
    other_files = [
        key
        for method in shared
        for key in _changed_inputs(old.results[method], new.results[method])
        if all(key != table.key for table in tables)
    ]
    return Comparison(
        old=before,
        new=after,
        moves=all_moves(old.results, new.results),
        explanations=explanations,
        settings=setting_changes(before, after),
        tables=tables,
        other_files=other_files,
        software=_software_change(old, new),
        cautions=list(dict.fromkeys(cautions)),
    )


def _changed_inputs(old: Result, new: Result) -> list[str]:
    before, after = ({(i.key, i.sha256) for i in result.inputs} for result in (old, new))
    return sorted({key for key, _ in before ^ after})


def _software_change(old: Assessed, new: Assessed) -> str:
    if old.manifest is None:
        return ""
    now = new.manifest.software if new.manifest else software.software_digest()
    return "" if old.manifest.software == now else old.manifest.software_differences(new.manifest)

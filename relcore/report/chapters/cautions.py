"""Every caution of an edition in one list, so that the summary and the audit count alike."""

from __future__ import annotations

from dataclasses import dataclass

from relcore.editions.comparison.comparability import comparison_cautions
from relcore.editions.edition import Edition
from relcore.methods import METHODS
from relcore.parameter_file.check import setting_warnings
from relcore.results import Caution


@dataclass(frozen=True)
class Raised:
    caution: Caution
    source: str
    page: str


def all_cautions(edition: Edition) -> list[Raised]:
    """Those on the inputs lead. A scenario's are listed only where it adds to the main ones."""
    found = [Raised(c, "The settings", "audit") for c in setting_warnings(edition.assessment)]
    if edition.previous:
        about = comparison_cautions(edition.previous.assessment, edition.assessment)
        about += [caution for change in edition.changes.values() for caution in change.warnings]
        found += [Raised(caution, "What changed", "changes") for caution in about]
    for method, result in edition.results.items():
        found += [Raised(caution, METHODS[method], method) for caution in result.warnings]
    for name, results in edition.scenarios.items():
        added = [caution for result in results.values() for caution in result.warnings]
        found += [Raised(caution, f"Scenario: {name}", "scenarios") for caution in added]
    first: dict[Caution, Raised] = {}
    for raised in found:
        first.setdefault(raised.caution, raised)
    return sorted(first.values(), key=lambda raised: not raised.caution.serious)

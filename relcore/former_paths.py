"""Import paths that templates exported by earlier releases use, and where each now leads."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "relcore.editions.audit": "relcore.report.chapters.audit",
    "relcore.editions.changes_figure": "relcore.editions.comparison.figure",
    "relcore.editions.changes_findings": "relcore.editions.comparison.findings",
    "relcore.editions.changes_inputs": "relcore.editions.comparison.inputs",
    "relcore.editions.compare": "relcore.editions.comparison.compare",
    "relcore.report.scenarios": "relcore.report.chapters.scenarios",
    "relcore.report.summary": "relcore.report.chapters.summary",
    "relcore.storage.chapter_tables": "relcore.storage.views",
    "relcore.storage.study": "relcore.storage.maths.study",
    "relcore.storage.verdicts": "relcore.storage.findings.checks",
}


class FormerPaths:
    """A finder and loader, so that a moved module is imported only when its old path is."""

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])

"""The process in which a cluster's worker fills in one edition."""

import json
import signal
import sys
from pathlib import Path
from typing import Any

from relcore.editions.edition import Edition
from relcore.editions.software import software_digest
from relcore.errors import AnalysisError, RelcoreError
from relcore.report.build import Options, assemble_here
from relcore.report.running.processes import one_thread_each
from relcore.report.running.stopping import die_with_parent, exit_on_sigterm


def main(folder: str, reply_file: str, software: str, draft: str, worker: str) -> None:
    exit_on_sigterm()
    if sys.platform == "linux":
        die_with_parent(int(worker), signal.SIGTERM)
    one_thread_each()
    options = Options(Path(folder).parent, cache=False, draft=draft == "1")
    reply: dict[str, Any]
    try:
        if software_digest() != software:
            raise AnalysisError("A worker's software changed after it started. Restart it.")
        assessment = Edition(folder).assessment
        reply = {"warnings": assemble_here(assessment, Path(folder), options, lambda text: None)}
    except (RelcoreError, OSError) as error:
        reply = {"error": str(error), "status": getattr(error, "exit_status", 1)}
    Path(reply_file).write_text(json.dumps(reply), encoding="utf-8")


if __name__ == "__main__":
    main(*sys.argv[1:])

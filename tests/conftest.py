import os
import shutil
from pathlib import Path

import pytest
from filelock import FileLock

from relcore.report.running.processes import one_thread_each
from tests import awkward
from tests.commands import ROOT, build, relcore

one_thread_each()


@pytest.fixture(scope="session")
def built_once(tmp_path_factory):
    """Build an edition once, however many processes run the tests."""
    base = tmp_path_factory.getbasetemp()
    shared = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base

    def once(name, write_assessment):
        folder, record = shared / name, shared / f"{name}.edition"
        with FileLock(shared / f"{name}.lock"):
            if not record.exists():
                shutil.rmtree(folder, ignore_errors=True)
                folder.mkdir()
                record.write_text(str(build(write_assessment(folder), folder / "reports")))
        return Path(record.read_text())

    return once


@pytest.fixture(scope="session")
def starter_edition(built_once):
    return built_once("starter", lambda folder: relcore("init", folder).stdout.strip())


@pytest.fixture(scope="session")
def example_edition(built_once):
    return built_once("example", lambda folder: ROOT / "parameters/example.yml")


@pytest.fixture(scope="session")
def awkward_edition(built_once):
    return built_once("awkward", awkward.write)

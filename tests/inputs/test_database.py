"""Tables from SQLite, and from a PostgreSQL server that the test starts on loopback."""

import os
import shutil
import socket
import sqlite3
import subprocess
import tempfile
from contextlib import closing
from pathlib import Path

import pytest
import sqlalchemy

import relcore
from relcore.inputs import limits
from relcore.parameter_file.check import check
from tests import commands

PASSWORD = "s3cret-word"
QUERY = "select part, hours, failures from usage order by part"
TABLE = [
    "create table usage (part text, hours numeric, failures integer)",
    "insert into usage values ('007', 1.125, 0), ('B', 2000, 3)",
]
PROGRAMS = max(Path("/usr/lib/postgresql").glob("*/bin"), default=None)


@pytest.fixture(scope="module")
def postgresql():
    if PROGRAMS is None:
        pytest.skip("PostgreSQL is not installed")
    user = "postgres" if os.geteuid() == 0 else None  # It refuses to run as root.
    with tempfile.TemporaryDirectory() as folder, socket.socket() as spare:
        spare.bind(("127.0.0.1", 0))
        port = spare.getsockname()[1]
        Path(folder, "password").write_text(PASSWORD)
        if user:
            shutil.chown(folder, user)

        def run(program, *arguments):
            command = [PROGRAMS / program, "-D", "data", *arguments]
            subprocess.run(command, cwd=folder, user=user, check=True, stdout=subprocess.DEVNULL)

        run("initdb", "--no-sync", "-U", "reader", "-A", "password", "--pwfile", "password")
        spare.close()
        run("pg_ctl", "-w", "-l", "log", "-o", f"-h 127.0.0.1 -p {port} -k ''", "start")
        try:
            url = f"postgresql+psycopg://reader:{PASSWORD}@127.0.0.1:{port}/postgres"
            with sqlalchemy.create_engine(url, poolclass=sqlalchemy.NullPool).begin() as connection:
                for statement in TABLE:
                    connection.exec_driver_sql(statement)
            yield url
        finally:
            run("pg_ctl", "-w", "-m", "immediate", "stop")


@pytest.fixture
def sqlite(tmp_path):
    with closing(sqlite3.connect(tmp_path / f"{PASSWORD}.db")) as connection:
        connection.executescript(";".join(TABLE))
    return f"sqlite:///{tmp_path / PASSWORD}.db"


@pytest.fixture(params=["sqlite", "postgresql"])
def url(request, monkeypatch):
    monkeypatch.setenv("MAINTENANCE", request.getfixturevalue(request.param))
    return os.environ["MAINTENANCE"]


def assessment(folder, query=QUERY):
    (folder / "parts.csv").write_text("part,mtbf_estimate\n007,100\nB,500\n")
    (folder / "a.yml").write_text(
        "program: P\nperiod: 2026-Q4\ncomponents:\n  parts: parts.csv\n"
        f"  usage: {{database: MAINTENANCE, query: {query!r}}}\n"
    )
    return relcore.read_assessment(folder / "a.yml")


def refusal(folder, query=QUERY):
    with pytest.raises(relcore.InputError) as caught:
        check(assessment(folder, query))
    assert PASSWORD not in str(caught.value) and "127.0.0.1" not in str(caught.value)
    return str(caught.value)


def test_rows_come_as_they_are_stored(url, tmp_path):
    parts = relcore.components.assess(assessment(tmp_path)).tables["parts"].frame.set_index("part")
    assert parts.loc[["007", "B"], ["hours", "failures"]].to_numpy().tolist() == [
        [1.125, 0],
        [2000, 3],
    ]


@pytest.mark.parametrize(
    "query", ["delete from usage returning *", "drop table usage", "delete from usage; commit"]
)
def test_a_query_changes_nothing(url, tmp_path, query):
    assert "components.usage" in refusal(tmp_path, query)
    assert check(assessment(tmp_path)) == ()


def test_a_result_past_the_limit(url, tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "ROWS", 1)
    assert "over the limit of 1 rows" in refusal(tmp_path)


def test_a_lost_connection_and_a_wrong_password(postgresql, tmp_path, monkeypatch):
    monkeypatch.setenv("MAINTENANCE", postgresql)
    assert "connection was lost" in refusal(
        tmp_path, "select pg_terminate_backend(pg_backend_pid())"
    )
    monkeypatch.setenv("MAINTENANCE", postgresql.replace(PASSWORD, PASSWORD + "x"))
    assert "no connection" in refusal(tmp_path)
    monkeypatch.delenv("MAINTENANCE")
    assert "MAINTENANCE is not set" in refusal(tmp_path)


def test_an_edition_holds_the_rows_and_not_the_url(sqlite, tmp_path, monkeypatch):
    monkeypatch.setenv("MAINTENANCE", sqlite)
    edition = relcore.build(assessment(tmp_path), out=tmp_path / "reports")
    (tmp_path / f"{PASSWORD}.db").unlink()
    monkeypatch.delenv("MAINTENANCE")
    assert "007,1.1250,0" in (edition / "inputs/components/usage.csv").read_text()
    assert not [
        p for p in tmp_path.rglob("*") if p.is_file() and PASSWORD.encode() in p.read_bytes()
    ]
    assert commands.relcore("verify", edition, "--rerun").returncode == 0

"""A table that a query takes from a database. The URL stays in the environment."""

from __future__ import annotations

import os
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from relcore.inputs.files import Unreadable
from relcore.inputs.formats.records import as_csv

_CONNECT_SECONDS = 30
_COMMITS = re.compile(r"(^|;)\s*(commit|end)\b", re.IGNORECASE)
_NOT_CODE = re.compile(r"'[^']*'|\"[^\"]*\"|--[^\n]*|/\*.*?\*/", re.DOTALL)


@dataclass
class Query:
    """Gives its rows as CSV. It runs once, so that all of one command sees the same rows."""

    variable: str
    sql: str
    _outcome: bytes | Unreadable | None = field(default=None, repr=False)

    def __call__(self) -> bytes:
        if self._outcome is None:
            try:
                self._outcome = self._run()
            except Unreadable as fault:
                # A new one, so that no traceback leads back to the driver's own words.
                self._outcome = Unreadable(fault.message, fault.remedy)
        if isinstance(self._outcome, Unreadable):
            raise self._outcome
        return self._outcome

    def _run(self) -> bytes:
        if _COMMITS.search(_NOT_CODE.sub(" ", self.sql)):
            raise Unreadable("The query would commit its transaction.", "Give one SELECT.")
        engine = self._engine()
        try:
            connection = engine.connect()
        except Exception as error:  # Each driver has errors of its own.
            raise Unreadable(
                f"There is no connection ({_reason(error, engine.url)}).",
                f"Check the URL in {self.variable}, and that the database is running.",
            ) from None
        try:
            return _fetch(connection, self.sql)
        except Unreadable:
            raise
        except Exception as error:
            if getattr(error, "connection_invalidated", False):
                message = "The connection was lost before the last row came, so none was used."
                raise Unreadable(message, "Try again.") from None
            message = f"The query failed ({_reason(error, engine.url)})."
            raise Unreadable(message, "Correct `query`. It may only read.") from None
        finally:
            # Dropping the connection rolls back too, and cannot fail if it is already lost.
            connection.invalidate()
            connection.close()

    def _engine(self) -> Any:
        if not (written := os.environ.get(self.variable, "").strip()):
            message = f"The environment variable {self.variable} is not set."
            raise Unreadable(message, "Set it to the database's SQLAlchemy URL.")
        try:
            import sqlalchemy
        except ModuleNotFoundError:
            remedy = "In relcore's folder, run: pip install '.[database]'"
            raise Unreadable("Reading a database needs SQLAlchemy.", remedy) from None
        try:
            url = sqlalchemy.make_url(written)
            if url.drivername in ("postgresql", "postgres") and not _installed("psycopg2"):
                url = url.set(drivername="postgresql+psycopg")
            if "psycopg" in url.get_driver_name() and "connect_timeout" not in url.query:
                url = url.update_query_dict({"connect_timeout": str(_CONNECT_SECONDS)})
            engine = sqlalchemy.create_engine(url, poolclass=sqlalchemy.NullPool)
        except ImportError as error:
            message = f"The database's driver, '{error.name}', is not installed."
            raise Unreadable(message, "Install it beside relcore.") from None
        except Exception:
            message = f"{self.variable} does not hold a URL that SQLAlchemy knows."
            raise Unreadable(message, "Write it as SQLAlchemy's manual shows.") from None
        # SQLite would make an empty database of a mistyped path.
        on_disk = engine.name == "sqlite" and url.database not in (None, "", ":memory:")
        if on_disk and "uri" not in url.query and not Path(str(url.database)).is_file():
            message = f"The SQLite file that {self.variable} names does not exist."
            raise Unreadable(message, "Check its path: an absolute one follows four slashes.")
        return engine


def _installed(driver: str) -> bool:
    from importlib.util import find_spec

    return find_spec(driver) is not None


def _fetch(connection: Any, sql: str) -> bytes:
    transaction = connection.begin()
    # Python's SQLite driver starts no transaction of its own for a DROP or a CREATE.
    read_only = {"sqlite": "PRAGMA query_only = ON", "postgresql": "SET TRANSACTION READ ONLY"}
    if statement := read_only.get(connection.dialect.name):
        connection.exec_driver_sql(statement)
    options = {"no_parameters": True, "stream_results": True, "max_row_buffer": 10_000}
    with connection.exec_driver_sql(sql, execution_options=options) as result:
        if not result.returns_rows:
            raise Unreadable("The query gives no table.", "Give one SELECT.")
        data = as_csv(result.keys(), result)
    transaction.rollback()
    return data


def _reason(error: Exception, url: Any) -> str:
    """The first line of what the driver says, less every part of the URL."""
    text = str(getattr(error, "orig", None) or error)
    given = [v for vs in url.normalized_query.values() for v in vs]
    for part in (url.password, *given, url.host, url.username, url.database, url.port):
        if part:
            edge = "" if part is url.password else r"(?<!\w)"
            text = re.sub(edge + re.escape(str(part)) + (edge and r"(?!\w)"), "…", text)
    text = re.sub(r"\b\d+(\.\d+){3}\b", "…", text.strip().partition("\n")[0])
    return "".join(c for c in " ".join(text.split()) if c.isprintable())[:300].rstrip(".")

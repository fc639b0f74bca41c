"""Opening database files with DuckDB."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TypeAlias

import duckdb

from pmd.domain.errors import PmdError

Connection: TypeAlias = duckdb.DuckDBPyConnection

OLDEST_CLIENT = "v1.0.0"
_RESERVED_NAMES = {"main", "memory", "system", "temp", "waiting"}
_SIGNS_OF_A_LOCK = ["set lock", "handle conflict", "already open"]
if os.name == "nt":  # Windows gives the cause in the user's language.
    _SIGNS_OF_A_LOCK += ["Cannot open file"]


class UnusableDatabase(PmdError):
    """The file is not one that this release may write to, so waiting will not help."""


class DatabaseInUse(Exception):
    """A client's lock on the file is in the way."""


@contextmanager
def opened(path: Path, *, read_only: bool = False) -> Iterator[Connection]:
    """A connection to the file, which is created if it is missing and `read_only` is not set."""
    # Attaching to a private instance avoids DuckDB's cache of instances by path, which would
    # share settings with the user's connections and go on serving a file that has been replaced.
    with duckdb.connect(
        config={
            "storage_compatibility_version": OLDEST_CLIENT,
            "autoinstall_known_extensions": False,
            "autoload_known_extensions": False,
            "temp_directory": "",
        }
    ) as connection:
        connection.execute("SET enable_progress_bar = false")  # It would go to standard output.
        # Other clients name the catalog after the file, and their views may spell that out.
        name = path.name.strip(".").partition(".")[0]
        name = name if name and name.lower() not in _RESERVED_NAMES else "plans"
        attach(connection, path, name, read_only=read_only)
        connection.execute(f"USE {identifier(name)}")
        yield connection


def attach(connection: Connection, path: Path, name: str, *, read_only: bool) -> None:
    options = "TYPE duckdb, READ_ONLY" if read_only else "TYPE duckdb"
    try:
        connection.execute(f"ATTACH {literal(str(path))} AS {identifier(name)} ({options})")
    except duckdb.Error as error:
        text = str(error)
        if "not a valid DuckDB database" in text:
            raise UnusableDatabase("it is not a DuckDB database") from error
        if "with version number" in text:
            raise UnusableDatabase("it needs another version of DuckDB") from error
        if any(sign in text for sign in _SIGNS_OF_A_LOCK):
            raise DatabaseInUse("another program has the database open") from error
        raise


@contextmanager
def transaction(connection: Connection) -> Iterator[None]:
    connection.begin()
    try:
        yield
    except BaseException:
        with suppress(duckdb.Error):  # After a fatal error there is nothing left to roll back.
            connection.rollback()
        raise
    connection.commit()


def fetch_dicts(connection: Connection, query: str, *parameters: object) -> list[dict[str, Any]]:
    rows = connection.execute(query, parameters).fetchall()
    names = [column[0] for column in connection.description]
    return [dict(zip(names, row, strict=True)) for row in rows]


def reason_of(error: Exception) -> str:
    """An error as one line, without DuckDB's quotation of the query."""
    if isinstance(error, OSError) and error.strerror:
        return error.strerror
    return " ".join(str(error).partition("\n\nLINE ")[0].split())


def is_unicode(text: str) -> bool:
    """File names and arguments can hold bytes that are not, and DuckDB takes no such text."""
    try:
        text.encode()
    except UnicodeEncodeError:
        return False
    return True


def identifier(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def literal(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"

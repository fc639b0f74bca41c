"""Running a user's SQL."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple

import duckdb

from pmd.domain.errors import PmdError
from pmd.store.engine import Connection, is_unicode, reason_of
from pmd.store.reading.reader import open_reader

LIST_VIEWS = """
    SELECT view_name AS view, comment FROM duckdb_views()
    WHERE NOT internal
    ORDER BY starts_with(view_name, 'latest_'), view_name
"""

_QUERIES = {"SELECT", "EXPLAIN", "MULTI"}  # DESCRIBE and SHOW count as SELECT, and PIVOT as MULTI.
_BATCH_ROWS = 10_000


class Answer(NamedTuple):
    columns: list[str]
    rows: Iterator[tuple[Any, ...]]


@contextmanager
def ask(database: Path, query: str) -> Iterator[Answer]:
    """The rows of one query. They are fetched as they are used, within the block."""
    with open_reader(database, usual_names=False) as connection, _stopping_on_ctrl_c(connection):
        try:
            _refuse_all_but_one_query(connection, query)
            connection.execute(query)
            columns = [column[0] for column in connection.description]
            batches = iter(lambda: connection.fetchmany(_BATCH_ROWS), [])
            # Fetching the first rows now lets most queries fail before anything is printed.
            yield Answer(columns, chain(next(batches, []), chain.from_iterable(batches)))
        except duckdb.PermissionException as error:
            raise PmdError("A query cannot use files or extensions.") from error
        except duckdb.Error as error:
            raise PmdError(reason_of(error)) from error


@contextmanager
def _stopping_on_ctrl_c(connection: Connection) -> Iterator[None]:
    """Left to itself, DuckDB may wait for its other threads to finish the query."""

    def stop(*_: object) -> None:
        connection.interrupt()
        raise KeyboardInterrupt

    is_ours = threading.current_thread() is threading.main_thread()
    is_ours &= signal.getsignal(signal.SIGINT) is signal.default_int_handler
    if is_ours:
        signal.signal(signal.SIGINT, stop)
    try:
        yield
    finally:
        if is_ours:
            signal.signal(signal.SIGINT, signal.default_int_handler)


def _refuse_all_but_one_query(connection: Connection, query: str) -> None:
    if not is_unicode(query):
        raise PmdError("The query is not valid UTF-8.")
    statements = connection.extract_statements(query)
    if len(statements) != 1:
        raise PmdError(f"Give one query; this text has {len(statements)} statements.")
    if statements[0].type.name not in _QUERIES:
        raise PmdError("`pmd sql` is read-only: it runs queries, and no other statement.")

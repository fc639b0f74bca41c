"""An empty database with its views and comments, which takes as long to make as a run to store."""

import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache
from pathlib import Path

import duckdb

from pmd.store.engine import opened
from pmd.store.format.upgrade import upgrade
from pmd.store.layout import Store


@cache
def blank_database() -> bytes | None:
    """None if there is no room to make it. The database is then made in its own place."""
    try:
        with tempfile.TemporaryDirectory(prefix="pmd-") as folder:
            path = Path(folder, "plans.duckdb")
            with opened(path) as connection:
                upgrade(connection)
                connection.execute("CHECKPOINT")
            return path.read_bytes()
    except (duckdb.Error, OSError):
        return None


@contextmanager
def preparing_blank(store: Store) -> Iterator[None]:
    """If the database is yet to be created, another core makes the blank during the block."""
    with ThreadPoolExecutor(1) as pool:
        if not store.has_content():
            pool.submit(blank_database)
        yield

"""Runs that wait to be published. Each is a small database of its own, with one run in it."""

import shutil
import time
from collections.abc import Iterable, Mapping
from datetime import timedelta
from pathlib import Path
from typing import TypeAlias

import duckdb
import numpy as np
import pandas as pd
from pandas.api.types import pandas_dtype

from pmd.store.engine import (
    Connection,
    UnusableDatabase,
    attach,
    identifier,
    is_unicode,
    literal,
    opened,
    reason_of,
    transaction,
)
from pmd.store.format.names import recorded_names
from pmd.store.format.upgrade import current_version, upgrade
from pmd.store.inputs import INPUT_TABLES
from pmd.store.layout import Store, sync

Faults: TypeAlias = dict[Path, str]
"""The entries that cannot be read, and why."""

_DTYPES = {
    "VARCHAR": "str",
    "BIGINT": "Int64",
    "DOUBLE": "float64",
    "BOOLEAN": "boolean",
    "DATE": "datetime64[s]",
    "TIMESTAMP": "datetime64[us]",
}
_WIDER_COLUMNS = """
    SELECT column_name FROM duckdb_columns()
    WHERE database_name = 'waiting' AND table_name = $1 AND data_type = 'DOUBLE'
    INTERSECT
    SELECT column_name FROM duckdb_columns()
    WHERE database_name = current_database() AND table_name = $2 AND data_type = 'BIGINT'
"""
_INPUT_KEYS = {f"input_{name}": f"{name}_hash" for name in INPUT_TABLES}


def write_entry(store: Store, run_id: str, tables: Mapping[str, pd.DataFrame]) -> Path:
    """Keep a run durably. Its file appears whole or not at all. Needs the write lock."""
    entry = store.folder / f"{time.time_ns()}-{run_id}.run"
    with store.scratch() as scratch:
        draft = scratch / "draft.duckdb"
        with opened(draft) as connection:
            connection.execute("SET force_compression = 'uncompressed'")  # It is short-lived.
            upgrade(connection, views=False)
            with transaction(connection):
                for name, table in tables.items():
                    if not table.empty:
                        _insert(connection, name, table, run_id)
            connection.execute("CHECKPOINT")
        sync(draft)
        if store.database.exists():
            shutil.copymode(store.database, draft)  # A private database's runs stay private.
        draft.replace(entry)
    sync(store.folder)
    return entry


def time_waited(entry: Path) -> timedelta:
    return timedelta(microseconds=(time.time_ns() - int(entry.name.partition("-")[0])) // 1000)


def merge_entries(connection: Connection, entries: Iterable[Path], scratch: Path) -> Faults:
    """Add each entry's run. One that cannot be read holds up no other."""
    faults = {}
    for entry in entries:
        try:
            _attach_entry(connection, entry, scratch)
        except (UnusableDatabase, duckdb.Error, OSError) as error:
            faults[entry] = f"{entry} cannot be read: {reason_of(error)}"
        else:
            _merge_attached(connection)
        connection.execute("DETACH DATABASE IF EXISTS waiting")
    return faults


def _merge_attached(connection: Connection) -> None:
    # A kill between publishing a run and deleting its entry leaves it in both places.
    is_new = connection.execute(
        "SELECT run_id FROM waiting.runs UNION SELECT run_id FROM waiting.failed_runs "
        "EXCEPT (SELECT run_id FROM runs UNION ALL SELECT run_id FROM failed_runs)"
    ).fetchall()
    if is_new:
        renamed = recorded_names(connection)
        with transaction(connection):
            for table in _filled_tables(connection):
                target = renamed.get(table, table)
                wider = connection.execute(_WIDER_COLUMNS, [table, target]).fetchall()
                _widen(connection, target, (column for (column,) in wider))
                if not _is_known_input(connection, target, _INPUT_KEYS.get(table)):
                    connection.execute(f"INSERT INTO {target} BY NAME FROM waiting.{table}")


def _widen(connection: Connection, table: str, columns: Iterable[str]) -> None:
    """Counts stay whole numbers in a database, until a plan has part units."""
    for column in columns:
        connection.execute(f"ALTER TABLE {table} ALTER {identifier(column)} TYPE DOUBLE")


def _filled_tables(connection: Connection) -> list[str]:
    tables = connection.execute(
        "SELECT table_name FROM duckdb_tables() "
        "WHERE database_name = 'waiting' AND table_name <> 'pmd_format' AND estimated_size > 0"
    ).fetchall()
    return [table for (table,) in tables]


def _is_known_input(connection: Connection, table: str, key: str | None) -> bool:
    if not key:
        return False
    query = f"FROM {table} WHERE {key} = (SELECT {key} FROM waiting.run_inputs) LIMIT 1"
    return bool(connection.execute(query).fetchall())


def _attach_entry(connection: Connection, entry: Path, scratch: Path) -> None:
    """Attach the entry, or an upgraded copy if it has waited since an older release."""
    attach(connection, entry, "waiting", read_only=True)
    if connection.execute("FROM waiting.pmd_format").fetchall() != [(current_version(),)]:
        connection.execute("DETACH waiting")
        copy = shutil.copyfile(entry, scratch / entry.name)
        with opened(copy) as older:
            upgrade(older, views=False)
        attach(connection, copy, "waiting", read_only=True)


def _insert(connection: Connection, name: str, table: pd.DataFrame, run_id: str) -> None:
    target = connection.table(name)
    counts = [x for x, kind in zip(target.columns, target.types, strict=True) if kind == "BIGINT"]
    floats = table[table.columns.intersection(counts)].select_dtypes("float")
    _widen(connection, name, floats.columns[(floats.fillna(0) % 1).any()])
    target = connection.table(name)
    columns = {
        column: _typed(table[column], str(kind))
        for column, kind in zip(target.columns, target.types, strict=True)
        if column != "run_id" and column in table
    }
    connection.register("new_rows", pd.DataFrame(columns, copy=False))
    own_id = f", {literal(run_id)} AS run_id" if "run_id" in target.columns else ""
    connection.execute(f"INSERT INTO {name} BY NAME SELECT *{own_id} FROM new_rows")


def _typed(column: pd.Series, kind: str) -> pd.Series:
    """DuckDB would guess the type of an object column from a sample of its rows."""
    column = column.astype(pandas_dtype(_DTYPES[kind]))
    if kind == "VARCHAR" and not is_unicode("".join(map(str, set(np.asarray(column))))):
        return column.str.encode("utf-8", "backslashreplace").str.decode("utf-8")
    return column

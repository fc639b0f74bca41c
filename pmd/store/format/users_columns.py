"""Keeping a column that a user added to one of pmd's tables, when an upgrade needs its name."""

import re

from pmd.store.engine import Connection, identifier, literal
from pmd.store.format.names import unused_name

_INDEXES = """
    SELECT index_name, sql, comment FROM duckdb_indexes()
    WHERE database_name = current_database() AND schema_name = 'main' AND table_name = ?
"""
_NAME = r'(?:"[^"]*")+|\w+'
# The index's own name and any text are matched whole, so that neither is taken for a column.
_TOKEN = re.compile(rf"INDEX (?:{_NAME})|'[^']*'|{_NAME}")


def free_column_name(connection: Connection, table: str, column: str) -> None:
    """The user's column, if there is one, becomes `own_NAME`. Their indexes follow it."""
    taken = set(map(str.lower, connection.table(table).columns))
    if column not in taken:
        return
    own = unused_name(f"own_{column}", taken)

    def renamed(token: re.Match[str]) -> str:
        return own if token[0].lower() in (column, f'"{column}"') else token[0]

    # DuckDB renames no column of a table that has an index.
    indexes = connection.execute(_INDEXES, [table]).fetchall()
    for name, _, _ in indexes:
        connection.execute(f"DROP INDEX {identifier(name)}")
    connection.execute(f"ALTER TABLE {table} RENAME COLUMN {column} TO {own}")
    for name, sql, comment in indexes:
        connection.execute(_TOKEN.sub(renamed, sql))
        if comment:
            connection.execute(f"COMMENT ON INDEX {identifier(name)} IS {literal(comment)}")

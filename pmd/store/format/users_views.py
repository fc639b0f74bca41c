"""Keeping users' views readable when the tables and views under them gain columns."""

from contextlib import suppress

import duckdb

from pmd.store.engine import Connection, fetch_dicts, identifier, literal, transaction

_VIEWS = """
    SELECT schema_name, view_name, sql, column_count, comment FROM duckdb_views()
    WHERE database_name = current_database() AND NOT internal
    ORDER BY view_oid
"""
_COLUMN_COMMENTS = """
    SELECT column_name, comment FROM duckdb_columns()
    WHERE database_name = current_database() AND schema_name = ? AND table_name = ?
        AND comment IS NOT NULL
"""


class UsersViews:
    """DuckDB 1.x refuses a `SELECT *` view whose columns have changed, until it is made again."""

    def __init__(self, connection: Connection) -> None:
        """Before an upgrade, while DuckDB still reports the columns that each was made with."""
        self.connection = connection
        self.views = fetch_dicts(connection, _VIEWS)

    def renew(self) -> None:
        """After the upgrade's transaction, which a view that is broken anyway would abort."""
        unchanged = {view["sql"] for view in fetch_dicts(self.connection, _VIEWS)}
        for view in self.views:
            if view["sql"] in unchanged:
                with suppress(duckdb.Error), transaction(self.connection):
                    self._renew(**view)

    def _renew(
        self, schema_name: str, view_name: str, sql: str, column_count: int, comment: str | None
    ) -> None:
        execute, name = (
            self.connection.execute,
            f"{identifier(schema_name)}.{identifier(view_name)}",
        )
        comments = execute(_COLUMN_COMMENTS, [schema_name, view_name]).fetchall()
        if len(execute(f"DESCRIBE FROM {name}").fetchall()) == column_count:
            return
        execute(sql.replace("CREATE VIEW", "CREATE OR REPLACE VIEW", 1))
        if comment:
            execute(f"COMMENT ON VIEW {name} IS {literal(comment)}")
        for column, text in comments:
            execute(f"COMMENT ON COLUMN {name}.{identifier(column)} IS {literal(text)}")

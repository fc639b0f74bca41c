"""The database's format: its version, and the way from each version to the next.

To change a table or a view, add a script to `MIGRATIONS`; it may be empty if only views change.
"""

import tomllib
from functools import cache
from importlib.resources import files

import duckdb

from pmd.store.engine import (
    Connection,
    UnusableDatabase,
    identifier,
    literal,
    reason_of,
    transaction,
)


def _text(name: str) -> str:
    return files("pmd.store").joinpath(name).read_text("utf-8")


MIGRATIONS = [_text("format_1.sql")]
"""Script N takes a database from format N to N + 1. Format 0 has none of pmd's tables."""

PLAN_TABLES = (
    "plan_orders",
    "plan_products",
    "plan_lots",
    "order_limits",
    "machine_utilization",
    "part_utilization",
    "material_utilization",
    "convergence",
    "input_issues",
)
"""The tables of a `Result`."""


def current_version() -> int:
    return len(MIGRATIONS)


def version_of(connection: Connection) -> int:
    """The database's format. A newer one is refused, as is another program's use of our names."""
    try:
        [(version,)] = connection.execute("SELECT max(version) FROM pmd_format").fetchall()
    except duckdb.CatalogException:
        _refuse_name_clashes(connection)
        return 0
    if version is None:
        raise UnusableDatabase("its table pmd_format has been emptied")
    if version > current_version():
        raise UnusableDatabase(
            f"it has format {version}, from a newer pmd, and this one reads up to format "
            f"{current_version()}; upgrade pmd"
        )
    return int(version)


def is_current(connection: Connection) -> bool:
    """In the current format, and with none of pmd's views dropped."""
    return (
        version_of(connection) == current_version()
        and _kinds_by_name(connection).keys() >= _descriptions().keys()
    )


def upgrade(connection: Connection, *, views: bool = True) -> None:
    """Bring the database to the current format, wholly or not at all."""
    version = version_of(connection)
    if version and is_current(connection):
        return
    try:
        with transaction(connection):
            for script in MIGRATIONS[version:]:
                connection.execute(script)
            connection.execute(f"UPDATE pmd_format SET version = {current_version()}")
            if views:
                _create_views(connection)
                _write_comments(connection)
    except duckdb.CatalogException as error:
        raise UnusableDatabase(f"it cannot be upgraded: {reason_of(error)}") from error


@cache
def _descriptions() -> dict[str, dict[str, str]]:
    """By table or view: its comment under `about`, and its columns' comments."""
    descriptions = tomllib.loads(_text("comments.toml"))
    shared = descriptions.pop("columns")
    for table in (*PLAN_TABLES, "run_inputs"):
        descriptions[f"latest_{table}"] = {"about": f"The rows of {table} for the latest plan"}
    return {
        name: shared | descriptions.get(name.removeprefix("latest_"), {}) | own
        for name, own in descriptions.items()
    }


def _refuse_name_clashes(connection: Connection) -> None:
    """pmd may share a file with a user's own tables, but it never replaces one."""
    for name, kind in _kinds_by_name(connection).items():
        if name in _descriptions():
            raise UnusableDatabase(f"it is not a pmd database, and has its own {kind} {name}")


def _create_views(connection: Connection) -> None:
    connection.execute(_text("run_views.sql"))
    for table in (*PLAN_TABLES, "run_inputs"):
        connection.execute(
            f"CREATE OR REPLACE VIEW latest_{table} AS "
            f"SELECT * FROM {table} WHERE run_id = (SELECT run_id FROM latest_runs)"
        )
    connection.execute(_text("planner_views.sql"))
    for name, key, columns in (
        ("order", "order_id", "order_id, min(customer) AS customer"),
        ("product", "product", "product"),
        ("customer", "customer", "customer"),
    ):
        connection.execute(_text("fill_rate_view.sql").format(name=name, key=key, columns=columns))


def _write_comments(connection: Connection) -> None:
    kinds, statements = _kinds_by_name(connection), []
    for name, texts in _descriptions().items():
        statements.append(f"COMMENT ON {kinds[name]} {name} IS {literal(texts['about'])}")
        statements += [
            f"COMMENT ON COLUMN {name}.{identifier(column)} IS {literal(texts[column])}"
            for column in connection.table(name).columns
            if column in texts
        ]
    connection.execute(";".join(statements))


def _kinds_by_name(connection: Connection) -> dict[str, str]:
    """The tables and views that share pmd's schema."""
    here = "WHERE database_name = current_database() AND schema_name = 'main'"
    return dict(
        connection.execute(
            f"SELECT lower(table_name), 'table' FROM duckdb_tables() {here} UNION ALL "
            f"SELECT lower(view_name), 'view' FROM duckdb_views() {here}"
        ).fetchall()
    )

"""The database's format: its version, and the way from each version to the next.

To change a table or a view, add a script to `MIGRATIONS`; it may be empty if only views change.
"""

import re

import duckdb

from pmd.store.engine import (
    Connection,
    UnusableDatabase,
    identifier,
    literal,
    reason_of,
    transaction,
)
from pmd.store.format.names import (
    PLAN_TABLES,
    Renamed,
    descriptions,
    kinds_by_name,
    make_way,
    recorded_names,
    refuse_taken_names,
    text_of,
    with_names,
)
from pmd.store.format.users_columns import free_column_name

MIGRATIONS = [text_of(f"format_{version}.sql") for version in (1, 2, 3)]
"""Script N takes a database from format N to N + 1. Format 0 has none of pmd's tables."""

_FOR_OLD_RUNS = "\n-- Runs of the format before."
"""What follows this line in a script is skipped for a new database."""

_NEW_COLUMN = re.compile(r"ALTER TABLE (\w+) ADD COLUMN \"?(\w+)")
_COLUMNS = """
    SELECT table_name, list(column_name) FROM duckdb_columns()
    WHERE database_name = current_database() AND schema_name = 'main'
    GROUP BY table_name
"""
_FILL_RATES = (
    ("order", "order_id", "order_id, min(customer) AS customer"),
    ("product", "product", "product"),
    ("customer", "customer", "customer"),
)


def current_version() -> int:
    return len(MIGRATIONS)


def version_of(connection: Connection) -> int:
    """The database's format. A newer one is refused, as is another program's use of our names."""
    try:
        [(version,)] = connection.execute("SELECT max(version) FROM pmd_format").fetchall()
    except duckdb.CatalogException:
        refuse_taken_names(connection)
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
    if version_of(connection) != current_version():
        return False
    renamed = recorded_names(connection)
    return kinds_by_name(connection).keys() >= {renamed.get(name, name) for name in descriptions()}


def upgrade(connection: Connection, *, views: bool = True) -> None:
    """Bring the database to the current format, wholly or not at all."""
    version = version_of(connection)
    if version and is_current(connection):
        return
    try:
        in_the_way = make_way(connection, version)
        renamed = {**(recorded_names(connection) if version >= 2 else {}), **in_the_way}
        with transaction(connection):
            for script in MIGRATIONS[version:]:
                _migrate(connection, with_names(script, renamed), has_runs=version > 0)
            for names in in_the_way.items():
                connection.execute("INSERT INTO pmd_names VALUES (?, ?)", names)
            connection.execute(f"UPDATE pmd_format SET version = {current_version()}")
            if views:
                connection.execute(with_names(_views(), renamed))
                _write_comments(connection, renamed)
    except duckdb.CatalogException as error:
        raise UnusableDatabase(f"it cannot be upgraded: {reason_of(error)}") from error


def _migrate(connection: Connection, script: str, *, has_runs: bool) -> None:
    if not has_runs:
        connection.execute(script.partition(_FOR_OLD_RUNS)[0])
        return
    for table, column in _NEW_COLUMN.findall(script):
        free_column_name(connection, table, column)
    connection.execute(script)


def _views() -> str:
    """Each builds on those before it."""
    latest = [
        f"CREATE OR REPLACE VIEW latest_{table} AS "
        f"SELECT * FROM {table} WHERE run_id = (SELECT run_id FROM latest_runs);"
        for table in (*PLAN_TABLES, "run_inputs")
    ]
    fill_rates = [
        text_of("views/fill_rate.sql").format(name=name, key=key, columns=columns)
        for name, key, columns in _FILL_RATES
    ]
    answers = [text_of(f"views/{name}.sql") for name in ("horizon", "first_day")]
    return "\n".join([text_of("views/runs.sql"), *latest, *answers, *fill_rates])


def _write_comments(connection: Connection, renamed: Renamed) -> None:
    kinds, statements = kinds_by_name(connection), []
    columns = dict(connection.execute(_COLUMNS).fetchall())
    for usual_name, texts in descriptions().items():
        name = renamed.get(usual_name, usual_name)
        statements.append(f"COMMENT ON {kinds[name]} {name} IS {literal(texts['about'])}")
        statements += [
            f"COMMENT ON COLUMN {name}.{identifier(column)} IS {literal(texts[column])}"
            for column in columns[name]
            if column in texts
        ]
    connection.execute(";".join(statements))

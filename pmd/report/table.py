"""The report's tables, as tables.toml defines them."""

import tomllib
from dataclasses import dataclass
from importlib.resources import files
from typing import Any, TypeAlias

from pmd.report.columns import COLUMNS, Column
from pmd.store.engine import Connection, fetch_dicts

Row: TypeAlias = dict[str, Any]


@dataclass(frozen=True)
class Table:
    title: str
    rows: list[Row]
    note: str = ""
    empty: str = ""
    """What to say when there are no rows. Without it, an empty table is left out."""

    @property
    def columns(self) -> dict[str, Column]:
        return {
            name: COLUMNS[name]
            for name in (self.rows[0] if self.rows else ())
            if not COLUMNS[name].optional or any(row[name] for row in self.rows)
        }


def read_tables(connection: Connection) -> dict[str, Table]:
    definitions = tomllib.loads(files("pmd.report").joinpath("tables.toml").read_text("utf-8"))
    return {
        key: Table(rows=fetch_dicts(connection, definition.pop("query")), **definition)
        for key, definition in definitions.items()
    }

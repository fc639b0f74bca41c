"""The report's tables, as the sections define them."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from importlib.resources import files
from typing import Any, TypeAlias

from pmd.report import formats, wording
from pmd.report.content.columns import COLUMNS, Column
from pmd.report.sections import SECTIONS
from pmd.store.engine import Connection, fetch_dicts

Row: TypeAlias = dict[str, Any]


@dataclass(frozen=True)
class Table:
    title: str
    rows: list[Row]
    note: str = ""
    empty: str = ""
    """What to say when there are no rows. Without it, an empty table is left out."""

    @cached_property
    def columns(self) -> dict[str, Column]:
        return {
            name: self._column(name)
            for name in (self.rows[0] if self.rows else ())
            if not COLUMNS[name].optional or any(row[name] for row in self.rows)
        }

    def _column(self, name: str) -> Column:
        """A count may hold part units."""
        column = COLUMNS[name]
        is_float = self.rows[0][name] is None or isinstance(self.rows[0][name], float)
        if (
            column.format is formats.COUNT
            and is_float
            and any((row[name] or 0) % 1 for row in self.rows)
        ):
            return column._replace(format=formats.AMOUNT)
        return column


def read_tables(
    connection: Connection, days: int, given: Mapping[str, list[Row]], *, is_timetable: bool = False
) -> dict[str, Table]:
    """`given` has the rows of the tables that no query can make."""
    tables = {}
    for section in SECTIONS:
        file = files("pmd.report.sections").joinpath(f"{section}.toml")
        for key, definition in tomllib.loads(
            file.read_text("utf-8") if file.is_file() else ""
        ).items():
            for_horizon = definition.pop("horizon", {})
            for_timetable = definition.pop("timetable", {})
            definition |= for_horizon if days > 1 else {}
            definition |= for_timetable if is_timetable else {}
            query = definition.pop("query", "")
            rows = fetch_dicts(connection, query) if query else given.get(key, [])
            tables[key] = Table(rows=_in_words(rows), **definition)
    return tables


def _in_words(rows: list[Row]) -> list[Row]:
    """A line's `limited_by` and `limit_name` become one phrase."""
    if not rows or "limited_by" not in rows[0]:
        return rows
    worded = [dict(row) for row in rows]
    for row in worded:
        row["limited_by"] = wording.limit(row["limited_by"], row.pop("limit_name")) or None
    return worded

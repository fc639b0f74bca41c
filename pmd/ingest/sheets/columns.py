"""The columns of each input table, as they are declared."""

from functools import cache

from pmd.schemas.columns import Kind
from pmd.schemas.tables import TABLES

NUMBER_KINDS = ("count", "amount", "money", "hours", "percent")


@cache
def kinds_of(table: str) -> dict[str, Kind]:
    return {name: column.kind for name, column in TABLES[table].columns.items()}


@cache
def needs_of(table: str) -> list[tuple[str, ...]]:
    """A file must have one column of each tuple."""
    needs = [(name,) for name, column in TABLES[table].columns.items() if column.is_required]
    return [*needs, *(tuple(dict.fromkeys(names)) for names in TABLES[table].one_of)]


def names_of(table: str) -> list[str]:
    """The columns that say what a row is about."""
    return [name for name, *_ in needs_of(table) if kinds_of(table)[name] == "name"]


def is_unitless_time(column: str) -> bool:
    return column.startswith("time_per_") or (column.endswith("_time") and column != "due_time")

"""The columns of each input table, as its schema declares them."""

from functools import cache

from pmd.schemas.columns import Kind
from pmd.schemas.inputs import INPUT_SCHEMAS

NUMBER_KINDS = ("count", "amount", "money", "hours", "percent")


@cache
def kinds_of(table: str) -> dict[str, Kind]:
    columns = INPUT_SCHEMAS[table].columns
    return {name: column.metadata["kind"] for name, column in columns.items()}


@cache
def needs_of(table: str) -> list[tuple[str, ...]]:
    """A file must have one column of each tuple."""
    schema = INPUT_SCHEMAS[table]
    needs = [(name,) for name, column in schema.columns.items() if column.required]
    return [*needs, *(tuple(dict.fromkeys(names)) for names in schema.metadata["one_of"])]


def names_of(table: str) -> list[str]:
    """The columns that say what a row is about."""
    return [name for name, *_ in needs_of(table) if kinds_of(table)[name] == "name"]


def is_unitless_time(column: str) -> bool:
    return column.startswith("time_per_") or column.endswith("_time")

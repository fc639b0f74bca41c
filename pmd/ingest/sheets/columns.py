"""The columns of each input table, as its schema declares them."""

from functools import cache

from pmd.schemas.inputs import INPUT_SCHEMAS, Kind

EITHER_COLUMN = {"orders": ("quantity", "open_quantity"), "capacity": ("minutes", "hours")}
NUMBER_KINDS = ("count", "amount", "money", "hours")


@cache
def kinds_of(table: str) -> dict[str, Kind]:
    columns = INPUT_SCHEMAS[table].columns
    return {name: column.metadata["kind"] for name, column in columns.items()}


@cache
def needs_of(table: str) -> list[tuple[str, ...]]:
    """A file must have one column of each tuple."""
    columns = INPUT_SCHEMAS[table].columns
    needs: list[tuple[str, ...]] = [(name,) for name, column in columns.items() if column.required]
    return [*needs, EITHER_COLUMN[table]] if table in EITHER_COLUMN else needs


def names_of(table: str) -> list[str]:
    """The columns that say what a row is about."""
    return [name for name, *_ in needs_of(table) if kinds_of(table)[name] == "name"]

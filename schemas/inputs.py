"""pandera schemas of the input tables, as their files hold them.

They judge values, so text is parsed first: numbers arrive as exact `int`, `Decimal` or `Fraction`.
A check's `error` says what would be right.

These are `DataFrameSchema` objects because pandera's class API imports Dask where it is installed.
"""

from collections.abc import Callable
from decimal import Decimal
from functools import cache
from typing import Any

import pandas as pd
import pandera.pandas as pa

from pmd.schemas.columns import MAX_DECIMAL_PLACES, MAX_NUMBER, Column, Kind, Limit, Table
from pmd.schemas.tables import TABLES
from pmd.schemas.types import Day, Exact, Flag, Moment, Text


def _each_distinct(is_right: Callable[[Any], bool], error: str) -> pa.Check:
    def check(column: pd.Series) -> pd.Series:
        wrong = [value for value in column.unique() if value is not None and not is_right(value)]
        return ~column.isin(wrong) if wrong else pd.Series(True, column.index)

    return pa.Check(check, error=error)


def _has_few_places(value: object) -> bool:
    return not isinstance(value, Decimal) or -int(value.as_tuple().exponent) <= MAX_DECIMAL_PLACES


LIMITS: dict[Limit | None, list[pa.Check]] = {
    None: [],
    "0 or more": [pa.Check.ge(0, error="must be 0 or more")],
    "more than 0": [pa.Check.gt(0, error="must be more than 0")],
    "1 or more": [pa.Check.ge(1, error="must be 1 or more")],
}
_WITHIN_LIMIT = pa.Check.in_range(
    -MAX_NUMBER, MAX_NUMBER, error=f"is beyond the limit of {MAX_NUMBER:,}"
)
_WHOLE = _each_distinct(lambda value: value == int(value), "must be a whole number")
_FEW_PLACES = _each_distinct(
    _has_few_places, f"has more than {MAX_DECIMAL_PLACES} decimal places; round it"
)
_NOT_NUMBERS: dict[Kind, Any] = {
    "name": Text,
    "text": Text,
    "flag": Flag,
    "date": Day,
    "moment": Moment,
    "cell": object,
}


@cache
def input_schema(name: str, columns: tuple[str, ...]) -> pa.DataFrameSchema:
    """Of a file with these columns. pandera would spend time on each of those that it lacks."""
    table = TABLES[name]
    present = {column: _column(table.columns[column]) for column in columns}
    return pa.DataFrameSchema(present, [_key_check(table)])


def _column(column: Column) -> pa.Column:
    checks = [] if column.may_be_overdrawn else list(LIMITS[column.limit])
    if column.kind not in _NOT_NUMBERS:
        is_whole = column.kind == "count" and column.is_whole
        checks += [_WITHIN_LIMIT, _WHOLE if is_whole else _FEW_PLACES]
    return pa.Column(_NOT_NUMBERS.get(column.kind, Exact), checks, nullable=not column.is_required)


def _key_check(table: Table) -> pa.Check:
    key = list(table.key)

    def unique_key(rows: pd.DataFrame) -> "pd.Series | bool":
        """Unlike pandera's own `unique`, this does not take two blanks for the same name."""
        if not key or not set(key) <= set(rows.columns):
            return True
        others = rows.columns.intersection(list(table.told_apart_by))
        repeated = rows.duplicated([*key, *others], False)
        repeated[repeated] = rows.loc[repeated, key].notna().all(axis="columns")
        return ~repeated

    return pa.Check(unique_key, ignore_na=False)

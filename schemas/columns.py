"""What the schemas of the input tables are built from.

They judge values, so text is parsed first: numbers arrive as exact `int`, `Decimal` or `Fraction`.
A check's `error` says what would be right, and a column's metadata says how its text is read.

These are `DataFrameSchema` objects because pandera's class API imports Dask where it is installed.
"""

from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import Any, Literal, TypeAlias

import pandas as pd
import pandera.pandas as pa

from pmd.schemas.types import Day, Exact, Flag, Text

Kind: TypeAlias = Literal[
    "name", "text", "count", "amount", "money", "hours", "percent", "flag", "date", "cell"
]
"""Hours are minutes once they are parsed. A "cell" is left for its table's own rules to read."""

# Even summed over a file of the greatest length, counts stay within int64.
MAX_NUMBER = 10**12
MAX_DECIMAL_PLACES = 20


def _each_distinct(is_right: Callable[[Any], bool], error: str) -> pa.Check:
    def check(column: pd.Series) -> pd.Series:
        wrong = [value for value in column.unique() if value is not None and not is_right(value)]
        return ~column.isin(wrong) if wrong else pd.Series(True, column.index)

    return pa.Check(check, error=error)


def _has_few_places(value: object) -> bool:
    return not isinstance(value, Decimal) or -int(value.as_tuple().exponent) <= MAX_DECIMAL_PLACES


NOT_NEGATIVE = pa.Check.ge(0, error="must be 0 or more")
ABOVE_ZERO = pa.Check.gt(0, error="must be more than 0")
AT_LEAST_ONE = pa.Check.ge(1, error="must be 1 or more")
_WITHIN_LIMIT = pa.Check.in_range(
    -MAX_NUMBER, MAX_NUMBER, error=f"is beyond the limit of {MAX_NUMBER:,}"
)
_WHOLE = _each_distinct(lambda value: value == int(value), "must be a whole number")
_FEW_PLACES = _each_distinct(
    _has_few_places, f"has more than {MAX_DECIMAL_PLACES} decimal places; round it"
)
_CHECKS: dict[Kind, list[pa.Check]] = {
    "count": [_WITHIN_LIMIT, _WHOLE],
    "amount": [_WITHIN_LIMIT, _FEW_PLACES],
    "money": [_WITHIN_LIMIT, _FEW_PLACES],
    "hours": [_WITHIN_LIMIT, _FEW_PLACES],
    "percent": [_WITHIN_LIMIT, _FEW_PLACES],
}
_TYPES: dict[Kind, Any] = {
    **dict.fromkeys(_CHECKS, Exact),
    **{"name": Text, "text": Text, "flag": Flag, "date": Day, "cell": object},
}


def column(kind: Kind, *checks: pa.Check, blank: bool = False, required: bool = True) -> pa.Column:
    return pa.Column(
        _TYPES[kind],
        checks=[*checks, *_CHECKS.get(kind, [])],
        nullable=blank,
        required=required,
        metadata={"kind": kind},
    )


def optional(kind: Kind, *checks: pa.Check) -> pa.Column:
    return column(kind, *checks, blank=True, required=False)


def table(
    columns: dict[str, pa.Column],
    *,
    key: Sequence[str] = (),
    told_apart_by: Sequence[str] = (),
    one_of: Sequence[Sequence[str]] = (),
    on_repeat: str = "keep one row",
) -> pa.DataFrameSchema:
    """No two rows have the same `key`, unless a column of `told_apart_by` differs. A file needs
    a column from each list of `one_of`."""

    def unique_key(rows: pd.DataFrame) -> "pd.Series | bool":
        """Unlike pandera's own `unique`, this does not take two blanks for the same name."""
        if not key or not set(key) <= set(rows.columns):
            return True
        repeated = rows.duplicated([*key, *rows.columns.intersection(list(told_apart_by))], False)
        repeated[repeated] = rows.loc[repeated, list(key)].notna().all(axis="columns")
        return ~repeated

    metadata = {"key": list(key), "one_of": one_of, "on_repeat": on_repeat}
    return pa.DataFrameSchema(columns, [pa.Check(unique_key, ignore_na=False)], metadata=metadata)

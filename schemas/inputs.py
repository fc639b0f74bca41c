"""pandera schemas of the input tables, as their files hold them.

They judge values, so text is parsed first: numbers arrive as exact `int` or `Decimal`. A check's
`error` says what would be right, and a column's metadata says how its text is read.

These are `DataFrameSchema` objects because pandera's class API imports Dask where it is installed.
"""

from collections.abc import Callable
from decimal import Decimal
from typing import Any, Literal, TypeAlias

import pandas as pd
import pandera.pandas as pa

Kind: TypeAlias = Literal["name", "text", "count", "amount", "money", "hours", "date"]

# Even summed over a file of the greatest length, counts stay within int64.
MAX_NUMBER = 10**12
MAX_DECIMAL_PLACES = 20


def _each_distinct(is_right: Callable[[Any], bool], error: str) -> pa.Check:
    def check(column: pd.Series) -> pd.Series:
        return ~column.isin([value for value in column.dropna().unique() if not is_right(value)])

    return pa.Check(check, error=error)


_WITHIN_LIMIT = pa.Check.in_range(
    -MAX_NUMBER, MAX_NUMBER, error=f"is beyond the limit of {MAX_NUMBER:,}"
)
_NOT_NEGATIVE = pa.Check.ge(0, error="must be 0 or more")
_POSITIVE = pa.Check.ge(1, error="must be 1 or more")
_WHOLE = _each_distinct(lambda value: value == int(value), "must be a whole number")
_FEW_PLACES = _each_distinct(
    lambda value: -int(Decimal(value).as_tuple().exponent) <= MAX_DECIMAL_PLACES,
    f"has more than {MAX_DECIMAL_PLACES} decimal places; round it",
)
_CHECKS: dict[Kind, list[pa.Check]] = {
    "count": [_WITHIN_LIMIT, _WHOLE],
    "amount": [_WITHIN_LIMIT, _FEW_PLACES],
    "money": [_WITHIN_LIMIT, _FEW_PLACES],
    "hours": [_WITHIN_LIMIT, _FEW_PLACES],
}


def _column(kind: Kind, *checks: pa.Check, blank: bool = False, required: bool = True) -> pa.Column:
    return pa.Column(
        checks=[*checks, *_CHECKS.get(kind, [])],
        nullable=blank,
        required=required,
        metadata={"kind": kind},
    )


def _optional(kind: Kind, *checks: pa.Check) -> pa.Column:
    return _column(kind, *checks, blank=True, required=False)


def _table(key: list[str], **columns: pa.Column) -> pa.DataFrameSchema:
    def unique_key(table: pd.DataFrame) -> "pd.Series | bool":
        """Unlike pandera's own `unique`, this does not take two blanks for the same name."""
        if not key or not set(key) <= set(table.columns):
            return True
        repeated = table.duplicated(key, keep=False)
        repeated[repeated] = table.loc[repeated, key].notna().all(axis="columns")
        return ~repeated

    checks = [pa.Check(unique_key, ignore_na=False)]
    return pa.DataFrameSchema(columns, checks, metadata={"key": key})


INPUT_SCHEMAS = {
    "products": _table(
        key=["product"],
        product=_column("name"),
        margin=_column("money"),
        on_hand=_optional("count", _NOT_NEGATIVE),
    ),
    "parts": _table(
        key=["part"],
        part=_column("name"),
        lot_size=_column("count", _POSITIVE),
        on_hand=_optional("amount", _NOT_NEGATIVE),
    ),
    "bom": _table(
        key=["product", "part"],
        product=_column("name"),
        part=_column("name"),
        quantity=_column("amount", _NOT_NEGATIVE),
    ),
    "routings": _table(
        key=["part", "step", "machine"],
        part=_column("name"),
        step=_column("name"),
        machine=_column("name"),
        minutes_per_lot=_column("amount", _NOT_NEGATIVE),
    ),
    "machines": _table(
        key=["machine", "group"],
        machine=_column("name"),
        group=_column("name", blank=True),
    ),
    "materials": _table(
        key=["material"],
        material=_column("name"),
        available=_column("amount", _NOT_NEGATIVE),
    ),
    "part_materials": _table(
        key=["part", "material"],
        part=_column("name"),
        material=_column("name"),
        quantity=_column("amount", _NOT_NEGATIVE),
    ),
    "orders": _table(
        key=["order_id", "line"],
        order_id=_column("name"),
        line=_optional("name"),
        product=_column("name"),
        # A line needs its quantity, or an open quantity that is already net of deliveries.
        quantity=_optional("count", _NOT_NEGATIVE),
        delivered=_optional("count", _NOT_NEGATIVE),
        open_quantity=_optional("count"),
        status=_optional("name"),
        margin=_optional("money"),
        min_quantity=_optional("count", _NOT_NEGATIVE),
        priority=_optional("count"),
        due=_optional("date"),
        customer=_optional("text"),
    ),
    "capacity": _table(
        key=["machine"],
        machine=_column("name"),
        # A machine needs one of the two. Both hold minutes once they are parsed.
        minutes=_optional("amount", _NOT_NEGATIVE),
        hours=_optional("hours", _NOT_NEGATIVE),
    ),
    "released": _table(
        key=[],  # Rows for the same part, step and machine add up.
        part=_column("name"),
        step=_column("name"),
        machine=_column("name"),
        lots=_column("count", _NOT_NEGATIVE),
    ),
}

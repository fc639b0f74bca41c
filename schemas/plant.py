"""pandera schemas of a `Plant`'s clean tables.

A column's `default` fills its blanks. A column that is not required is there only if some row has
another value.
"""

from decimal import Decimal

import pandera.pandas as pa

from pmd.schemas.columns import AT_LEAST_ONE, NOT_NEGATIVE
from pmd.schemas.inputs import TWO_LEVEL_NAMES
from pmd.schemas.types import Exact

_DAY = "datetime64[s]"


def _name(blank: bool = False) -> pa.Column:
    return pa.Column("str", nullable=blank)


def _count(default: int = 0, required: bool = True) -> pa.Column:
    least = AT_LEAST_ONE if default else NOT_NEGATIVE
    return pa.Column("int64", least, default=default, required=required)


def _amount(required: bool = True) -> pa.Column:
    return pa.Column(Exact, NOT_NEGATIVE, default=Decimal(0), required=required)


def _table(unique: int, **columns: pa.Column) -> pa.DataFrameSchema:
    """The first `unique` columns are the key."""
    key = list(columns)[:unique] or None
    return pa.DataFrameSchema(columns, strict=True, ordered=True, unique=key)


ITEM_LAYOUT = {
    "products": _table(1, product=_name(), margin=pa.Column(Exact), on_hand=_count()),
    "parts": _table(1, part=_name(), lot_size=_count(1), on_hand=_amount()),
    "bom": _table(2, parent=_name(), component=_name(), quantity=_amount()),
    "routings": _table(
        3,
        item=_name(),
        step=_name(),
        machine=_name(),
        minutes_per_lot=_amount(),
        setup_minutes=_amount(required=False),
        setup_cost=_amount(required=False),
    ),
    "machines": _table(2, machine=_name(), group=_name()),
    "materials": _table(1, material=_name(), available=_amount()),
    "part_materials": _table(2, part=_name(), material=_name(), quantity=_amount()),
    "orders": _table(
        2,
        order_id=_name(),
        line=_name(),
        product=_name(),
        quantity=_count(1),
        min_quantity=_count(),
        margin=pa.Column(Exact),
        priority=pa.Column("Int64", nullable=True),
        due=pa.Column(_DAY, nullable=True),
        customer=_name(blank=True),
        late_cost=pa.Column(Exact, NOT_NEGATIVE, nullable=True, required=False),
    ),
    "capacity": _table(1, machine=_name(), minutes=_amount()),
    "released": _table(
        3, item=_name(), step=_name(), machine=_name(), lots=_count(), done=_count(required=False)
    ),
    "items": _table(
        1,
        item=_name(),
        margin=pa.Column(Exact, nullable=True),
        on_hand=_amount(),
        lot_size=_count(1),
        lead_days=pa.Column("Int64", NOT_NEGATIVE, nullable=True),
        holding_cost=_amount(),
        unit=_name(blank=True),
    ),
    "receipts": _table(
        0, item=_name(), date=pa.Column(_DAY), quantity=_amount(), reference=_name(blank=True)
    ),
    "later_capacity": _table(2, day=pa.Column(_DAY), machine=_name(), minutes=_amount()),
}


def _renamed(schema: pa.DataFrameSchema, names: dict[str, str]) -> pa.DataFrameSchema:
    columns = {names.get(name, name): column for name, column in schema.columns.items()}
    return _table(len(schema.unique or ()), **columns)


TWO_LEVEL_LAYOUT = ITEM_LAYOUT | {
    table: _renamed(ITEM_LAYOUT[table], names) for table, names in TWO_LEVEL_NAMES.items()
}

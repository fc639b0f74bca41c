"""pandera schemas of a `Plant`'s clean tables."""

import pandera.pandas as pa

from pmd.schemas.columns import EXACT
from pmd.schemas.inputs import LIMITS
from pmd.schemas.tables import TABLES, kept_columns
from pmd.schemas.types import Exact


def _schema(table: str, has_items: bool) -> pa.DataFrameSchema:
    columns = {
        name: pa.Column(
            Exact if column.dtype == EXACT else column.dtype,
            LIMITS[column.limit],
            nullable=column.may_be_missing,
            required=not column.only_if_used,
        )
        for name, column in kept_columns(table, has_items).items()
    }
    key = list(columns)[: TABLES[table].kept_key]
    if "valid_from" in columns:  # Rows with other dates may repeat a key.
        key += ["valid_from", "valid_to"]
    return pa.DataFrameSchema(columns, strict=True, ordered=True, unique=key or None)


ITEM_LAYOUT = {name: _schema(name, True) for name, table in TABLES.items() if table.kept}
TWO_LEVEL_LAYOUT = {name: _schema(name, False) for name in ITEM_LAYOUT}

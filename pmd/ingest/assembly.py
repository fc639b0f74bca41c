"""Checked tables, in the form that a `Plant` keeps them in."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal

import numpy as np
import pandas as pd
import pandera.pandas as pa

from pmd.domain.plant import HORIZON_TABLE_NAMES, Plant
from pmd.ingest.formats.cells import tidy
from pmd.ingest.tables.orders import typed_orders
from pmd.ingest.tables.released import OPTION
from pmd.ingest.tables.steps import in_routing_order
from pmd.schemas.inputs import TWO_LEVEL_NAMES
from pmd.schemas.plant import ITEM_LAYOUT, TWO_LEVEL_LAYOUT
from pmd.schemas.types import Exact
from pmd.settings.horizon import HorizonSettings

# The lists of items are read alike, and so are the two kinds of bill.
_OWN_NAMES = {
    "products": {"item": "product"},
    "parts": {"item": "part"},
    "materials": {"item": "material", "on_hand": "available"},
    "part_materials": {"parent": "part", "component": "material"},
}


def assembled(day: date, found: Mapping[str, pd.DataFrame], horizon: HorizonSettings) -> Plant:
    tables = dict(found)
    has_items = len(tables.get("items", ())) > 0
    schemas = ITEM_LAYOUT if has_items else TWO_LEVEL_LAYOUT
    names = _OWN_NAMES if has_items else _OWN_NAMES | TWO_LEVEL_NAMES
    if "released" in tables:
        released = tables["released"].fillna({"done": 0})
        tables["released"] = released.groupby(OPTION, as_index=False, sort=False).sum()
    # One day of two levels has no use for the order of steps, and a run's hash covers that of rows.
    has_done = "released" in tables and tables["released"]["done"].any()
    if "routings" in tables and (has_items or has_done or horizon.days > 1):
        tables["routings"] = in_routing_order(tables["routings"])
    typed = {
        name: _typed(tables.get(name, pd.DataFrame()).rename(columns=names.get(name, {})), schema)
        for name, schema in schemas.items()
        if name != "orders" and (name not in HORIZON_TABLE_NAMES or len(tables.get(name, ())))
    }
    sold = typed["items"].rename(columns={"item": "product"}) if has_items else typed["products"]
    return Plant(
        day,
        orders=typed_orders(tables["orders"], sold),
        issues=(),
        days=horizon.days,
        late_percent_per_day=tidy(Decimal(str(horizon.late_percent_per_day))),
        **typed,
    )


def _typed(values: pd.DataFrame, schema: pa.DataFrameSchema) -> pd.DataFrame:
    given = values.reindex(columns=list(schema.columns)).reset_index(drop=True).astype(object)
    typed = {}
    for name, column in schema.columns.items():
        cells = given[name].where(given[name].notna(), column.default)
        if not column.required and not cells.fillna(0).ne(0).any():
            continue
        if str(column.dtype).startswith("datetime"):
            codes, days = pd.factorize(cells)
            typed[name] = pd.Series(np.array(days, "datetime64[D]").astype("datetime64[s]")[codes])
        else:
            typed[name] = (
                cells if isinstance(column.dtype, Exact) else cells.astype(column.dtype.type)
            )
    return pd.DataFrame(typed)

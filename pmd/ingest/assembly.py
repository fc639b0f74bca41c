"""Checked tables, in the form that a `Plant` keeps them in."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.types import pandas_dtype

from pmd.domain.open_time import daily_capacity
from pmd.domain.plant import EVERY_WEEKDAY, FURTHER_TABLE_NAMES, TABLE_NAMES, Plant
from pmd.ingest.formats.cells import tidy
from pmd.ingest.tables.orders import typed_orders
from pmd.ingest.tables.released import OPTION
from pmd.ingest.tables.steps import in_routing_order
from pmd.ingest.tables.timetable.choice import present_moment
from pmd.ingest.values.weekdays import weekdays
from pmd.schemas.columns import MOMENT, Column
from pmd.schemas.tables import TWO_LEVEL_NAMES, kept_columns
from pmd.settings.horizon import HorizonSettings

# The lists of items are read alike, and so are the two kinds of bill.
_OWN_NAMES = {
    "products": {"item": "product"},
    "parts": {"item": "part"},
    "materials": {"item": "material", "on_hand": "available"},
    "part_materials": {"parent": "part", "component": "material"},
}


def assembled(
    day: date, found: Mapping[str, pd.DataFrame], horizon: HorizonSettings, is_timetable: bool
) -> Plant:
    tables = dict(found)
    has_items = len(tables.get("items", ())) > 0
    names = _OWN_NAMES if has_items else _OWN_NAMES | TWO_LEVEL_NAMES
    if "released" in tables:
        released = tables["released"].fillna({"done": 0})
        tables["released"] = released.groupby(OPTION, as_index=False, sort=False).sum()
    # One day of two levels has no use for the order of steps, and a run's hash covers that of rows.
    has_done = "released" in tables and tables["released"]["done"].any()
    if "routings" in tables and (has_items or has_done or horizon.days > 1 or is_timetable):
        tables["routings"] = in_routing_order(tables["routings"])
    further = [name for name in FURTHER_TABLE_NAMES if len(tables.get(name, ()))]
    typed: dict[str, Any] = {
        name: _typed(
            tables.get(name, pd.DataFrame()).rename(columns=names.get(name, {})),
            kept_columns(name, has_items),
        )
        for name in (*TABLE_NAMES, *further)
        if name != "orders"
    }
    sold = typed["items"].rename(columns={"item": "product"}) if has_items else typed["products"]
    plant = Plant(
        day,
        orders=typed_orders(tables["orders"], sold),
        days=horizon.days,
        late_percent_per_day=tidy(Decimal(str(horizon.late_percent_per_day))),
        ship_days=tuple(sorted(weekdays(horizon.ship_days or "") or EVERY_WEEKDAY)),
        timetable=is_timetable,
        now=present_moment(day, horizon) if is_timetable else None,
        **typed,
    )
    return daily_capacity(plant) if is_timetable else plant


def _typed(values: pd.DataFrame, columns: Mapping[str, Column]) -> pd.DataFrame:
    given = values.reindex(columns=list(columns)).reset_index(drop=True)
    typed = {}
    for name, column in columns.items():
        if given[name].dtype == column.dtype == MOMENT:
            typed[name] = given[name]
            continue
        cells = given[name].astype(object).where(given[name].notna(), column.default)
        is_default = cells.isna() if column.may_be_missing else cells.isin([column.default])
        if column.only_if_used and is_default.all():
            continue
        if column.dtype == MOMENT:
            codes, moments = pd.factorize(cells)
            typed[name] = pd.Series(np.array([*moments, None], MOMENT)[codes])
        else:
            typed[name] = cells.astype(pandas_dtype(column.dtype))
    return pd.DataFrame(typed)

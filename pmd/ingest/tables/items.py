"""The lists of items, products, parts and materials."""

from datetime import date
from fractions import Fraction
from math import ceil

import pandas as pd

from pmd.ingest.formats.cells import map_distinct
from pmd.ingest.messages import counted, quoted
from pmd.ingest.sheets.columns import names_of
from pmd.ingest.sheets.rows import Rows, by_row
from pmd.ingest.tables.usable_stock import none_if_overdrawn, usable_stock
from pmd.ingest.values.exact import Amount, as_money, total
from pmd.settings.input import InputSettings

ITEM_TABLES = ("items", "products", "parts", "materials")

_FIGURES = (
    *("margin", "lot_size", "lead_days", "holding_cost", "unit", "sales_unit", "supplier"),
    *("safety_stock", "min_purchase", "purchase_multiple", "lead_workdays"),
)


def item_list(rows: Rows, days: list[date], settings: InputSettings) -> pd.DataFrame:
    """One row for each name, with the columns of `Plant.items` whichever table this is."""
    table = rows.sheet.table
    items = pd.DataFrame({name: rows.column(name) for name in _FIGURES}, dtype=object)
    items["item"] = rows.values[names_of(table)[0]]
    stock = "available" if table == "materials" else "on_hand"
    items["on_hand"] = usable_stock(rows, stock, days, settings)
    if rows.has("price") or rows.has("cost") or rows.has("price_unit"):
        items["margin"] = _margins(rows)
    if table == "products":
        _check_products(rows, items)
    if rows.has("lead_weeks"):
        lead = map_distinct(lambda weeks: ceil(weeks * 7), rows.values["lead_weeks"])
        items["lead_days"] = items["lead_days"].where(items["lead_days"].notna(), lead)
        rows.notes.append(f"a week of {rows.header('lead_weeks')} is 7 days")
    for row in items.index[items["lead_days"].notna() & items["lead_workdays"].notna()]:
        message = "is given beside a lead time in calendar days, lead_days; keep one of the two"
        rows.fault(row, "lead_workdays", message, "two lead times")
    items = items[items["item"].notna()]
    repeated = items["item"].duplicated()
    if repeated.any() and "location" in rows.values:
        _add_locations(rows, items, repeated)
    items = items[~repeated]
    return items.assign(on_hand=none_if_overdrawn(rows, stock, items["item"], items["on_hand"]))


def _margins(rows: Rows) -> pd.Series:
    has_margin = ~rows.is_blank("margin")
    rows.forgive(set(has_margin.index[has_margin]), ("price", "cost"))
    margins, derived = [], 0
    for row, margin, price, cost, per in rows.records("margin", "price", "cost", "price_unit"):
        per = Fraction(per or 1)
        difference = None if None in (price, cost) else Fraction(price) - Fraction(cost)
        if margin is None and difference is not None:
            margin, derived = as_money(difference / per), derived + 1
        elif margin is not None and per != 1:
            if difference is None or margin == difference:
                margin = as_money(Fraction(margin) / per)
            elif margin != as_money(difference / per):
                message = (
                    "does not show whether the margin is for one unit or for this many; if for "
                    "one, " + rows.sheet.how_to_ignore("price_unit")
                )
                rows.fault(row, "price_unit", message, "unclear price unit")
        margins.append(margin)
    if derived:
        rows.notes.append(f"margin is {rows.header('price')} less {rows.header('cost')}")
    if not rows.column("price_unit").dropna().isin([0, 1]).all():
        rows.notes.append(f"prices are for {rows.header('price_unit')} units")
    return pd.Series(margins, rows.values.index, object)


def _check_products(rows: Rows, items: pd.DataFrame) -> None:
    lacking = items["margin"].isna() & ~items["item"].isin(
        items.loc[items["margin"].notna(), "item"]
    )
    if "margin" in rows.values:
        rows.require("margin", lacking & (rows.is_blank("price") | rows.is_blank("cost")))
    else:
        rows.require("price", lacking & rows.is_blank("price"))
        rows.require("cost", lacking & rows.is_blank("cost"))
    if rows.has("blocked"):
        for row, stock in by_row(items["on_hand"].dropna()):
            if stock != int(stock):
                rows.fault(row, "blocked", "must be a whole number", "must be a whole number")


def _add_locations(rows: Rows, items: pd.DataFrame, repeated: pd.Series) -> None:
    """Gathers each item's stock and figures in its first row."""
    first_rows = dict(zip(items["item"][~repeated], items.index[~repeated], strict=True))
    columns = {name: dict(by_row(items[name])) for name in (*_FIGURES, "on_hand")}
    stock: dict[int, Amount | None] = columns["on_hand"]
    for row, item in by_row(items["item"][repeated]):
        first = first_rows[item]
        stock[first] = total([stock[first] or 0, stock[row] or 0])
        for name in _FIGURES:
            figures = columns[name]
            if figures[first] is None:
                figures[first] = figures[row]
            elif figures[row] not in (None, figures[first]):
                message = (
                    f"{quoted(item)} has another {name} in row {rows.sheet.file_row(first)}; only "
                    "its stock may differ from one location to the next"
                )
                rows.fault(row, name, message, "locations disagree")
    for name, values in columns.items():
        items[name] = pd.Series(values, dtype=object)
    rows.notes.append(
        f"stock adds up over {counted(rows.values['location'].nunique(), 'location')}"
    )

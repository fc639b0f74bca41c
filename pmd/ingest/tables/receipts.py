"""Receipts: open purchase orders, and whatever else will arrive."""

from datetime import date, timedelta
from fractions import Fraction

import pandas as pd

from pmd.ingest.formats.cells import Broken, Cell, lost_digits
from pmd.ingest.messages import counted, listed, quoted, setting, suggestions
from pmd.ingest.sheets.rows import Rows, by_row
from pmd.ingest.tables.in_force import inactive
from pmd.ingest.tables.references import Catalogue
from pmd.ingest.values.exact import exact
from pmd.ingest.vocabulary.words import fold, value_lists
from pmd.settings.input import InputSettings

_HOMES = ("materials", "parts", "products")  # Of things that share a name, the first gets it.


def open_receipts(
    rows: Rows, catalogue: Catalogue, day: date, settings: InputSettings
) -> pd.DataFrame:
    """item, date, quantity, reference, supplier"""
    rows.leave_out(inactive(rows), "deleted or not active")
    is_open = rows.convert("status", rows.column("status"), lambda cell: _is_open(cell, settings))
    rows.leave_out(is_open.eq(False), "not open")
    quantity = _still_to_come(rows)
    rows.leave_out(quantity.eq(0), "nothing is still to come")
    quantity, names = quantity[rows.values.index], rows.values["item"]
    unknown = names.dropna()
    for home in _HOMES:
        own = unknown.index[unknown.isin(catalogue.names(home) or ())]
        quantity[own] = catalogue.converted(rows, quantity[own], "item", home)
        unknown = unknown.drop(own)
    if catalogue.has_items:
        catalogue.check_known(rows, "item", "items")
    elif {"products", "parts"} <= catalogue.lists.keys():
        _report_unknown(rows, unknown, catalogue)
    receipts = {"date": _expected(rows, day), "quantity": quantity}
    texts = {name: rows.column(name) for name in ("reference", "supplier")}
    return pd.DataFrame({"item": names, **receipts, **texts})


def _is_open(status: Cell, settings: InputSettings) -> bool | Broken:
    word = fold(status)
    configured = {fold(name): state for name, state in settings.statuses.items()}
    if word in configured:
        return configured[word] == "open"
    if word in value_lists()["on_its_way"] | value_lists()["not_on_its_way"]:
        return word in value_lists()["on_its_way"]
    advice = setting(f'{quoted(status)} = "open" or "closed"', "input.statuses")
    message = f"{quoted(status)} is not a known status; say what it means with {advice}"
    return Broken(message, "unknown status")


def _still_to_come(rows: Rows) -> pd.Series:
    column = "open_quantity" if "open_quantity" in rows.values else "quantity"
    lacks_figures = rows.is_blank("quantity") | rows.is_blank("received")
    rows.require(column, rows.is_blank(column) & lacks_figures)
    if column == "quantity" and not rows.has("received"):
        return rows.values["quantity"]
    if column == "quantity":
        rows.notes.append(f"{rows.header('received')} is taken off the quantity")
    amounts = []
    for _, ordered, received, net in rows.records("quantity", "received", "open_quantity"):
        if net is None and ordered is not None:
            net = Fraction(ordered) - Fraction(received or 0)
        amounts.append(None if net is None else exact(max(net, 0)))
    return pd.Series(amounts, rows.values.index, object)


def _report_unknown(rows: Rows, unknown: pd.Series, catalogue: Catalogue) -> None:
    known = [name for home in _HOMES for name in catalogue.names(home) or ()]
    hints = suggestions(unknown.unique(), known)
    for row, name in by_row(unknown):
        advice = lost_digits(name) or hints[name] or "; add it to one of their lists"
        rows.fault(
            row, "item", f"{quoted(name)} is no material, part or product{advice}", "unknown item"
        )


def _expected(rows: Rows, day: date) -> pd.Series:
    dates = rows.values["date"]
    overdue = dates.isin([due for due in dates.dropna().unique() if due < day])
    if not overdue.any():
        return dates
    tomorrow = day + timedelta(1)
    items = listed(rows.values["item"][overdue].dropna().unique())
    message = (
        f"{counted(int(overdue.sum()), 'overdue receipt')}, of {items}, now expected on "
        f"{tomorrow}; correct the date, or remove a row that has arrived"
    )
    rows.warn(overdue.index[overdue][0], "date", message, "overdue receipt")
    return dates.mask(overdue, tomorrow)

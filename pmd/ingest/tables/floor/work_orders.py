"""work_orders.csv: the ERP's open work orders."""

from collections.abc import Collection
from functools import partial

import pandas as pd

from pmd.ingest.erp.exports import knowledge
from pmd.ingest.formats.cells import Broken, Cell
from pmd.ingest.messages import quoted, setting, suggestions
from pmd.ingest.sheets.rows import Rows, by_row, serial_key
from pmd.ingest.tables.references import Catalogue
from pmd.ingest.values.exact import shown
from pmd.ingest.vocabulary.words import fold, value_lists
from pmd.schemas.tables import ORIGIN
from pmd.settings.input import InputSettings


def with_origin(rows: Rows) -> pd.DataFrame:
    """The values, with each row's file and number. A `Plant`'s table brings its own."""
    numbers = list(map(rows.sheet.file_row, rows.values.index))
    table = rows.values.assign(file=rows.sheet.file, row=numbers)
    if rows.sheet.form == "DataFrame":
        table = table.assign(**{name: rows.column(name).fillna(table[name]) for name in ORIGIN})
    return table


def leave_out_stale(rows: Rows, row: int, column: str | None, message: str, kind: str) -> None:
    """One stale row must not cost the plant its plan."""
    rows.warn(row, column, f"left out: {message}", kind)


def open_work_orders(
    rows: Rows,
    catalogue: Catalogue,
    made: Collection[str],
    lines: pd.DataFrame | None,
    settings: InputSettings,
) -> pd.DataFrame:
    states = rows.convert("status", rows.column("status"), partial(_state, settings))
    for state in states.dropna().unique():
        rows.leave_out(states[rows.values.index].eq(state) & (state != "open"), state)
    rows.leave_out(rows.values["quantity"].eq(0), "a quantity of 0")
    _keep_made_items(rows, catalogue, made)
    quantities = catalogue.converted(rows, rows.values["quantity"], "item", "parts")
    for row, quantity in by_row(quantities.dropna()):
        if quantity != int(quantity):
            message = f"{quoted(shown(quantity))} must be a whole number of pieces"
            rows.fault(row, "quantity", message, "must be a whole number")
    first_rows: dict[str, int] = {}
    for row, name in by_row(rows.values["work_order"].dropna()):
        if (first := first_rows.setdefault(name, row)) != row:
            message = f"{quoted(name)} is in row {rows.sheet.file_row(first)} too; keep one row"
            rows.fault(row, "work_order", message, "duplicate key")
    return with_origin(rows).assign(quantity=quantities, line=_lines(rows, lines))


def _state(settings: InputSettings, status: Cell) -> str | Broken:
    states: dict[str, str] = {
        fold(name): state for state, names in knowledge().statuses.items() for name in names
    }
    for state in ("open", "closed", "held"):
        states |= dict.fromkeys(value_lists()[f"work_{state}"], state)
    states |= {fold(name): state for name, state in settings.statuses.items()}
    advice = setting(f'{quoted(status)} = "open" or "closed"', "input.statuses")
    message = f"{quoted(status)} is not a known status; say what it means with {advice}"
    return states.get(fold(status)) or Broken(message, "unknown status")


def _keep_made_items(rows: Rows, catalogue: Catalogue, made: Collection[str]) -> None:
    items, known = rows.values["item"], catalogue.names("parts")
    if known is None:
        return
    is_stale = items.notna() & ~items.isin(made)
    hints = suggestions((item for item in items[is_stale].unique() if item not in known), known)
    for row, item in by_row(items[is_stale]):
        if item in known:
            cause = "is bought, as it has no routing and no bill; a purchase goes in receipts.csv"
        else:
            cause = f"is not in {catalogue.file('parts')}{hints[item]}"
        leave_out_stale(rows, row, "item", f"{quoted(item)} {cause}", "work order not planned")
    rows.leave_out(is_stale, "not for an item that is made here")


def _lines(rows: Rows, lines: pd.DataFrame | None) -> pd.Series:
    """Spelt as the order book has them."""
    if lines is None or not rows.has("order_id"):
        return rows.column("line")
    spelt = {
        (order, serial_key(line)): line for order, line in lines[["order_id", "line"]].to_numpy()
    }
    orders = set(lines["order_id"])
    found = []
    for row, order, line in rows.records("order_id", "line"):
        found.append(spelt.get((order, serial_key(line)), line) if line else None)
        if order and not ((order, serial_key(line)) in spelt if line else order in orders):
            named = quoted(order) + (f", line {line}," if line else "")
            message = f"{named} is no open order, so the work order may serve any line"
            rows.warn(row, "order_id", message, "unknown order")
    return pd.Series(found, rows.values.index, object)

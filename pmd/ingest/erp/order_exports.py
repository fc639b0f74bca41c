"""The habits of order exports: blank order cells, lines that are no demand, statuses."""

import re
from collections.abc import Collection

import pandas as pd

from pmd.ingest.erp.exports import fold, knowledge
from pmd.ingest.formats.cells import Broken, map_distinct
from pmd.ingest.messages import did_you_mean, listed, quoted, setting
from pmd.ingest.sheets.rows import Rows
from pmd.ingest.sheets.sheet import Sheet
from pmd.settings.input import InputSettings, LineState

_ORDER_COLUMNS = ["order_id", "status", "customer", "due", "priority"]
_STATUS_HINTS = 20


def carried_down(sheet: Sheet, cells: pd.DataFrame) -> pd.DataFrame:
    """The cells, with each order's own repeated on its further lines if the export omits them."""
    export = sheet.layout.export
    if not export.carries_down:
        return cells
    starts_order = cells["order_id"].notna()
    first_row = cells.index.to_series().where(starts_order).ffill()
    continues = ~starts_order & first_row.notna()
    cells = cells.copy()
    for column in cells.columns.intersection(_ORDER_COLUMNS):
        if fold(export.line_marker) not in fold(sheet.layout.header(column)):
            lacking = continues & cells[column].isna()
            cells.loc[lacking, column] = cells.loc[first_row[lacking], column].to_numpy()
    return cells


def product_codes(names: pd.Series, products: Collection[str]) -> pd.Series:
    """`[CODE] Name` as CODE, where that is a product and the whole is not."""

    def code(name: str) -> str:
        found = None if name in products else re.match(r"\[(.+?)\](?: |$)", name)
        return found[1] if found and found[1] in products else name

    return map_distinct(code, names)


def reasons_left_out(rows: Rows, settings: InputSettings) -> pd.Series:
    """By row, why the line is no demand whatever its quantity; blank if it is demand."""
    reasons = _states(rows, settings)
    export = rows.sheet.layout.export
    for header in rows.cells.columns.intersection(list(export.filters)):
        reasons = reasons.fillna(_filtered(rows, header))
    nameless = rows.is_blank("product")
    quantity = rows.column("quantity")
    if export.note_lines:
        reasons[nameless & (rows.is_blank("quantity") | quantity.eq(0))] = "only a note"
    if len(reasons) > 1 and nameless.iloc[-1] and _is_unnamed_total(rows):
        reasons.iloc[-1] = "a row of totals"
    return reasons


def _is_unnamed_total(rows: Rows) -> bool:
    """SAP ends a list with the sum of its quantities, and no caption."""
    quantity, last = rows.column("quantity"), rows.cells.index[-1]
    is_sum = quantity.iloc[-1] == quantity.iloc[:-1].dropna().sum()
    return bool(is_sum and pd.isna(rows.sheet.cells.loc[last, "order_id"]))


def _states(rows: Rows, settings: InputSettings) -> pd.Series:
    known: dict[str, LineState] = {}
    for statuses in (knowledge().statuses, rows.sheet.layout.export.statuses):
        known |= {status: state for state, names in statuses.items() for status in names}
    known |= settings.statuses
    # A status may be all punctuation, such as "-".
    states = {fold(status) or status: state for status, state in known.items()}
    hints = 0

    def reason(status: str) -> str | Broken | None:
        nonlocal hints
        if state := states.get(fold(status) or status):
            return None if state == "open" else state
        hints += 1
        mapping = f'{quoted(status)} = "open", "closed", "cancelled", "held" or "draft"'
        return Broken(
            f"{quoted(status)} is not a known status; say what it means with "
            + setting(mapping, "input.statuses")
            + (did_you_mean(status, known) if hints <= _STATUS_HINTS else ""),
            "unknown status",
        )

    return rows.convert("status", rows.column("status"), reason)


def _filtered(rows: Rows, header: str) -> pd.Series:
    rule = rows.sheet.layout.export.filters[header]
    demand, other = set(map(fold, rule.demand)), set(map(fold, rule.other))

    def reason(value: str | Broken) -> str | Broken | None:
        if isinstance(value, Broken):
            return value
        if fold(value) in demand:
            return None
        if fold(value) in other:
            return f"of {header} {quoted(value)}"
        expected = listed(filter(None, rule.demand + rule.other))
        return Broken(f"{quoted(value)} is not known here; it should be one of {expected}")

    return rows.convert(header, rows.cells[header].fillna(""), reason)

"""Which rows of an orders file are demand: by their status, their type and other marks."""

import re
from collections.abc import Iterator
from functools import partial

import pandas as pd

from pmd.domain.errors import Issue
from pmd.ingest.erp.exports import knowledge
from pmd.ingest.erp.signature import matches
from pmd.ingest.formats.cells import Broken, map_distinct
from pmd.ingest.messages import counted, did_you_mean, ignoring, quoted, setting
from pmd.ingest.sheets.rows import Rows
from pmd.ingest.vocabulary.words import fold
from pmd.settings.input import InputSettings, LineState

_STATUS_COLUMNS = ("status", "order_status", "delivery_status")
_STATUS_HINTS = 20


def reasons_left_out(rows: Rows, settings: InputSettings) -> pd.Series:
    """By row, why the line is no demand whatever its quantity; blank if it is demand."""
    export = rows.sheet.layout.export
    reasons = _states(rows, settings)
    for name in rows.cells.columns.intersection(list(export.filters)):
        reason = partial(export.filters[name].reason, rows.sheet.layout.header(name))
        reasons = reasons.fillna(rows.convert(name, rows.cells[name].fillna(""), reason))
    nameless = rows.is_blank("product")
    quantity = rows.column("quantity")
    if export.name:  # In a plain file, a quantity below 0 is more likely a slip.
        reasons[reasons.isna() & (quantity.astype("float64") < 0)] = "a return"
    if export.note_lines:
        reasons[nameless & (rows.is_blank("quantity") | quantity.eq(0))] = "only a note"
    if len(reasons) > 1 and nameless.iloc[-1] and _is_unnamed_total(rows):
        reasons.iloc[-1] = "a row of totals"
    if not {"delivered", "open_quantity"} & set(rows.values.columns):
        _doubt_deliveries(rows, reasons.isna())
    return reasons


def purchase_faults(rows: Rows, settings: InputSettings) -> Iterator[Issue]:
    """Several systems export their purchases under the same headers as their sales."""
    layout = rows.sheet.layout
    ignored = set(map(fold, settings.ignore.get("orders", ())))
    signs = [
        header
        for header in layout.headers
        if matches(header, knowledge().purchase_headers) and fold(header) not in ignored
    ]
    if rows.has("vendor") and "customer" not in rows.values:
        signs.append(layout.header("vendor"))
    if signs:
        message = (
            "shows these to be purchases, which belong in receipts.csv; if they are sales all the "
            f"same, set {ignoring('orders', signs)}"
        )
        yield Issue("error", rows.sheet.file, message, rows.sheet.header_row, signs[0], "purchases")


def _is_unnamed_total(rows: Rows) -> bool:
    """SAP ends a list with the sum of its quantities, and no caption."""
    quantity, last = rows.column("quantity"), rows.cells.index[-1]
    is_sum = quantity.iloc[-1] == quantity.iloc[:-1].dropna().sum()
    may_differ = rows.sheet.layout.export.repeats_lines
    return bool((is_sum or may_differ) and pd.isna(rows.sheet.cells.loc[last, "order_id"]))


def _states(rows: Rows, settings: InputSettings) -> pd.Series:
    known: dict[str, LineState] = dict.fromkeys(knowledge().partly_delivered, "open")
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

    reasons = pd.Series(None, rows.values.index, object)
    for column in rows.values.columns.intersection(list(_STATUS_COLUMNS)):
        reasons = reasons.fillna(rows.convert(column, rows.values[column], reason))
    return reasons


def _doubt_deliveries(rows: Rows, is_open: pd.Series) -> None:
    words = knowledge().partly_delivered

    def is_partial(column: str, cell: str) -> bool:
        if column == "percent_delivered":
            return bool(re.search("[1-9]", cell))
        return matches(cell, words) or (column == "delivery_status" and cell == "B")

    for column in rows.values.columns.intersection([*_STATUS_COLUMNS, "percent_delivered"]):
        found = map_distinct(partial(is_partial, column), rows.values[column]).eq(True) & is_open
        if found.any():
            message = (
                f"{counted(int(found.sum()), 'line')} with deliveries, from this one on, planned "
                "in full; add a column with the quantity that was delivered"
            )
            rows.warn(found.index[found][0], column, message, "deliveries not known")
            return

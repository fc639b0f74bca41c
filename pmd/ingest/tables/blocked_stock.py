"""Stock that is there, and may not be used."""

import re
from decimal import Decimal
from fractions import Fraction

import pandas as pd

from pmd.ingest.formats.cells import map_distinct
from pmd.ingest.messages import quoted
from pmd.ingest.sheets.rows import Rows, by_row
from pmd.ingest.values.exact import exact
from pmd.ingest.values.flags import flag
from pmd.ingest.values.numbers import NumberColumn
from pmd.settings.input import InputSettings

_ALREADY_NET = re.compile(r"unrestricted|free|frei|usable|\bnet|avail|verfügbar|可用|非限制", re.I)
_QUANTITY = re.compile(r"qty|quantit|stock|menge|bestand|量", re.I)


def usable_stock(rows: Rows, column: str, settings: InputSettings) -> pd.Series:
    """By row. `blocked` holds a quantity, or says in words that all of the row's stock is."""
    stock = rows.column(column)
    if not rows.has("blocked"):
        return stock
    cells = rows.cells["blocked"]
    numbers = NumberColumn(cells.dropna().unique(), "amount")
    numbers.decide(set(), rows.sheet.delimiter, settings.decimal_mark)
    amounts = map_distinct(numbers.value, cells)
    if not any(isinstance(amount, Decimal) and amount for amount in amounts.dropna().unique()):
        is_blocked = rows.convert("blocked", cells, lambda cell: flag(cell, "inactive")).eq(True)
        if is_blocked.any():
            rows.notes.append(f"stock is left out where {rows.header('blocked')} blocks it")
        return stock.mask(is_blocked, Decimal(0))
    header = rows.sheet.layout.header(column)
    if header != "available" and _ALREADY_NET.search(header):
        rows.notes.append(f"{quoted(header)} is already net of {rows.header('blocked')}")
        return stock
    if set(amounts.dropna()) <= {0, 1} and not _QUANTITY.search(rows.header("blocked")):
        message = "1 may mean yes, or one piece; write yes, or call the column Blocked Qty"
        rows.fault_column("blocked", message, "unclear blocked stock")
    amounts = rows.convert("blocked", amounts, lambda amount: amount)
    usable = stock.copy()
    for row, amount in by_row(amounts.dropna()):
        if 0 < amount <= (stock[row] or 0):
            usable[row] = exact(Fraction(stock[row]) - Fraction(amount))
        elif amount:
            message = (
                f"{quoted(amount)} is not a part of the row's stock. If {quoted(header)} leaves it "
                f"out already, {rows.sheet.how_to_ignore('blocked')}"
            )
            rows.fault(row, "blocked", message, "unclear blocked stock")
    rows.notes.append(f"{rows.header('blocked')} is taken off the stock")
    return usable

"""Stock that is there, and may not be used."""

import re
from datetime import date
from decimal import Decimal
from fractions import Fraction

import pandas as pd

from pmd.ingest.formats.cells import map_distinct
from pmd.ingest.messages import counted, listed, quoted
from pmd.ingest.sheets.rows import Rows, by_row
from pmd.ingest.values.exact import exact, shown
from pmd.ingest.values.flags import flag
from pmd.ingest.values.numbers import NumberColumn
from pmd.settings.input import InputSettings

_ALREADY_NET = re.compile(r"unrestricted|free|frei|usable|\bnet|avail|verfügbar|可用|非限制", re.I)
_FOR_REJECTS = re.compile(
    r"\b(reject(s|ed|ion)?|scrap(ped)?|quarantined?|damaged|defective)\b", re.I
)
_QUANTITY = re.compile(r"qty|quantit|stock|menge|bestand|量", re.I)


def usable_stock(rows: Rows, column: str, days: list[date], settings: InputSettings) -> pd.Series:
    """By row."""
    stock = _unblocked(rows, column, settings)
    has_stock = stock.fillna(0).ne(0)
    if rows.has("expires"):
        left = map_distinct(lambda last: (last - days[0]).days, rows.values["expires"])
        left = left[has_stock].astype("float64")
        if len(expired := left.index[left < 0]):
            stock = stock.mask(stock.index.isin(expired), Decimal(0))
            rows.notes.append(f"{counted(len(expired), 'row')} left out: expired by {days[0]}")
        if len(expiring := left.index[left.between(0, len(days) - 2)]):
            message = (
                f"is within the horizon in {counted(len(expiring), 'row')}, from this one on; the "
                "plan may use that stock on any day, so use it first, or mark it as blocked"
            )
            rows.warn(expiring[0], "expires", message, "stock expires")
    places = rows.column("location")[has_stock]
    if len(rejected := places[map_distinct(_FOR_REJECTS.search, places).notna()]):
        stock = stock.mask(stock.index.isin(rejected.index), Decimal(0))
        message = (
            f"the stock in {listed(rejected.unique())} is left out, as the name says that it is "
            f"not fit for use; to count it, {rows.sheet.how_to_ignore('location')}"
        )
        rows.warn(rejected.index[0], "location", message, "rejected stock")
    return stock


def none_if_overdrawn(rows: Rows, column: str, items: pd.Series, stock: pd.Series) -> pd.Series:
    """The series hold, by a row of the item, its name and all its stock."""
    overdrawn = stock[stock.fillna(0) < 0]
    if len(overdrawn):
        row, others = overdrawn.index[0], items[overdrawn.index[1:]]
        message = f"the stock of {quoted(items[row])} is {shown(stock[row])}, so it counts as none"
        message += f", as does that of {listed(others)}" * (len(others) > 0)
        rows.warn(row, column, message, "negative stock")
    return stock.mask(stock.index.isin(overdrawn.index), Decimal(0))


def _unblocked(rows: Rows, column: str, settings: InputSettings) -> pd.Series:
    """`blocked` holds a quantity, or says in words that all of the row's stock is."""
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

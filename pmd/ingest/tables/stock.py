"""stock.csv, which takes the place of the items' on_hand."""

from collections import defaultdict
from decimal import Decimal

import pandas as pd

from pmd.ingest.messages import listed, quoted
from pmd.ingest.sheets.rows import Rows
from pmd.ingest.tables.blocked_stock import usable_stock
from pmd.ingest.tables.references import Catalogue
from pmd.ingest.values.exact import Amount, shown, total
from pmd.settings.input import InputSettings


def with_stock(rows: Rows, catalogue: Catalogue, settings: InputSettings) -> pd.DataFrame:
    """The catalogue's items. A stock list leaves out what has run out, so that has none."""
    catalogue.check_known(rows, "item", "items")
    usable = catalogue.converted(rows, usable_stock(rows, "quantity", settings), "item", "items")
    by_item: dict[str, list[Amount]] = defaultdict(list)
    last_rows = {}
    for (row, item), quantity in zip(rows.records("item"), usable, strict=True):
        by_item[item].append(quantity or Decimal(0))
        last_rows[item] = row
    stock = {item: total(amounts) for item, amounts in by_item.items()}
    for item, quantity in stock.items():
        if quantity < 0:
            message = (
                f"the stock of {quoted(item)} comes to {shown(quantity)}; it must be 0 or more"
            )
            rows.fault(last_rows[item], "quantity", message, "negative stock")
    if len(stock) < len(usable):
        rows.notes.append("an item's rows add up")
    items = catalogue.lists["items"]
    unlisted = items["item"][items["on_hand"].fillna(0).ne(0) & ~items["item"].isin(stock)]
    if len(unlisted):
        message = (
            f"has no row for {listed(unlisted)}, so none is in stock: this file replaces the "
            f"on_hand of {catalogue.file('items')}"
        )
        rows.warn(None, None, message, "stock replaced")
    return items.assign(on_hand=pd.Series(map(stock.get, items["item"]), items.index, object))

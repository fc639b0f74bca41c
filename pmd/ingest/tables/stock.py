"""stock.csv, which takes the place of the items' on_hand."""

from collections import defaultdict
from datetime import date
from decimal import Decimal

import pandas as pd

from pmd.ingest.messages import listed
from pmd.ingest.sheets.rows import Rows
from pmd.ingest.tables.references import Catalogue
from pmd.ingest.tables.usable_stock import none_if_overdrawn, usable_stock
from pmd.ingest.values.exact import Amount, total
from pmd.settings.input import InputSettings


def with_stock(
    rows: Rows, catalogue: Catalogue, days: list[date], settings: InputSettings
) -> pd.DataFrame:
    """The catalogue's items. A stock list leaves out what has run out, so that has none."""
    catalogue.check_known(rows, "item", "items")
    usable = catalogue.converted(
        rows, usable_stock(rows, "quantity", days, settings), "item", "items"
    )
    by_item: dict[str, list[Amount]] = defaultdict(list)
    last_rows = {}
    for (row, item), quantity in zip(rows.records("item"), usable, strict=True):
        by_item[item].append(quantity or Decimal(0))
        last_rows[item] = row
    stock = {item: total(amounts) for item, amounts in by_item.items()}
    names = pd.Series(list(stock), list(last_rows.values()), object)
    totals = pd.Series(list(stock.values()), names.index, object)
    stock = dict(zip(names, none_if_overdrawn(rows, "quantity", names, totals), strict=True))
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

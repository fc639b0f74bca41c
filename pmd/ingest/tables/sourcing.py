"""Whether each item is made, bought, or always to be had, whatever bills it has."""

from collections.abc import Collection

import pandas as pd

from pmd.ingest.formats.cells import map_distinct
from pmd.ingest.messages import counted, listed
from pmd.ingest.sheets.rows import Rows
from pmd.ingest.tables.references import Catalogue
from pmd.ingest.vocabulary.words import fold, value_lists


def leave_out_bought(rows: Rows, owner: str, catalogue: Catalogue) -> None:
    """An ERP keeps the bill and routing of an item that it has gone over to buying."""
    if catalogue.has_items and "items" in catalogue.lists:
        items = catalogue.rows("items")
        bought = items.values["item"][_says(items, "replenishment", "bought")]
        reason = f"the item is bought, by its {items.header('replenishment')}"
        rows.leave_out(rows.values[owner].isin(bought), reason)


def with_lead_days(
    rows: Rows, items: pd.DataFrame, made: Collection[str], ordered: Collection[str]
) -> pd.DataFrame:
    """A supplier's time holds for what is not made, and what keeps no stock takes none."""
    is_bought, days = ~items["item"].isin(made), items["lead_days"]
    has_none = days.isna() & items["lead_workdays"].isna()
    days = days.mask(has_none & is_bought, rows.column("purchase_days"))
    is_service = _says(rows, "type", "service")
    # A plant that counts a consumable or plans its purchase has it for stock after all.
    is_uncounted = items["on_hand"].fillna(0).eq(0) & has_none
    keeps_none = rows.column("stocked").eq(False) | is_service
    keeps_none |= _says(rows, "type", "not_stocked") & is_uncounted.reindex(
        rows.values.index, fill_value=False
    )
    is_free = is_bought & keeps_none[items.index]
    if is_free.any():
        rows.notes.append(
            f"{counted(int(is_free.sum()), 'item')} with no stock kept: always to be had"
        )
    from_nothing = items["item"][is_free & ~is_service[items.index] & items["item"].isin(ordered)]
    if len(from_nothing):
        message = (
            f"no stock is kept of {listed(from_nothing)}, which has no bill, so any amount ships "
            "from nothing; if it is a bundle, give its contents in bom.csv, and if it is a "
            "service, say so in a type column"
        )
        rows.warn(from_nothing.index[0], None, message, "ships from nothing")
    workdays = items["lead_workdays"].mask(is_free, None)
    return items.assign(lead_days=days.mask(is_free, 0), lead_workdays=workdays)


def warn_of_unused_policy(
    rows: Rows, items: pd.DataFrame, made: Collection[str], days: int
) -> None:
    is_made = items["item"].isin(made)
    has_lead = items["lead_days"].notna() | items["lead_workdays"].notna()
    has_size = items["min_purchase"].fillna(0).gt(1) | items["purchase_multiple"].fillna(1).ne(1)
    lacks_stock = items["safety_stock"].fillna(0).map(float) > items["on_hand"].fillna(0).map(float)
    remarks = {
        "purchase sizes change nothing for {}, which the plant makes; lot_size sizes a build": (
            is_made & has_size
        ),
        "{} is under its safety stock, and cannot be bought: it has no lead_days": (
            ~is_made & ~has_lead & lacks_stock
        ),
        "every lot of {}, which the plant makes, is given the most calendar days that its "
        "lead_workdays span within the horizon": (
            is_made & items["lead_workdays"].fillna(0).gt(0) & (days > 1)
        ),
    }
    for remark, applies in remarks.items():
        if len(names := items["item"][applies]):
            rows.warn(names.index[0], None, remark.format(listed(names)), "supply policy")


def warn_of_stocked_kits(rows: Rows, items: pd.DataFrame, made: Collection[str]) -> None:
    is_kit = items["item"].isin(made) & _says(rows, "type", "kit")[items.index]
    if len(kits := items["item"][is_kit & items["on_hand"].fillna(0).gt(0)]):
        message = (
            f"the stock of the kit {listed(kits)} counts beside that of its components; an ERP "
            "works out a kit's stock from theirs, so if it came from there, write 0"
        )
        rows.warn(kits.index[0], "on_hand", message, "stocked kit")


def warn_of_free_products(rows: Rows, name: str, ordered: Collection[str]) -> None:
    """An ERP shows a cost of 0 for whatever it has not costed yet."""
    is_free = rows.column("cost").eq(0) & rows.column("price").fillna(0).ne(0)
    is_free &= rows.is_blank("margin") & ~_says(rows, "type", "service")
    free = rows.values[name][is_free & rows.values[name].isin(ordered)]
    if len(free):
        message = (
            f"is 0 or blank for {listed(free.unique())}, so the whole price is taken as margin; "
            "fill in the cost, or give a margin"
        )
        rows.warn(free.index[0], "cost", message, "no cost")


def _says(rows: Rows, column: str, words: str) -> pd.Series:
    return map_distinct(fold, rows.column(column)).isin(value_lists()[words])

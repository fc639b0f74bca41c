"""The plant's items, to which the other tables' names and units are held."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Any

import pandas as pd

from pmd.domain.errors import Issue
from pmd.ingest.formats.cells import Broken, lost_digits
from pmd.ingest.limits import MAX_PIECES_OF_A_PART
from pmd.ingest.messages import quoted, suggestions
from pmd.ingest.sheets.rows import Rows
from pmd.ingest.tables.items import ITEM_TABLES, item_list
from pmd.ingest.tables.units import defined_units
from pmd.ingest.values.exact import exact, shown
from pmd.ingest.values.units import PIECE
from pmd.settings.input import InputSettings

_CONVERSIONS_SHOWN = 20


class Catalogue:
    """A table that could not be read is left out, and nothing is held to it.

    An item's `home` is "products", "parts" or "materials". In the item layout all three mean the
    one list of items.
    """

    def __init__(
        self, tables: Mapping[str, Rows], has_items: bool, settings: InputSettings
    ) -> None:
        self.has_items = has_items
        self._tables = tables
        self.lists = {
            name: item_list(tables[name], settings) for name in ITEM_TABLES if name in tables
        }
        self._units = defined_units(tables.get("units"))
        self._figures: dict[tuple[str, str], dict[str, Any]] = {}
        self.supplied: set[str] | None = None
        """The products that have a bill or a receipt, once that is known."""

    def names(self, home: str) -> Mapping[str, object] | None:
        return self.figures(home, "unit") if self._table(home) in self.lists else None

    def figures(self, home: str, column: str) -> Mapping[str, Any]:
        """One column of the list, by name."""
        table = self._table(home)
        if table in self.lists and (table, column) not in self._figures:
            items = self.lists[table]
            self._figures[table, column] = dict(zip(items["item"], items[column], strict=True))
        return self._figures.get((table, column), {})

    def file(self, home: str) -> str:
        return self._tables[self._table(home)].sheet.file

    def _table(self, home: str) -> str:
        return "items" if self.has_items else home

    def check_known(
        self, rows: Rows, column: str, home: str, names: "pd.Series | None" = None
    ) -> None:
        names = rows.column(column) if names is None else names
        known = self.names(home)
        if known is None:
            return
        unknown = names[names.notna() & ~names.isin(known)]
        hints = suggestions(unknown.unique(), known)
        what = "item" if self.has_items else home.removesuffix("s")
        for row, name in _pairs(unknown):
            advice = (
                lost_digits(name) or hints[name] or f"; add the {what} there, or correct the name"
            )
            message = f"{quoted(name)} is not in {self.file(home)}{advice}"
            rows.fault(row, column, message, f"unknown {what}")

    def check_ordered(self, rows: Rows, products: pd.Series, margins: pd.Series) -> None:
        """The series hold, by row, the product and own margin of each line that counts."""
        self.check_known(rows, "product", "products", products)
        if self.has_items:
            self._check_margins(
                rows, products[margins.isna() & rows.is_blank("margin")[products.index]]
            )
        elif self.supplied is not None and "products" in self.lists:
            self._check_supplied(rows, products, self.supplied)

    def _check_margins(self, rows: Rows, products: pd.Series) -> None:
        if "items" not in self.lists or self._tables["items"].faults:
            return
        bare = [item for item, margin in self.figures("items", "margin").items() if margin is None]
        for row, product in _pairs(products[products.isin(bare)]):
            message = (
                f"{quoted(product)} has no margin; give it one, or a price and a cost, in "
                f"{self.file('items')}, or give the line a margin"
            )
            rows.fault(row, "product", message, "no margin")

    def _check_supplied(self, rows: Rows, products: pd.Series, supplied: set[str]) -> None:
        master = self._tables["products"]
        has_stock = ~master.is_blank("on_hand") & master.column("on_hand").ne(0)
        names = master.values["product"]
        bare = set(names.dropna()) - set(names[has_stock]) - supplied
        for row, product in _pairs(products[products.isin(bare)]):
            message = (
                f"{quoted(product)} has no bill of materials and no stock; give it rows in "
                f"{self._tables['bom'].sheet.file}, or on_hand in {master.sheet.file}"
            )
            rows.fault(row, "product", message, "no bill of materials")

    def factor(self, home: str, item: str, unit: str) -> Fraction | Broken:
        """How many of the item's own unit one `unit` is. An item with none is counted in pieces."""
        units = self.figures(home, "unit")
        if item not in units:
            return Fraction(1)  # The name is the fault.
        own = units[item]
        if (factor := self._units.factor(unit, own or PIECE, item)) is not None:
            return factor
        advice = f"add a row to units.csv that says how many {own or 'pieces'} one {unit} is"
        if own is None:
            advice = f"give it a unit column in {self.file(home)}, or {advice}"
        counted_in = f"is counted in {quoted(own)}" if own else "has no unit, so it counts pieces"
        message = f"{quoted(unit)} cannot be converted: {quoted(item)} {counted_in}; {advice}"
        return Broken(message, "unit cannot be converted")

    def converted(self, rows: Rows, quantities: pd.Series, column: str, home: str) -> pd.Series:
        """`quantities`, by row, from the row's unit to that of the item in `column`."""
        if not rows.has("unit"):
            return quantities
        stated = rows.values.loc[quantities.dropna().index, [column, "unit"]].dropna()
        factors: dict[tuple[str, str], Fraction | Broken] = {}
        changed, units = {}, self.figures(home, "unit")
        for row, item, unit in stated.itertuples(name=None):
            if (item, unit) not in factors:
                factors[item, unit] = self.factor(home, item, unit)
            factor = factors[item, unit]
            if isinstance(factor, Broken):
                advice = f". If the two are one unit, {rows.sheet.how_to_ignore('unit')}"
                lacks_unit = units[item] is None
                rows.fault(row, "unit", factor.message + advice * lacks_unit, factor.kind)
            elif factor != 1:
                changed[row] = factor
        notes = (
            f"1 {unit} is {shown(factor)} {units[item] or 'pieces'}"
            for (item, unit), factor in factors.items()
            if isinstance(factor, Fraction) and factor != 1
        )
        rows.notes += list(dict.fromkeys(notes))[:_CONVERSIONS_SHOWN]
        result = quantities.copy()
        result.loc[list(changed)] = [
            exact(Fraction(quantity) * factor)
            for quantity, factor in zip(quantities[list(changed)], changed.values(), strict=True)
        ]
        return result


def oversized_demand(orders: pd.DataFrame, bom: pd.DataFrame, file: str) -> Iterator[Issue]:
    """`bom` has the columns of either layout."""
    parent, component = bom.columns[:2]
    quantity = bom["quantity"].astype("float64")
    level = orders["quantity"].astype("float64").groupby(orders["product"]).sum()
    needed = level.iloc[:0]
    while len(level):
        pieces = (bom[parent].map(level).astype("float64") * quantity).dropna()
        level = pieces.groupby(bom[component]).sum()
        needed = needed.add(level, fill_value=0)
        if parent == "product":  # A part that shares a product's name does not share its bill.
            break
    for name, total in needed[needed > MAX_PIECES_OF_A_PART].items():
        message = (
            f"the open lines need {total:.3g} pieces of {component} {quoted(name)}, beyond the "
            f"limit of {MAX_PIECES_OF_A_PART:,}; check the quantities, or count it in a larger unit"
        )
        yield Issue("error", file, message, kind="demand beyond the limit")


def _pairs(names: pd.Series) -> Iterator[tuple[int, str]]:
    return zip(names.index, names, strict=True)

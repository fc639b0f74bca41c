"""The plant's items, to which the other tables' names and units are held."""

from collections.abc import Iterator, Mapping
from datetime import date
from fractions import Fraction
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from pmd.domain.errors import Issue
from pmd.ingest.formats.cells import Broken, lost_digits
from pmd.ingest.limits import MAX_LEVELS, MAX_PIECES_OF_A_PART
from pmd.ingest.messages import quoted, suggestions
from pmd.ingest.sheets.rows import Rows, by_row
from pmd.ingest.tables.items import ITEM_TABLES, item_list
from pmd.ingest.tables.units import defined_units
from pmd.ingest.values.exact import Amount, exact, shown
from pmd.ingest.values.units import PIECE
from pmd.settings.input import InputSettings

_CONVERSIONS_SHOWN = 20


class Catalogue:
    """A table that could not be read is left out, and nothing is held to it.

    An item's `home` is "products", "parts" or "materials". In the item layout all three mean the
    one list of items.
    """

    def __init__(
        self, tables: Mapping[str, Rows], has_items: bool, days: list[date], settings: InputSettings
    ) -> None:
        self.has_items = has_items
        self._tables = tables
        self.lists = {
            name: item_list(tables[name], days, settings) for name in ITEM_TABLES if name in tables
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

    def rows(self, home: str) -> Rows:
        return self._tables[self._table(home)]

    def file(self, home: str) -> str:
        return self.rows(home).sheet.file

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
        for row, name in by_row(unknown):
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
        for row, product in by_row(products[products.isin(bare)]):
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
        for row, product in by_row(products[products.isin(bare)]):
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
        units = self.figures(home, "unit")
        results = quantities.tolist()
        stated = rows.values.loc[quantities.index]
        known: dict[tuple[object, ...], Amount | None] = {}
        notes = {}
        lines = zip(
            stated.index.tolist(), stated[column].tolist(), stated["unit"].tolist(), strict=True
        )
        for at, (row, item, unit) in enumerate(lines):
            if unit is None or results[at] is None or unit == units.get(item, unit):
                continue
            factor = self.factor(home, item, unit)
            if isinstance(factor, Broken):
                advice = f". If the two are one unit, {rows.sheet.how_to_ignore('unit')}"
                rows.fault(
                    row, "unit", factor.message + advice * (units[item] is None), factor.kind
                )
            elif factor != 1:
                key = (results[at], unit, factor.numerator, factor.denominator)
                if key not in known:
                    known[key] = exact(Fraction(results[at]) * factor)
                    notes[unit, units[item], *key[2:]] = factor
                results[at] = known[key]
        rows.notes += [
            f"1 {unit} is {shown(factor)} {own or 'pieces'}"
            for (unit, own, *_), factor in islice(notes.items(), _CONVERSIONS_SHOWN)
        ]
        return pd.Series(results, quantities.index, object)


def oversized_demand(orders: pd.DataFrame, bom: pd.DataFrame, file: str) -> Iterator[Issue]:
    """`bom` has the columns of either layout."""
    parent, component = bom.columns[:2]
    codes, names = pd.factorize(np.concatenate([bom[parent], bom[component], orders["product"]]))
    parents, components, ordered = np.split(codes, [len(bom), 2 * len(bom)])
    quantity = bom["quantity"].to_numpy("float64")
    level = np.bincount(ordered, orders["quantity"].to_numpy("float64"), len(names))
    needed = np.zeros(len(names))
    # A part that shares a product's name does not share its bill.
    for _ in range(1 if parent == "product" else MAX_LEVELS):
        level = np.bincount(components, np.minimum(level[parents], 1e200) * quantity, len(names))
        needed += level
        if not level.any():
            break
    too_many = needed > MAX_PIECES_OF_A_PART
    for name, total in zip(names[too_many], needed[too_many], strict=True):
        message = (
            f"the open lines need {total:.3g} pieces of {component} {quoted(name)}, beyond the "
            f"limit of {MAX_PIECES_OF_A_PART:,}; check the quantities, or count it in a larger unit"
        )
        yield Issue("error", file, message, kind="demand beyond the limit")

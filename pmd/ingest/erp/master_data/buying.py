"""An item's safety stock, supplier and order sizes, which may lie in several rows below its own."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date
from typing import Any

from pmd.ingest.erp.master_data.fields import product
from pmd.ingest.erp.master_data.source import Record, Source, is_valid
from pmd.ingest.messages import listed, quoted
from pmd.ingest.values.exact import Amount, total
from pmd.ingest.values.units import Units


class Buying:
    def __init__(self, source: Source, items: Collection[Record], day: date) -> None:
        self._source, self._day = source, day
        heads = {record.row for record in items}
        own = [record for record in source.records if record.head.row in heads]
        self._vendors, self._rules = (self._by_head(own, child) for child in ("vendor", "rule"))
        self._minimum_unused: list[str] = []

    def figures(self, head: Record, is_made: bool | None) -> dict[str, Any]:
        """By pmd's column. `is_made` is None where the exports do not say. 0 stands for none."""
        vendor, rules = self._first_vendor(head), self._rules[head.row]
        multiple = head["fixed_lot"] or max((x["order_multiple"] or 0 for x in rules), default=0)
        days = vendor[0]["purchase_days"] if vendor else None
        if is_made and head["min_purchase"] and head["min_purchase"] > max(multiple, 1):
            self._minimum_unused.append(head["item"])
        sizes = {
            "min_purchase": head["min_purchase"] or self._lowest_break(head, vendor),
            "purchase_multiple": multiple or None,
        }
        return {
            "safety_stock": total(x["safety_stock"] or 0 for x in rules) or None,
            "supplier": vendor[0]["supplier"] if vendor else None,
            "purchase_days": days if days is None else days + (head["receiving_days"] or 0),
            "lot_size": multiple
            if is_made is not False and multiple and not multiple % 1
            else None,
            **(dict.fromkeys(sizes) if is_made else sizes),
        }

    def note_unused(self) -> None:
        if self._minimum_unused:
            header = quoted(self._source.columns.header("min_purchase"))
            made = listed(self._minimum_unused)
            self._source.note(f"{header} sizes only purchases, and not the builds of {made}")

    def _by_head(self, records: list[Record], child: str) -> dict[int, list[Record]]:
        """Where the export has no such table, the item's own row stands for it."""
        columns, found = self._source.columns, defaultdict(list)
        if child in map(columns.child_of, columns.positions):
            records = self._source.kept(records, child)
        else:
            records = [record for record in records if record.head is record]
        for record in records:
            found[record.head.row].append(record)
        return found

    def _first_vendor(self, head: Record) -> list[Record]:
        """Its rows, of those whose prices hold today."""
        rows = self._vendors[head.row]
        rows = [x for x in rows if x["supplier"]] or [
            x for x in rows if x["purchase_days"] is not None or x["price_break"]
        ]
        valid = [row for row in rows if is_valid(row, self._day)]
        ranked = sorted(valid or rows, key=lambda row: row["sequence"] or 0)
        return [row for row in ranked if row["supplier"] == ranked[0]["supplier"]]

    def _lowest_break(self, head: Record, vendor: list[Record]) -> Amount | None:
        """The least for which the vendor has a price. 1 is what a new row starts with."""
        row = min(vendor, key=lambda row: row["price_break"] or 0, default=head)
        least, unit, own = row["price_break"], row["purchase_unit"], head["unit"]
        if not least or least <= 1:
            return None
        factor = Units().factor(unit, own) if unit and own and unit != own else 1
        if factor is None:
            message = f"is in {quoted(unit)}, not in {quoted(own)}; add a column min_purchase"
            self._source.warn(row.row, "price_break", f"left out: it {message}")
            return None
        return product(least, factor)

"""The item that an indented bill is for, where it has no row of its own."""

import re
from decimal import Decimal
from itertools import pairwise

from pmd.ingest.erp.master_data.items import Items
from pmd.ingest.erp.master_data.source import Record, Source
from pmd.ingest.erp.signature import matches
from pmd.ingest.formats.cells import as_text
from pmd.ingest.messages import listed, quoted
from pmd.ingest.values.exact import Amount
from pmd.ingest.values.numbers import NumberColumn


def top_item(source: Source, items: Items, records: list[Record]) -> str | None:
    """The item that a title names, else the only one that the list does not hold."""
    listed_items = {items.code(r["component"]) for r in records if isinstance(r["component"], str)}
    others = [item for item in items.by_code if item not in listed_items]
    texts = [as_text(cell) or "" for row in source.titles for cell in row]
    words = {word for text in texts for word in (text, *re.split(r"[\s:]+", text))}
    sold = [item for item in others if items.field(item, "price")]
    for candidates in ([item for item in others if item in words], others, sold):
        if len(candidates) == 1:
            source.note(f"its top item has no row, and is taken to be {quoted(candidates[0])}")
            return candidates[0]
    choice = f", which may be {listed(sold or others)}" if others else ""
    message = f"does not name its top item{choice}; give that a first row with level 0"
    source.fault(records[0].row, "level", message)
    return None


def stated_output(source: Source) -> Amount | None:
    """How many of the top item the totals are for, if a title says so."""
    texts = [text for row in source.titles for cell in row if (text := as_text(cell))]
    words = re.split(r"\s+(?=[0-9])|(?<=[0-9])\s+", "  ".join(texts))
    for caption in source.export.output_titles:
        for before, text in pairwise(words):
            if matches(before, [f"*{caption}*"]):
                column = NumberColumn([text], "amount")
                at = source.columns.positions["total_quantity"]
                body = NumberColumn((as_text(r.cells[at]) for r in source.records), "amount")
                # Where the list gives no hint, 1,000 is one with three decimals, as in its rows.
                column.decide(set(body.evidence), None, "," if "," in text[-4:] else ".")
                if isinstance(output := column.value(text), Decimal) and output > 0:
                    source.note(f"its quantities are for {output} of the top item")
                    return output
    return None

"""Stock, and open purchases."""

from collections.abc import Collection, Iterator
from datetime import date, timedelta
from fractions import Fraction

from pmd.domain.outbox import OUR_NAME
from pmd.ingest.erp.master_data.fields import product
from pmd.ingest.erp.master_data.items import Items
from pmd.ingest.erp.master_data.output import Output
from pmd.ingest.erp.master_data.source import Record, Source
from pmd.ingest.formats.cells import Broken
from pmd.ingest.messages import counted, quoted
from pmd.ingest.values.exact import Amount, exact
from pmd.ingest.vocabulary.words import fold, value_lists

_BLANK = Broken("is blank; write a number, or 0 for none", "blank cell")


def stock_table(source: Source, items: Items, kits: Collection[str]) -> Output:
    output = Output("stock", source)
    if not source.needs(("item",), ("quantity",)):
        return output
    has_places = any(record["place"] for record in source.records)
    reasons = (
        "a row of totals" if not record["item"] or (has_places and not record["place"]) else None
        for record in source.records
    )
    records = source.kept(source.without(source.records, reasons))
    of_kits = (items.code(record["item"]) in kits for record in records)
    records = source.without(records, ("a kit's stock is its components'" * x for x in of_kits))
    if blank := [record for record in records if record["quantity"] is None]:
        message = f"is blank in {counted(len(blank), 'row')}, from this one on, and counts as 0"
        source.warn(blank[0].row, "quantity", message)
    for record in records:
        output.add(
            record,
            item=items.code(record["item"]),
            quantity=record["quantity"] or 0,
            unit=record["unit"],
            location=record["location"] or record["place"],
            expires=record["expires"],
        )
    for field in ("blocked", "inspected"):
        if count := sum(bool(record[field]) for record in records):
            header = quoted(source.columns.header(field))
            source.note(f"what is under {header} in {counted(count, 'row')} is not counted")
    return output


def receipt_table(source: Source, items: Items, day: date) -> Output:
    child = source.columns.child_of("item")
    output = Output("receipts", source, child)
    if not source.needs(("item",), ("open_quantity", "quantity")):
        return output
    if not source.has("open_quantity", "received"):
        source.warn(None, None, "does not say what was received, so every line counts in full")
    nameless = ("not for an item" if not record["item"] else None for record in source.records)
    records = source.kept(source.without(source.records, nameless), child)
    field = "quantity" if source.has("quantity") else "open_quantity"
    records = source.without(records, (_why_not_open(_open(record)) for record in records), field)
    for record in records:
        item = items.code(record["item"])
        quantity, unit = _in_known_unit(record, _open(record) or Fraction(0))
        if source.export.is_in_purchase_unit and not source.has("unit"):
            unit = items.field(item, "purchase_unit")
        output.add(
            record,
            item=item,
            date=record["date"] or day + timedelta(1),
            quantity=quantity,
            unit=unit,
            reference=record["reference"],
            supplier=record["supplier"],
            origin=record["origin"],
        )
    for record in _closed_releases(source, records):
        blank = dict.fromkeys(("unit", "supplier"))
        known = {name: record[name] for name in ("item", "reference", "origin")}
        output.add(record, date=day, quantity=0, **known, **blank)
    if undated := [record for record in records if not record["date"]]:
        wanted = source.export.spellings(source.export.headers["date"])[0]
        message = (
            f"{counted(len(undated), 'line')} with no date of arrival: expected the day after the "
            f"planning day; export {quoted(wanted)}"
        )
        source.warn(undated[0].row, None, message)
    if records and not source.has("unit", "factor"):
        is_known = (
            source.export.is_in_purchase_unit and items.source and items.source.has("purchase_unit")
        )
        whose = (
            "purchase unit" if is_known else "own unit, which may not be the one it is bought in"
        )
        source.note(f"names no unit, so each quantity is taken to be in its item's {whose}")
    return output


def _closed_releases(source: Source, still_open: list[Record]) -> Iterator[Record]:
    """They bring nothing more, but show that what pmd released has come back."""
    rows = {record.row for record in still_open}
    for record in source.records:
        is_ours = isinstance(record["origin"], str) and OUR_NAME.search(record["origin"])
        if is_ours and record["item"] and record.row not in rows:
            states = {fold(str(record[field])) for field in ("status", "submitted")}
            if not states & {*value_lists()["unconfirmed"], "sent", "0"}:
                yield record


def _open(record: Record) -> Amount | None:
    if record["open_quantity"] is not None or record["quantity"] is None:
        return None if record["open_quantity"] is None else exact(record["open_quantity"])
    return exact(Fraction(record["quantity"]) - Fraction(record["received"] or 0))


def _why_not_open(quantity: Amount | None) -> str | Broken | None:
    if quantity is None:
        return _BLANK
    return None if quantity > 0 else "nothing is left to receive"


def _in_known_unit(record: Record, quantity: Amount) -> tuple[Amount, str | None]:
    """In the item's own unit, where the row itself says how many of those it is."""
    if record["factor"]:
        return product(quantity, record["factor"]), None
    if record["stock_quantity"] and (ordered := record["stock_base"] or record["quantity"]):
        return product(quantity, record["stock_quantity"], over=ordered), record["stock_unit"]
    return quantity, record["unit"]

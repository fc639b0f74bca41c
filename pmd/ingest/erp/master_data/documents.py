"""Bills that come as documents, each with its product, its output, its lines and its operations."""

from collections import defaultdict
from dataclasses import dataclass
from functools import partial
from itertools import groupby
from typing import NamedTuple

from pmd.ingest.erp.master_data.fields import product
from pmd.ingest.erp.master_data.items import Items
from pmd.ingest.erp.master_data.output import Output
from pmd.ingest.erp.master_data.source import Record, Source
from pmd.ingest.erp.signature import matches
from pmd.ingest.limits import MAX_LEVELS
from pmd.ingest.messages import counted, quoted
from pmd.ingest.values.exact import Amount, shown
from pmd.ingest.values.units import Units


class BillName(NamedTuple):
    """What a work order must name, to be imported."""

    bill: str | None = None
    company: str | None = None


@dataclass
class Bill:
    head: Record
    rows: list[Record]
    rivals: list[Record]
    """The first rows of the product's other bills, active or not."""
    output: Amount | None = None
    """The good pieces that its lines are stated for."""


def chosen_bills(source: Source, items: Items) -> dict[str, Bill]:
    """By item, the bill that counts: the default one, else the first by sequence."""
    if not source.needs(("parent", "variant")):
        return {}
    documents = _documents(source)
    heads = [rows[0] for rows in documents]
    usable = {head.row for head in source.kept(heads)}
    by_item: dict[str, list[list[Record]]] = defaultdict(list)
    for head, rows in zip(heads, documents, strict=True):
        name = head["variant"] or head["parent"]
        if isinstance(name, str):
            for item in [items.code(name) or name] if head["variant"] else items.variants(name):
                by_item[item].append(rows)
        elif head.row in usable:
            source.fault(head.row, "parent", "is blank; a bill needs its product", "blank cell")
    ranked = {
        item: sorted((x for x in own if x[0].row in usable), key=partial(_rank, items, item))
        for item, own in by_item.items()
    }
    named = _follow_lines(source, items, ranked)
    bills = {}
    for item, own in by_item.items():
        if not (candidates := ranked[item]):
            message = f"no bill of {quoted(item)} is in use, so it is planned as bought"
            source.warn(own[0][0].row, "parent", message)
            continue
        rows = candidates[0]
        bill = bills[item] = Bill(rows[0], rows, [other[0] for other in own if other is not rows])
        bill.output = _output(source, items, item, bill.head)
        if item in named:
            message = f"{quoted(rows[0]['bill'])} counts for {quoted(item)}, as its parents name it"
            source.note(message, bill.head.row)
        elif bill.rivals:
            ranks = [_rank(items, item, candidate) for candidate in candidates[:2]]
            _say_choice(source, item, bill, is_tied=ranks[:1] == ranks[1:])
    return bills


def _follow_lines(source: Source, items: Items, ranked: dict[str, list[list[Record]]]) -> set[str]:
    """Puts a bill first that all the lines for its item name. Gives the items so changed."""
    changed: set[str] = set()
    if not source.has("component_bill"):
        return changed
    for _ in range(MAX_LEVELS):  # Another bill has other lines, which may name others in turn.
        naming: dict[str, dict[str, Record]] = defaultdict(dict)
        for line in (line for own in ranked.values() if own for line in own[0]):
            if isinstance(line["component_bill"], str) and isinstance(line["component"], str):
                naming[items.code(line["component"]) or ""].setdefault(line["component_bill"], line)
        moves = [
            (item, at)
            for item, names in naming.items()
            for at, rows in enumerate(ranked.get(item, ()))
            if at and names.keys() == {rows[0]["bill"]}
        ]
        for item, at in moves:
            ranked[item].insert(0, ranked[item].pop(at))
            changed.add(item)
        if not moves:
            break
    for item, names in naming.items():
        chosen = ranked[item][0][0]["bill"] if ranked.get(item) else None
        for name in names.keys() - {chosen} if source.has("bill") else ():
            fate = f"is planned by {quoted(chosen)} everywhere" if chosen else "has no bill in use"
            message = f"names {quoted(name)}, but {quoted(item)} {fate}"
            source.warn(names[name].row, "component_bill", message)
    return changed


def line_table(source: Source, items: Items, bills: dict[str, Bill]) -> Output:
    output = Output("bom", source, "line")
    if not source.needs(("component",), ("quantity", "stock_quantity")):
        return output
    lines = [r for bill in bills.values() for r in bill.rows if r["component"] or r["quantity"]]
    kept = {record.row for record in source.kept(lines, "line")}
    for item, record in ((i, r) for i, bill in bills.items() for r in bill.rows if r.row in kept):
        quantity, unit = record["quantity"], record["unit"]
        if record["stock_quantity"]:
            quantity, unit = record["stock_quantity"], None
        elif record["factor"] and quantity:
            quantity, unit = product(quantity, record["factor"]), None
        output.add(
            record,
            parent=item,
            component=items.code(record["component"]),
            quantity=quantity,
            per=bills[item].output,
            scrap=record["scrap"],
            unit=unit,
        )
    return output


def kits_among(source: Source, bills: dict[str, Bill]) -> set[str]:
    """A kit is put together as it is used, so it has no lead time and no stock of its own."""
    kits = source.export.kits
    return {item for item, bill in bills.items() if matches(bill.head["kit"] or "-", kits)}


def in_own_unit(
    source: Source, items: Items, item: str, quantity: Amount, record: Record, field: str
) -> Amount:
    """A quantity of a parent, which `field` of the record gives a unit for."""
    unit, own = record[field], items.field(item, "unit")
    if not unit or not own or unit == own:
        return quantity
    if (factor := Units().factor(unit, own)) is None:
        message = f"{quoted(item)} is counted in {quoted(own)}; state its bill in that unit"
        source.fault(record.row, field, message, "unit")
        return quantity
    if factor != 1:
        source.note(
            f"{shown(quantity)} {unit} is {shown(product(quantity, factor))} {own}", record.row
        )
    return product(quantity, factor)


def _documents(source: Source) -> list[list[Record]]:
    """Some exports repeat a bill's own cells on each row, and some planners fill them in."""
    if source.has("bill") and all(record["bill"] for record in source.records):
        by_id = defaultdict(list)
        for record in source.records:
            by_id[record["bill"]].append(record)
        return list(by_id.values())
    if any(record.head is not record for record in source.records):
        return [list(rows) for _, rows in groupby(source.records, lambda record: record.head.row)]
    own = [field for field in source.columns.positions if not source.columns.child_of(field)]
    filled = defaultdict(list)
    for record in source.records:
        filled[tuple(record[field] for field in own)].append(record)
    if several := next((rows for rows in filled.values() if len(rows) > 1), None):
        message = (
            "rows that repeat a product are read as one bill; if they are several, export their "
            "ID or reference too"
        )
        source.warn(several[1].row, "parent", message)
    return list(filled.values())


def _rank(items: Items, item: str, rows: list[Record]) -> tuple[Amount | int, bool, bool]:
    """At the same sequence, a variant's own bill goes before its template's."""
    head = rows[0]
    is_shared = items.code(head["variant"] or head["parent"]) != item
    is_default = head["default"] or (head["bill"] and head["bill"] == items.field(item, "bill"))
    return head["sequence"] or 0, is_shared, not is_default


def _output(source: Source, items: Items, item: str, head: Record) -> Amount | None:
    output, loss = head["output"], head["loss"]
    if output is None and not source.has("output"):
        return product(100 - loss, over=100) if loss and 0 < loss < 100 else None
    if output is None or output <= 0 or not 0 <= (loss or 0) < 100:
        field = "loss" if output and output > 0 else "output"
        source.fault(head.row, field, "leaves the bill with no output; it must make more than 0")
        return None
    output = in_own_unit(source, items, item, output, head, "output_unit")
    if loss:
        source.note(f"{quoted(item)} loses {shown(loss)}% of its output", head.row)
    return product(output, 100 - loss, over=100) if loss else output


def _say_choice(source: Source, item: str, bill: Bill, is_tied: bool) -> None:
    label = bill.head["reference"] or bill.head["bill"]
    choice = f"{quoted(item)} has {counted(len(bill.rivals) + 1, 'bill')}; "
    choice += f"{quoted(label) if label else 'the one in this row'} counts"
    if is_tied and not source.has("sequence"):
        source.warn(bill.head.row, None, f"{choice}, as it comes first and none is the default")
    else:
        why = "the default" if bill.head["default"] else "the first in use"
        source.note(f"{choice}, as it is {why}", bill.head.row)

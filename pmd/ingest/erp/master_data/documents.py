"""Bills that come as documents, each with its product, its output, its lines and its operations."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import groupby

from pmd.ingest.erp.master_data.fields import product
from pmd.ingest.erp.master_data.items import Items
from pmd.ingest.erp.master_data.output import Output
from pmd.ingest.erp.master_data.source import Record, Source
from pmd.ingest.erp.signature import matches
from pmd.ingest.messages import counted, quoted
from pmd.ingest.values.exact import Amount, shown
from pmd.ingest.values.units import Units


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
            by_item[items.code(name) or name].append(rows)
        elif head.row in usable:
            source.fault(head.row, "parent", "is blank; a bill needs its product", "blank cell")
    bills = {}
    for item, own in by_item.items():
        candidates = sorted((rows for rows in own if rows[0].row in usable), key=_rank)
        if not candidates:
            message = f"no bill of {quoted(item)} is in use, so it is planned as bought"
            source.warn(own[0][0].row, "parent", message)
            continue
        rows = candidates[0]
        bill = bills[item] = Bill(rows[0], rows, [other[0] for other in own if other is not rows])
        bill.output = _output(source, items, item, bill.head)
        if bill.rivals:
            is_tied = len(candidates) > 1 and _rank(candidates[1]) == _rank(rows)
            _say_choice(source, item, bill, is_tied)
    return bills


def line_table(source: Source, items: Items, bills: dict[str, Bill]) -> Output:
    output = Output("bom", source, "line")
    if not source.needs(("component",), ("quantity", "stock_quantity")):
        return output
    lines = [r for bill in bills.values() for r in bill.rows if r["component"] or r["quantity"]]
    owners = {record.row: item for item, bill in bills.items() for record in bill.rows}
    for record in source.kept(lines, "line"):
        quantity, unit = record["quantity"], record["unit"]
        if record["stock_quantity"]:
            quantity, unit = record["stock_quantity"], None
        elif record["factor"] and quantity:
            quantity, unit = product(quantity, record["factor"]), None
        output.add(
            record,
            parent=owners[record.row],
            component=items.code(record["component"]),
            quantity=quantity,
            per=bills[owners[record.row]].output,
            scrap=record["scrap"],
            unit=unit,
        )
    return output


def lead_days_of(source: Source, bills: dict[str, Bill]) -> dict[str, int | None]:
    """A kit is put together as it is used."""
    return {
        item: 0 if matches(bill.head["kit"] or "-", source.export.kits) else bill.head["lead_days"]
        for item, bill in bills.items()
    }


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


def _rank(rows: list[Record]) -> tuple[bool, Amount | int]:
    return not rows[0]["default"], rows[0]["sequence"] or 0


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

"""Indented bills, which have a level in place of a parent."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction

from pmd.ingest.erp.master_data.documents import in_own_unit
from pmd.ingest.erp.master_data.items import Items
from pmd.ingest.erp.master_data.output import Output
from pmd.ingest.erp.master_data.source import Record, Source
from pmd.ingest.erp.master_data.substitutes import without_alternatives
from pmd.ingest.erp.master_data.top_item import stated_output, top_item
from pmd.ingest.erp.signature import matches
from pmd.ingest.messages import counted, ignoring, quoted
from pmd.ingest.values.exact import Amount

# A spreadsheet turns .1 into 0.1.
_LEVEL = re.compile(r"(?:[-.…*_+> ]*|0[.,]|l(?:evel|vl)? ?)([0-9]{1,2})(?:[.,]0+)?[. ]*", re.I)
_OUTLINE = re.compile(r"[1-9][0-9]*(\.[0-9]+)*\.?")
_ROUNDING = Fraction(1, 2000)  # Totals are shown to three decimals.


@dataclass
class _Node:
    item: str
    record: Record | None
    total: Amount | None = None
    """How many of it the rows below are for, where they hold totals."""
    lines: list["_Node"] = field(default_factory=list)


def indented_table(source: Source, items: Items, substitutes: Output) -> Output:
    """Its alternative lines go to `substitutes`."""
    output = Output("bom", source)
    if not source.needs(("component",), ("quantity", "total_quantity")):
        return output
    named = [r for r in source.records if r["component"] or r["level"] is not None]
    depths = _depths(source, named)
    if depths is None:
        return output
    usable = source.kept(named)
    kept = {r.row for r in source.without(usable, (_why_free(source, items, r) for r in usable))}
    nodes = _listings(source, items, named, depths)
    first: dict[str, _Node] = {}
    repeats = 0
    for node in nodes:
        node.lines = [line for line in node.lines if line.record and line.record.row in kept]
        if not node.lines or (node.record and node.record.row not in kept):
            continue
        if (other := first.setdefault(node.item, node)) is not node:
            _compare(source, other, node)
            repeats += 1
            continue
        per = node.total
        if per and node.record:
            per = in_own_unit(source, items, node.item, per, node.record, "unit")
        lines = [(x.record, _quantity(source, x.record)) for x in node.lines if x.record]
        for record, quantity in without_alternatives(substitutes, items, node.item, lines):
            values = {name: record[name] for name in ("scrap", "unit", "valid_from", "valid_to")}
            output.add(
                record,
                parent=node.item,
                component=items.code(record["component"]),
                quantity=quantity,
                per=per,
                **values,
            )
    whose = "for one parent" if source.has("quantity") else "totals for the top item"
    source.note(f"an indented bill, whose quantities are {whose}")
    if source.export.may_include_scrap and any(record["scrap"] for record in usable):
        ignored = ignoring("bom", [source.columns.header("scrap")])
        source.note(f"if the list was made with scrap in its quantities, set {ignored}")
    if repeats:
        source.note(f"{counted(repeats, 'repeated listing')} of a sub-assembly counted once")
    return output


def _why_free(source: Source, items: Items, line: Record) -> str | None:
    """What is bought for each order limits a plan only by its lead time."""
    item = items.code(line["component"])
    has_lead_time = items.field(item, "lead_days") or items.field(item, "purchase_days")
    if not has_lead_time and matches(line["type"] or "-", source.export.unstocked):
        return "no stock is kept for the line, and its item has no lead time"
    return None


def _quantity(source: Source, record: Record) -> Amount | None:
    value = record["quantity" if source.has("quantity") else "total_quantity"]
    return value if isinstance(value, Decimal | Fraction) else None


def _depths(source: Source, records: list[Record]) -> list[int] | None:
    texts = [str(record["level"] or "") for record in records]
    if any(re.fullmatch(r"[1-9][0-9]*\.[0-9.]*[1-9][0-9.]*", text) for text in set(texts)):
        known = {t: t.strip(".").count(".") + 1 for t in set(texts) if _OUTLINE.fullmatch(t)}
        known["0"] = 0
    else:
        known = {text: int(found[1]) for text in set(texts) if (found := _LEVEL.fullmatch(text))}
    unknown = [pair for pair in zip(records, texts, strict=True) if pair[1] not in known]
    for record, text in unknown:
        source.fault(record.row, "level", f"{quoted(text)} is no level; write 0, 1, 2 or .1, ..2")
    return None if unknown else [known[text] for text in texts]


def _listings(
    source: Source, items: Items, records: list[Record], depths: list[int]
) -> list[_Node]:
    """Each row with the rows below it."""
    nodes, path = [], list[_Node]()
    tops: dict[str | None, _Node] = {}
    top = min(depths, default=0)
    has_totals = not source.has("quantity")
    is_top_listed = top == 0 or not (has_totals or _has_bare_top(records, depths))
    if not is_top_listed:
        top -= 1
    for record, depth in zip(records, depths, strict=True):
        depth -= top
        parent = items.code(record["parent"]) if isinstance(record["parent"], str) else None
        if not is_top_listed and depth == 1 and (not path or (parent and parent != path[0].item)):
            item = parent or top_item(source, items, records)
            if item not in tops:
                tops[item] = _Node(item or "", None, stated_output(source) if has_totals else None)
                nodes.append(tops[item])
            path = [tops[item]]
        if depth > len(path):
            source.fault(record.row, "level", "skips a level; keep the rows in the export's order")
            return []
        name = record["component"] if isinstance(record["component"], str) else None
        node = _Node(items.code(name) or "", record)
        if has_totals:
            node.total = _quantity(source, record)
        path[depth:] = [node]
        nodes.append(node)
        if depth:
            path[-2].lines.append(node)
    return nodes


def _has_bare_top(records: list[Record], depths: list[int]) -> bool:
    """Whether the rows at level 1 are components, and not top items that are counted from 1."""
    top = min(depths)
    is_dotted = re.match(r"\W|0[.,]", records[0]["level"])
    return bool(is_dotted) or any(
        depth == top == after for depth, after in zip(depths, [*depths[1:], top], strict=True)
    )


def _compare(source: Source, first: _Node, again: _Node) -> None:
    def needs(node: _Node) -> dict[str, Fraction]:
        total: dict[str, Fraction] = defaultdict(Fraction)
        for line in node.lines:
            quantity = line.record and _quantity(source, line.record)
            total[line.item] += Fraction(quantity or 0) / Fraction(node.total or 1)
        return total

    slack = sum(_ROUNDING / Fraction(node.total) for node in (first, again) if node.total)
    ours, theirs = needs(first), needs(again)
    for item in {*ours, *theirs}:
        if abs(ours[item] - theirs[item]) > slack * (1 + ours[item]):
            here, there = (node.lines[0].record for node in (again, first))
            assert here is not None and there is not None
            message = (
                f"{quoted(again.item)} needs another amount of {quoted(item)} than from row "
                f"{there.row} on; if the quantities are totals, call the column Total Quantity"
            )
            source.fault(here.row, None, message, "bills disagree")
            return

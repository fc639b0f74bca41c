"""Items, and how other exports refer to them."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping
from datetime import date
from functools import cache

from pmd.domain.errors import Issue
from pmd.ingest.erp.master_data.buying import Buying
from pmd.ingest.erp.master_data.output import Output
from pmd.ingest.erp.master_data.source import Record, Source
from pmd.ingest.erp.signature import matches, split_code
from pmd.ingest.messages import counted, listed, quoted
from pmd.ingest.vocabulary.words import fold, value_lists

_PASSED_ON = ("unit", "sales_unit", "replenishment", "type")


class Items:
    """The plant's items, whether or not their file is an export."""

    def __init__(self, source: Source | None) -> None:
        self.source = source
        self.rows: list[Record] = []
        if source:
            heads = [record for record in source.records if record.head is record]
            # An item's further suppliers may have rows of their own.
            heads = [x for x in heads if x["item"] or x["name"] or not x["supplier"]]
            self.rows = source.kept(heads)
        for record in self.rows:
            if record["item"] is None and record["name"]:
                record["item"] = split_code(record["name"])[0]
        self.by_code: dict[str, Record] = {r["item"]: r for r in self.rows if r["item"]}
        aliases = [(r[field], r["item"]) for r in self.rows for field in ("name", "alias")]
        uses = Counter(alias for alias, _ in aliases)
        self._aliases = {alias: item for alias, item in aliases if alias and uses[alias] == 1}
        self.code = cache(self._code)
        self._variants: dict[str, list[str]] = defaultdict(list)
        for item, record in self.by_code.items():
            # A variant is shown as its template's name, perhaps with its values in brackets.
            name = re.sub(r" \(.*\)$", "", split_code(record["name"] or "")[1])
            for template in {record["template"], record["name"], name} - {None, "", item}:
                self._variants[template].append(item)

    def variants(self, shown: str) -> list[str]:
        """The items that a bill for this product holds for."""
        code = self.code(shown) or shown
        if code in self.by_code:
            own = [x for x in self._variants.get(code, ()) if self.field(x, "template") == code]
            return [code, *own]
        return self._variants.get(shown, [code])

    def field(self, item: str | None, field: str) -> str | None:
        return self.by_code[item][field] if item in self.by_code else None

    def users(self, field: str, source: Source) -> Mapping[str, list[str]]:
        """For each number of a bill or routing in `source`, the items that name it."""
        numbers = dict.fromkeys(record[field] for record in source.records)
        if not self.source or not self.source.has(field):
            header = quoted(source.columns.header(field))
            source.note(f"{header} is taken for the item, as the items have no such column")
            return {number: [number] for number in numbers}
        users = defaultdict(list)
        for record in self.rows:
            if record[field] and (record[field] in numbers or not is_bought(record)):
                users[record[field]].append(record["item"])
        if lacking := [number for number in users if number not in numbers]:
            user = users[lacking[0]][0]
            message = (
                f"{quoted(lacking[0])} has no lines in {source.file}, so {quoted(user)} is planned "
                f"without it ({counted(len(lacking), 'such number')} in all)"
            )
            self.source.warn(self.by_code[user].row, field, message)
        return dict(users)

    def _code(self, shown: str | None) -> str | None:
        """The item that is shown as `CODE`, `[CODE] Name` or `Name`."""
        if shown is None or shown in self.by_code:
            return shown
        code, name = split_code(shown)
        if code in self.by_code:
            return code
        return name if name in self.by_code else self._aliases.get(shown, code)


def is_bought(record: Record) -> bool:
    return fold(record["replenishment"] or "") in value_lists()["bought"]


def item_tables(
    items: Items,
    lead_days: Mapping[str, int | None],
    kits: Collection[str],
    made: Collection[str] | None,
    day: date,
) -> Iterator[Output]:
    """`lead_days` is what the bills state. `made` is None unless they are an export."""
    source = items.source
    if not source or not source.needs(("item", "name")):
        return
    output, at_once = Output("items", source), 0
    buying = Buying(source, items.rows, day)
    # Odoo 18 calls all goods consu, and before it only those that are not a product.
    types = {record["type"] for record in items.rows}
    tells_by_type = not source.has("tracked") and ("consu" not in types or "product" in types)
    for record in items.rows:
        item = record["item"]
        days = lead_days.get(item)
        if days is None:
            days = record["making_days"] or record["lead_days"]
        is_made = _is_made(record, made)
        figures = buying.figures(record, is_made)
        at_once += 0 in (days, figures["purchase_days"]) and not is_made
        # Every system shows a price of 0 for what is not sold.
        is_priced = bool(record["price"]) and source.has("cost")
        is_stocked = _is_stocked(source, record, tells_by_type)
        output.add(
            record,
            item=item,
            price=record["price"] if is_priced else None,
            cost=(record["cost"] or 0) if is_priced else None,
            on_hand=None if item in kits or is_stocked is False else record["on_hand"],
            lead_workdays=record["making_workdays"] or None if is_made else None,
            lead_days=days,
            stocked=is_stocked,
            **{field: record[field] for field in _PASSED_ON},
            **figures,
        )
    buying.note_unused()
    if at_once:
        source.note(
            f"{counted(at_once, 'item')} with a lead time of 0: any amount can be had at once"
        )
    if stocked := [kit for kit in kits if items.field(kit, "on_hand")]:
        source.note(f"a kit's stock is its components', so that of {listed(stocked)} is left out")
    yield output


def _is_made(record: Record, made: Collection[str] | None) -> bool | None:
    if is_bought(record):
        return False
    if record["bill"] or record["routing"] or record["item"] in (made or ()):
        return True
    return bool(record["replenishment"]) or (None if made is None else False)


def _is_stocked(source: Source, record: Record, tells_by_type: bool) -> bool | None:
    if tells_by_type and matches(record["type"] or "-", source.export.unstocked):
        return False
    tracked: bool | None = record["tracked"]
    return bool(tracked) if source.export.blank_is_no and source.has("tracked") else tracked


def stocked_kits(items: Items, kits: Collection[str]) -> Iterator[Issue]:
    """Only an export is known to show a kit's components as its stock."""
    if items.source and (stocked := sorted(kit for kit in kits if items.field(kit, "on_hand"))):
        message = (
            f"the stock of {listed(stocked)} counts besides that of the components; an ERP works "
            "out a kit's stock from theirs, so if it came from there, write 0"
        )
        yield Issue("warning", items.source.file, message, items.by_code[stocked[0]].row)


def unit_table(items: Items) -> Iterator[Output]:
    source = items.source
    if not source or not source.has("other_unit") or not source.has("factor"):
        return
    output = Output("units", source, "unit")
    for record in source.kept((r for r in source.records if r["other_unit"] and r["unit"]), "unit"):
        if record["other_unit"] != record["unit"]:
            output.add(
                record,
                unit=record["other_unit"],
                equals=record["factor"],
                of=record["unit"],
                item=record.head["item"],
            )
    if output:
        yield output

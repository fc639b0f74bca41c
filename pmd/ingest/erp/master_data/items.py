"""Items, and how other exports refer to them."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from functools import cache

from pmd.ingest.erp.master_data.output import Output
from pmd.ingest.erp.master_data.source import Record, Source
from pmd.ingest.erp.signature import matches, split_code
from pmd.ingest.messages import counted, quoted


class Items:
    """The plant's items, whether or not their file is an export."""

    def __init__(self, source: Source | None) -> None:
        self.source = source
        self.rows: list[Record] = []
        if source:
            heads = [record for record in source.records if record.head is record]
            self.rows = source.kept(heads)
        for record in self.rows:
            if record["item"] is None and record["name"]:
                record["item"] = split_code(record["name"])[0]
        self.by_code: dict[str, Record] = {r["item"]: r for r in self.rows if r["item"]}
        aliases = [(r[field], r["item"]) for r in self.rows for field in ("name", "alias")]
        uses = Counter(alias for alias, _ in aliases)
        self._aliases = {alias: item for alias, item in aliases if alias and uses[alias] == 1}
        self.code = cache(self._code)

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
        for record in (record for record in self.rows if record[field]):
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


def item_tables(items: Items, lead_days: Mapping[str, int | None]) -> Iterator[Output]:
    """`lead_days` has the items with a bill, and what it states."""
    source = items.source
    if not source or not source.needs(("item", "name")):
        return
    output, untracked, at_once = Output("items", source), 0, 0
    for record in items.rows:
        days = lead_days.get(record["item"])
        if days is None:
            is_vendors = record["item"] in lead_days and source.columns.child_of("lead_days")
            days = record["making_days"] or (None if is_vendors else record["lead_days"])
        at_once += days == 0 and record["item"] not in lead_days
        is_untracked = record["tracked"] is False or matches(
            record["untracked"] or "-", source.export.untracked
        )
        if is_untracked and days is None and not record["on_hand"]:
            days, untracked = 0, untracked + 1
        # Every system shows a price of 0 for what is not sold.
        is_priced = bool(record["price"]) and source.has("cost")
        output.add(
            record,
            item=record["item"],
            price=record["price"] if is_priced else None,
            cost=(record["cost"] or 0) if is_priced else None,
            on_hand=_stock(source, record),
            lot_size=record["order_multiple"] or None,
            lead_days=days,
            unit=record["unit"],
        )
    if source.has("cost") and (free := [r for r in items.rows if r["price"] and r["cost"] is None]):
        message = (
            f"is blank for {counted(len(free), 'item')} with a price, from this row on, and "
            "counts as 0; fill it in, or the whole price is taken as margin"
        )
        source.warn(free[0].row, "cost", message)
    if at_once:
        source.note(
            f"{counted(at_once, 'item')} with a lead time of 0: any amount can be had at once"
        )
    if untracked:
        source.note(f"{counted(untracked, 'item')} with no stock kept: always to be had")
    yield output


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


def _stock(source: Source, record: Record) -> object:
    if (on_hand := record["on_hand"]) is not None and on_hand < 0:
        source.warn(record.row, "on_hand", f"{quoted(on_hand)} is below 0, so it counts as none")
        return 0
    return on_hand

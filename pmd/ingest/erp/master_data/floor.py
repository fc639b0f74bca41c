"""Open work orders, and their progress."""

from collections import Counter, defaultdict
from collections.abc import Iterable

from pmd.ingest.erp.master_data.items import Items
from pmd.ingest.erp.master_data.output import Output
from pmd.ingest.erp.master_data.routings import named_steps
from pmd.ingest.erp.master_data.source import Record, Source
from pmd.ingest.erp.signature import matches
from pmd.ingest.messages import counted, quoted
from pmd.ingest.values.exact import Amount, total


class WorkOrders:
    """Each by its own name, which has its line too where an order has several."""

    def __init__(self, source: Source | None) -> None:
        self.source = source
        heads = [r for r in source.records if r.head is r] if source else []
        self.rows = source.kept(heads) if source else []
        states = {(r["number"], r["firm"]) for r in self.rows}
        self._state_counts = Counter(number for number, _ in states)
        lines = {(self._number(r), r["order_line"] or r["item"]) for r in self.rows}
        self._line_counts = Counter(number for number, _ in lines)
        self.by_name = {self.name(record): record for record in self.rows}
        self.left_out = {r["number"] for r in heads} - {r["number"] for r in self.rows}

    def name(self, record: Record) -> str | None:
        number, line = self._number(record), record["order_line"] or record["item"]
        return f"{number}/{line}" if line and self._line_counts[number] > 1 else number

    def _number(self, record: Record) -> str | None:
        """A firm planned order may have the number of a released one."""
        number, state = record["number"], record["firm"]
        is_second = self._state_counts[number] > 1 and matches(state or "-", ["Firm Planned"])
        return f"{number} ({state})" if is_second else number


def work_order_table(source: Source, orders: WorkOrders, items: Items) -> Output:
    output, export = Output("work_orders", source), source.export
    if not source.needs(("number",), ("item",), ("quantity", "stock_quantity")):
        return output
    if not source.has("state"):
        source.warn(None, None, "does not say which work orders are open, so all of them count")
    # Some exports repeat an order's cells on each of its operations' rows.
    for record in orders.by_name.values() if source.columns.child_of("step") else orders.rows:
        quantity = record["quantity"] if source.has("quantity") else record["stock_quantity"]
        received = record["received"]
        if received is None and None not in (quantity, record["open_quantity"]):
            received = max(quantity - record["open_quantity"], 0)
        state = record["state"]
        is_made = matches(state or "-", export.finished)
        if export.closing_codes:
            state = "closed" if {*(state or "").split()} & {*export.closing_codes} else "open"
        output.add(
            record,
            work_order=orders.name(record),
            item=items.code(record["item"]),
            quantity=quantity,
            unit=_unit(record) if source.has("quantity") else None,
            status=state,
            order_id=record["order_id"],
            line=record["line"] if record["order_id"] else None,
            received=received or 0,
            made=quantity if is_made else record["made"],
            scrapped=record["scrapped"],
            backflushed="yes" if export.is_backflushed else None,
            reference=record["reference"],
        )
    return output


def progress_table(source: Source, orders: WorkOrders) -> Output:
    """From a file of operations or of job cards, or from the work orders' own operations."""
    child = source.columns.child_of("step")
    output, export = Output("progress", source, child), source.export
    if not source.needs(("number",), ("step",), ("done", "remaining", "step_state")):
        return output
    records = [r for r in source.records if r["step"] and r["number"] not in orders.left_out]
    _settle_quantity(source, records)
    by_order: dict[str | None, list[Record]] = defaultdict(list)
    for record in _of_own_bills(source, orders, source.kept(records, child)):
        by_order[orders.name(record)].append(record)
    is_in_orders_unit = not matches(source.columns.header("done"), export.in_stock_unit)
    for name, own in by_order.items():
        head = orders.by_name.get(name)
        for step, record in _with_steps(own, export.repeats_steps):
            state = record["step_state"] or "-"
            is_running = matches(state, export.running)
            is_finished = any(matches(x, export.finished) for x in (state, *state.split()))
            done = _done(source, record, head)
            if done or record["step_scrapped"] or is_running or is_finished:
                output.add(
                    record,
                    work_order=name,
                    step=step,
                    quantity=done,
                    scrapped=record["step_scrapped"],
                    unit=_unit(head) if head and is_in_orders_unit else None,
                    machine=record["machine"],
                    running="yes" if is_running else "no",
                    finished="yes" if is_finished else None,
                )
    return output


def _done(source: Source, step: Record, order: Record | None) -> Amount | int:
    """Pieces that are carried over have passed the step in an earlier part of the order."""
    if step["done"] is None and step["remaining"] is not None:
        if order and order["quantity"]:
            return max(total([order["quantity"], -step["remaining"]]), 0)
        source.warn(None, None, "says what remains, which needs the manufacturing orders' export")
    return total([step["done"] or 0, step["carried"] or 0])


def _settle_quantity(source: Source, records: list[Record]) -> None:
    """Odoo's field Quantity is what is done, and a list may show what remains under that name.

    The steps that are finished, or not begun, show which it is.
    """
    if not source.has("done_or_remaining") or source.has("done", "remaining"):
        return
    export, votes = source.export, Counter[str]()
    for record in records:
        state, has_pieces = record["step_state"], bool(record["done_or_remaining"])
        if state and not matches(state, [*export.running, "Cancel*"]):
            votes["done" if has_pieces == matches(state, export.finished) else "remaining"] += 1
    field = "remaining" if votes["remaining"] > votes["done"] else "done"
    meaning = f"is taken for the pieces that are {field}"
    if len(votes) == 1:
        source.note(f"{quoted(source.columns.header('done_or_remaining'))} {meaning}")
    elif any(record["done_or_remaining"] for record in records):
        advice = 'to be sure, call it "Quantity Done" or "Quantity Remaining"'
        source.warn(None, "done_or_remaining", f"{meaning}; {advice}")
    for record in records:
        record[field] = record["done_or_remaining"]


def _unit(record: Record) -> str | None:
    return record["unit"] if isinstance(record["unit"], str) else None


def _of_own_bills(source: Source, orders: WorkOrders, records: list[Record]) -> list[Record]:
    """An order of several levels holds its sub-assemblies' operations too."""

    def is_own(record: Record) -> bool:
        head = orders.by_name.get(orders.name(record))
        return not (head and head["bill"]) or record["step_bill"] in (None, head["bill"])

    if others := [r for r in records if not is_own(r) and r["done"]]:
        message = (
            f"left out: the progress of {counted(len(others), 'operation')} of sub-assemblies, "
            "from this row on; they are planned on their own, as far as they are not in stock"
        )
        source.warn(others[0].row, "step_bill", message)
    return list(filter(is_own, records))


def _with_steps(records: list[Record], may_repeat: bool) -> Iterable[tuple[str, Record]]:
    """Named as the routing's steps are. With `may_repeat`, one step may have several rows."""
    if not may_repeat:
        return named_steps(records)
    first = {(record["step"], record["step_sequence"]): record for record in reversed(records)}
    names = {record.row: step for step, record in named_steps(list(first.values()))}
    return [(names[first[r["step"], r["step_sequence"]].row], r) for r in records]

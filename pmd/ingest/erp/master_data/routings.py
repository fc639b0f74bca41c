"""Operations, from a file of their own or from a bill's."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from datetime import date
from decimal import Decimal

from pmd.ingest.erp.master_data.cycles import Cycles
from pmd.ingest.erp.master_data.documents import Bill
from pmd.ingest.erp.master_data.fields import product
from pmd.ingest.erp.master_data.items import Items
from pmd.ingest.erp.master_data.numbered import Numbered
from pmd.ingest.erp.master_data.output import Output
from pmd.ingest.erp.master_data.source import Record, Source
from pmd.ingest.messages import counted, listed, quoted
from pmd.ingest.values.exact import Amount
from pmd.ingest.values.units import minutes_in

_TIMES = ("run", "run_minutes", "run_hours")


def routing_table(
    source: Source,
    items: Items,
    bills: Mapping[str, Bill],
    alternatives: Mapping[str, list[str]],
    cycles: Cycles,
    horizon: tuple[date, date],
) -> Output:
    is_child = bool(source.columns.child_of("machine") or source.columns.child_of("group"))
    output = Output("routings", source, "operation" if is_child else None)
    if not source.needs(("machine", "group"), _TIMES):
        return output
    if is_child:
        routings = _of_documents(source, bills)
    elif source.has("routing"):
        routings = _of_numbers(source, items, horizon)
    else:
        routings = _of_named_bills(source, items, bills)
    converted, setup_only = Counter[tuple[str, str]](), set[int]()
    for item, records in routings:
        stated_for = bills[item].output if is_child and source.export.times_are_for_output else None
        for step, record in named_steps(records):
            run, setup = (_minutes(source, record, time, converted) for time in ("run", "setup"))
            if run is None and setup:
                run = Decimal(0)
                setup_only.add(record.row)
            if record["fixed_time"]:
                run, setup = Decimal(0), run
            # A batch of 1 is what a system shows where none was entered.
            per = (record["batch"] if record["batch"] != 1 else None) or stated_for
            machine = record["machine"] or record["group"]
            for option in (machine, *alternatives.get(machine, ())):
                output.add(
                    record,
                    item=item,
                    step=step,
                    machine=option,
                    run_minutes=run,
                    per=per or record["batch"] or None,
                    pieces_per_cycle=cycles.pieces(source, record, option, item, bills.get(item)),
                    setup_minutes=setup,
                    valid_from=record["valid_from"],
                    valid_to=record["valid_to"],
                )
    for row in sorted(setup_only):
        message = "is blank, so the step takes only its setup time; enter 0 if that is right"
        source.warn(row, _time_field(source, "run"), message)
    for (header, unit), count in converted.items():
        source.note(f"{quoted(header)} converted from {unit} to minutes in {counted(count, 'row')}")
    return output


def _of_documents(source: Source, bills: Mapping[str, Bill]) -> Iterator[tuple[str, list[Record]]]:
    rows = [
        record
        for bill in bills.values()
        if bill.head["operated"] is not False
        for record in bill.rows
        if record["step"] or record["machine"] or record["group"] or record["run"]
    ]
    kept = {record.row for record in source.kept(rows, "operation")}
    for item, bill in bills.items():
        yield item, [record for record in bill.rows if record.row in kept]


def _of_numbers(
    source: Source, items: Items, horizon: tuple[date, date]
) -> Iterator[tuple[str, list[Record]]]:
    routings = Numbered(source, "routing", horizon)
    for number, users in items.users("routing", source).items():
        lines = [r for r in routings.lines(number) if r["machine"] or any(r[t] for t in _TIMES)]
        lines.sort(key=lambda record: (len(record["step"] or ""), record["step"] or ""))
        for start in dict.fromkeys(record["valid_from"] for record in lines):
            version = [record for record in lines if record["valid_from"] == start]
            yield from ((item, version) for item in users)
    routings.note_unused()


def _of_named_bills(
    source: Source, items: Items, bills: Mapping[str, Bill]
) -> Iterator[tuple[str, list[Record]]]:
    """A bill is shown as its product, or as `Reference: product`."""
    if not source.needs(("bill",)):
        return
    by_item: dict[str, dict[str | None, list[Record]]] = defaultdict(lambda: defaultdict(list))
    for record in source.kept(source.records):
        reference, shown = None, record["bill"]
        if shown is None:
            source.fault(record.row, "bill", "is blank; every operation needs it", "blank cell")
            continue
        if items.variants(shown)[0] not in items.by_code and (parts := _split(shown)):
            reference, shown = parts
        for item in items.variants(shown):
            by_item[item][reference].append(record)
    for item, own in by_item.items():
        bill, row = bills.get(item), next(iter(own.values()))[0].row
        reference = bill.head["reference"] if bill else None
        if bill is None or not (reference or any(rival["reference"] for rival in bill.rivals)):
            reference = next(iter(own))
            is_clear = len(own) == 1 and not (bill and bill.rivals and reference)
        else:
            is_clear = True
        if not is_clear:
            message = (
                f"it is not clear which bill of {quoted(item)} counts, of "
                f"{listed(name or item for name in own)}; export the bills with their Reference"
            )
            source.fault(row, "bill", message)
        elif bill and any(r["reference"] == bill.head["reference"] for r in bill.rivals):
            message = (
                f"all these operations count, though {quoted(item)} has several bills of this "
                "name; give each bill a Reference, or export the operations with the bills"
            )
            source.warn(row, "bill", message)
        if bill and is_clear:
            _warn_of_unknown_bills(source, item, bill, own, reference)
        if others := sum(len(rows) for name, rows in own.items() if name != reference):
            source.note(f"{counted(others, 'operation')} of other bills of {quoted(item)} left out")
        yield item, own.get(reference, [])


def _warn_of_unknown_bills(
    source: Source,
    item: str,
    bill: Bill,
    operations: Mapping[str | None, list[Record]],
    chosen: str | None,
) -> None:
    """A bill that was renamed between two exports would lose its machine time."""
    known = {chosen, *(rival["reference"] for rival in bill.rivals)}
    for name, records in operations.items():
        if name not in known:
            message = (
                f"the bills have no {quoted(name or item)} for {quoted(item)}, so its operations "
                "are left out; export the bills and the operations again, together"
            )
            source.warn(records[0].row, "bill", message)


def _split(label: str) -> tuple[str, str] | None:
    found = re.fullmatch(r"(.+?):\s(\[.*)", label) or re.fullmatch(r"([^[].*?):\s(.+)", label)
    return (found[1], found[2]) if found else None


def named_steps(records: list[Record]) -> Iterator[tuple[str, Record]]:
    """In order, and each with a name of its own: no export lists alternatives as rows."""
    if all(record["step_sequence"] for record in records):
        records = sorted(records, key=lambda record: record["step_sequence"])
    taken = set()
    for position, record in enumerate(records, 1):
        name = step = record["step"] or str(position)
        while step.lstrip("0") in taken:
            step = f"{name} ({position})"
            position += 1
        taken.add(step.lstrip("0"))
        yield step, record


def _time_field(source: Source, time: str) -> str:
    return next(filter(source.has, (f"{time}_minutes", f"{time}_hours")), time)


def _minutes(
    source: Source, record: Record, time: str, converted: Counter[tuple[str, str]]
) -> Amount | None:
    field = _time_field(source, time)
    amount: Amount | None = record[field]
    unit = field.partition("_")[2] or record[f"{time}_unit"] or source.export.time_unit
    if not amount:
        return amount
    header = source.columns.header(field)
    if not unit and not source.has(f"{time}_unit"):
        wanted = source.export.headers[f"{time}_unit"][0]
        message = (
            f"has no unit; show the column {quoted(wanted)} and export again, or rename this "
            f'one "{header} (minutes)" or "{header} (hours)"'
        )
        source.fault(source.header_row, field, message, "missing column")
    elif (factor := minutes_in(unit or "none")) is None:
        message = f"{quoted(unit or '')} is no fixed time; use seconds, minutes or hours"
        source.fault(record.row, f"{time}_unit", message, "unit")
    elif factor != 1:
        converted[header, unit] += 1
        return product(amount, factor)
    return amount

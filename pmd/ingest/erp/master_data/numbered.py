"""Bills and routings that have numbers of their own, which the items name."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from pmd.ingest.erp.master_data.documents import in_own_unit
from pmd.ingest.erp.master_data.fields import product
from pmd.ingest.erp.master_data.items import Items
from pmd.ingest.erp.master_data.output import Output
from pmd.ingest.erp.master_data.source import Record, Source
from pmd.ingest.erp.signature import matches
from pmd.ingest.limits import MAX_ROWS
from pmd.ingest.messages import listed, quoted

_DEEPEST = 50
_DIMENSIONS = ("length", "width", "depth", "weight")


class Numbered:
    """The lines of each number, of one version. What no item uses is never looked at."""

    def __init__(self, source: Source, field: str, day: date) -> None:
        self._source, self._field, self._day = source, field, day
        self._all: dict[str, list[Record]] = defaultdict(list)
        self._chosen: dict[str, list[Record]] = {}
        self._listed = {record[field]: record for record in reversed(source.records)}
        named = [record for record in source.records if isinstance(record[field], str)]
        for record in source.kept(r for r in source.records if not isinstance(r[field], str)):
            source.fault(record.row, field, "is blank; every line needs it", "blank cell")
        for record in source.kept(named):
            self._all[record[field]].append(record)

    def __contains__(self, number: str) -> bool:
        return number in self._all

    def lines(self, number: str) -> list[Record]:
        if number not in self._chosen:
            self._chosen[number] = self._of_one_version(number, self._all.get(number, []))
            if number in self._listed and not self._chosen[number]:
                message = f"no line of {quoted(number)} is in force, so the plan goes without it"
                self._source.warn(self._listed[number].row, self._field, message)
        return self._chosen[number]

    def note_unused(self) -> None:
        if unused := [number for number in self._all if number not in self._chosen]:
            self._source.note(f"left out, as no item names them: {listed(unused)}")

    def _of_one_version(self, number: str, lines: list[Record]) -> list[Record]:
        lines = [record for record in lines if (record["version_from"] or date.min) <= self._day]
        if len({record["version"] for record in lines}) < 2:
            return lines
        current = {record["version"] or "" for record in lines if self._is_current(record)}
        if not current:
            return []
        # A version that is certified replaces the original, which has no code.
        is_known = self._source.has("status") or len(current) == 1
        starts: dict[str, date] = {}
        for record in lines:
            code, start = record["version"] or "", record["version_from"] or record["valid_from"]
            starts[code] = min(starts.get(code, date.max), start or date.min)
        last = max(current, key=lambda code: (bool(code), starts[code], len(code), code))
        version = last if is_known or "" not in current else ""
        chosen = [record for record in lines if (record["version"] or "") == version]
        name = f"version {quoted(version)}" if version else "the one without a code"
        choice = f"of the versions of {quoted(number)}, {name} counts"
        if is_known:
            self._source.note(choice, chosen[0].row)
        else:
            advice = "the file does not say which is in use, so export only that one"
            self._source.warn(chosen[0].row, "version", f"{choice}; {advice}")
        return chosen

    def _is_current(self, record: Record) -> bool:
        return (record["valid_from"] or date.min) <= self._day <= (record["valid_to"] or date.max)


def numbered_bill_table(source: Source, items: Items, day: date) -> Output:
    output = Output("bom", source)
    if not source.needs(("component",), ("quantity", "total_quantity")):
        return output
    bills = Numbered(source, "bill", day)
    for number, users in items.users("bill", source).items():
        for record in _flattened(source, bills, [number]):
            head = bills.lines(number)[0]  # The unit of a bill within a bill plays no part.
            for item in users:
                output.add(
                    record,
                    parent=item,
                    per=in_own_unit(source, items, item, Decimal(1), head, "output_unit")
                    if head["output_unit"]
                    else None,
                    **{field: record[field] for field in _LINE_FIELDS},
                )
            if len(output) > MAX_ROWS:
                source.fault(None, None, f"has more than the limit of {MAX_ROWS:,} lines in all")
                return output
    bills.note_unused()
    return output


_LINE_FIELDS = ("component", "quantity", "scrap", "unit", "valid_from", "valid_to")


def _flattened(source: Source, bills: Numbered, path: list[str]) -> Iterator[Record]:
    """A line may be another bill, whose lines then take its place."""
    lines = bills.lines(path[-1])
    kits = {kit for kit in {r["kit"] for r in lines} if matches(kit or "-", source.export.kits)}
    for record in lines:
        inner, record = record["component"], _calculated(source, record)
        if record["kit"] not in kits:
            if inner or record["quantity"]:
                yield record
        elif inner in path or len(path) > _DEEPEST:
            source.fault(record.row, "component", f"a bill holds itself: {listed([*path, inner])}")
        elif inner not in bills:
            source.fault(record.row, "component", f"the bill {quoted(inner)} has no lines here")
        elif record["quantity"] is None:
            source.fault(record.row, "quantity", "is blank; every line needs it", "blank cell")
        else:
            yield from (_within(line, record) for line in _flattened(source, bills, [*path, inner]))


def _calculated(source: Source, line: Record) -> Record:
    """With the quantity that its formula gives, such as Length * Width."""
    factors = [word.strip().lower() for word in (line["formula"] or "").split("*") if word.strip()]
    if not set(factors) <= set(_DIMENSIONS):
        message = f"{quoted(line['formula'])} cannot be applied; state the quantity for one piece"
        source.fault(line.row, "formula", message)
    elif line["total_quantity"] is not None:
        return line.changed(quantity=line["total_quantity"])
    elif lacking := [name for name in factors if line[name] is None]:
        source.fault(line.row, "formula", f"needs the line's {lacking[0].title()}; export it too")
    elif factors and line["quantity"] is not None:
        source.note(f"quantities are multiplied by {quoted(line['formula'])} where a line says so")
        return line.changed(quantity=product(line["quantity"], *(line[name] for name in factors)))
    elif not source.has("formula") and any(line[name] for name in _DIMENSIONS):
        message = 'has lengths or weights, which are not applied; export "Calculation Formula" too'
        source.warn(None, None, message)
    return line


def _within(line: Record, outer: Record) -> Record:
    merged = line.changed()
    if line["quantity"] is not None:
        with_scrap = product(outer["quantity"], 100 + (outer["scrap"] or 0), over=100)
        merged["quantity"] = product(line["quantity"], with_scrap)
    for field, tighter in (("valid_from", max), ("valid_to", min)):
        merged[field] = tighter(filter(None, (line[field], outer[field])), default=None)
    return merged

"""Bills and routings that have numbers of their own, which the items name."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, timedelta
from decimal import Decimal

from pmd.ingest.erp.master_data.documents import in_own_unit
from pmd.ingest.erp.master_data.fields import product
from pmd.ingest.erp.master_data.items import Items
from pmd.ingest.erp.master_data.output import Output
from pmd.ingest.erp.master_data.source import Record, Source, is_valid
from pmd.ingest.erp.signature import matches
from pmd.ingest.limits import MAX_ROWS
from pmd.ingest.messages import listed, quoted

_DEEPEST = 50
_DAY = timedelta(1)
_DIMENSIONS = ("length", "width", "depth", "weight")


class Numbered:
    """The lines of each number, of one version on each day. What no item uses is not looked at."""

    def __init__(self, source: Source, field: str, horizon: tuple[date, date]) -> None:
        self._source, self._field, self._horizon = source, field, horizon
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
            self._chosen[number] = self._of_each_day(number, self._all.get(number, []))
            if number in self._listed and not self._chosen[number]:
                message = f"no line of {quoted(number)} is in force, so the plan goes without it"
                self._source.warn(self._listed[number].row, self._field, message)
        return self._chosen[number]

    def note_unused(self) -> None:
        if unused := [number for number in self._all if number not in self._chosen]:
            self._source.note(f"left out, as no item names them: {listed(unused)}")

    def _of_each_day(self, number: str, lines: list[Record]) -> list[Record]:
        """Where the version changes within the horizon, its lines get the dates."""
        first, last = self._horizon
        changes = {record[field] for record in lines for field in ("version_from", "valid_from")}
        changes |= {x["valid_to"] + _DAY for x in lines if (x["valid_to"] or last) < last}
        spans = [(first, self._of_one_version(number, lines, first))]
        for day in sorted(day for day in changes if day and first < day <= last):
            if (chosen := self._of_one_version(number, lines, day)) != spans[-1][1]:
                spans.append((day, chosen))
        if len(spans) == 1:
            return spans[0][1]
        ends = [*(day - _DAY for day, _ in spans[1:]), last]
        dated = [
            _between(record, start, end)
            for (start, chosen), end in zip(spans, ends, strict=True)
            for record in chosen
        ]
        return [record for record in dated if record["valid_from"] <= record["valid_to"]]

    def _of_one_version(self, number: str, lines: list[Record], day: date) -> list[Record]:
        lines = [record for record in lines if (record["version_from"] or date.min) <= day]
        if len({record["version"] for record in lines}) < 2:
            return lines
        current = {record["version"] or "" for record in lines if is_valid(record, day)}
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


def numbered_bill_table(source: Source, items: Items, horizon: tuple[date, date]) -> Output:
    output = Output("bom", source)
    if not source.needs(("component",), ("quantity", "total_quantity")):
        return output
    bills = Numbered(source, "bill", horizon)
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
    merged = _between(line, outer["valid_from"], outer["valid_to"])
    if line["quantity"] is not None:
        with_scrap = product(outer["quantity"], 100 + (outer["scrap"] or 0), over=100)
        merged["quantity"] = product(line["quantity"], with_scrap)
    return merged


def _between(line: Record, first: date | None, last: date | None) -> Record:
    return line.changed(
        valid_from=max(filter(None, (line["valid_from"], first)), default=None),
        valid_to=min(filter(None, (line["valid_to"], last)), default=None),
    )

"""A recognised export as records of typed fields."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from itertools import pairwise
from typing import Any, Literal

from pmd.domain.errors import Issue
from pmd.ingest.erp.exports import MasterExport
from pmd.ingest.erp.master_data.columns import Columns
from pmd.ingest.erp.master_data.fields import parsed_columns
from pmd.ingest.erp.signature import matches
from pmd.ingest.formats.cells import Broken, as_text, is_blank
from pmd.ingest.formats.field_counts import Shapes
from pmd.ingest.formats.grid import Grid
from pmd.ingest.limits import MAX_ROWS, refuse_beyond
from pmd.ingest.messages import counted, listed, quoted, setting
from pmd.ingest.values.numbers import AMBIGUOUS
from pmd.settings.input import InputSettings, TableName


class Record(dict[str, Any]):
    """A row's fields. One that is blank, or that the file lacks, is None."""

    __slots__ = ("cells", "head", "row")
    row: int
    cells: list[Any]
    head: "Record"
    """The first row of its document, which holds the document's own fields."""

    def __missing__(self, field: str) -> None:
        return None

    def changed(self, **fields: object) -> "Record":
        copy = Record(self | fields)
        copy.row, copy.cells, copy.head = self.row, self.cells, self.head
        return copy


def is_valid(record: Record, day: date) -> bool:
    return (record["valid_from"] or date.min) <= day <= (record["valid_to"] or date.max)


class Source:
    def __init__(
        self,
        table: TableName,
        file: str,
        grid: Grid,
        export: MasterExport,
        header_at: int,
        day: date,
        settings: InputSettings,
    ) -> None:
        self.table, self.file, self.grid, self.export = table, file, grid, export
        self.issues: list[Issue] = []
        rows = list(grid.rows)
        refuse_beyond(MAX_ROWS, len(rows), "rows")
        self.titles, self.header_row = rows[:header_at], header_at + 1
        self.columns = Columns(rows[header_at], export, table, settings)
        for header in self.columns.repeated():
            message = f"several columns have the header {quoted(header)}; rename all but one"
            self.fault(self.header_row, header, message)
        body = self._body(rows)
        values = parsed_columns(self.columns.positions, body.values(), grid, day, settings)
        self.records: list[Record] = []
        for (row, cells), fields in zip(
            body.items(), zip(*values.values(), strict=True), strict=True
        ):
            if fields.count(None) < len(fields):
                record = Record(zip(values, fields, strict=True))
                record.row, record.cells, record.head = row, cells, record
                self.records.append(record)
        self._faulty = {
            field for field, column in values.items() if Broken in set(map(type, column))
        }
        if any(map(self.columns.child_of, values)):
            self._carry_down()

    def has(self, *fields: str) -> bool:
        return any(field in self.columns.positions for field in fields)

    def needs(self, *needs: tuple[str, ...]) -> bool:
        """Whether the file has a field of each tuple. If not, that is a fault."""
        lacking = [fields for fields in needs if not self.has(*fields)]
        for fields in lacking:
            spellings = (self.export.spellings(self.export.headers.get(f, [])) for f in fields)
            wanted = " or ".join(quoted(found[0]) for found in spellings if found)
            message = f"looks like {self.export.name}, but lacks {wanted}; export that column too"
            self.fault(self.header_row, None, message, "missing column")
        return not lacking

    def kept(self, records: Iterable[Record], child: str | None = None) -> list[Record]:
        """Those that pass the filters and have no faulty cell, in this child table or above."""
        columns = self.columns
        fields = [field for field in columns.positions if columns.child_of(field) in (None, child)]
        kept = list(records)
        for field in (field for field in fields if field in self.export.filters):
            rule, header = self.export.filters[field], columns.header(field)
            reasons = {cell: rule.reason(header, cell) for cell in {r[field] for r in kept}}
            kept = self.without(kept, (reasons[record[field]] for record in kept), field)
        for field in (field for field in fields if field in self._faulty):
            faults = (r[field] if isinstance(r[field], Broken) else None for r in kept)
            kept = self.without(kept, faults, field)
        return kept

    def without(
        self, records: list[Record], reasons: Iterable[str | Broken | None], field: str = ""
    ) -> list[Record]:
        """The records with no reason to leave them out. The others are counted, or are faults."""
        kept, counts = [], Counter[str]()
        for record, reason in zip(records, reasons, strict=True):
            if isinstance(reason, Broken):
                row = record.row if self.columns.child_of(field) else record.head.row
                self.fault(row, field, reason.message, reason.kind)
            elif reason:
                counts[reason] += 1
            else:
                kept.append(record)
        for reason, count in counts.items():
            self.note(f"{counted(count, 'row')} left out: {reason}")
        return kept

    def check_unapplied(self, records: list[Record], child: str | None = None) -> None:
        """Columns that qualify a row in a way that pmd cannot apply must be neutral."""
        export = self.export
        for at, header in self.columns.unapplied(child):
            texts = {as_text(record.cells[at]) or "": record for record in reversed(records)}
            silencer = setting(f"{self.table} = [{quoted(header)}]", "input.ignore")
            if matches(header, export.spellings(export.single)):
                if len(found := sorted(filter(None, texts))) > 1:
                    message = f"the rows of {listed(found)} all count; export only this plant's"
                    self.warn(None, header, f"{message}, or set {silencer}")
            elif set_ := [t for t in texts if not matches(t, ("", "@no", "0D"))]:
                text = min(set_, key=lambda text: texts[text].row)
                say = self.fault if matches(header, export.spellings(export.refused)) else self.warn
                message = f"{quoted(text)} may change the plan, and pmd cannot apply it"
                say(texts[text].row, header, f"{message}; to plan without it, set {silencer}")

    def fault(self, row: int | None, field: str | None, message: str, kind: str = "export") -> None:
        self._say("error", row, field, message, kind)

    def skip_faulty_rows(self) -> None:
        """Their faults become warnings. How to read a whole column is no one row's fault."""
        self.issues = [
            replace(issue, severity="warning", message=f"left out: {issue.message}")
            if issue.severity == "error"
            and (issue.row or 0) > self.header_row
            and issue.kind != AMBIGUOUS
            else issue
            for issue in self.issues
        ]

    def warn(self, row: int | None, field: str | None, message: str) -> None:
        self._say("warning", row, field, message, "export")

    def note(self, message: str, row: int | None = None) -> None:
        self._say("info", row, None, message, "applied")

    def _say(
        self,
        severity: Literal["error", "warning", "info"],
        row: int | None,
        field: str | None,
        message: str,
        kind: str,
    ) -> None:
        header = self.columns.header(field) if field else None
        self.issues.append(Issue(severity, self.file, message, row, header, kind))

    def _body(self, rows: list[list[Any]]) -> dict[int, list[Any]]:
        header, shapes = rows[self.header_row - 1], Shapes(self.columns, self.grid.delimiter)
        body = {}
        for number, row in enumerate(rows[self.header_row :], self.header_row + 1):
            if row == header or _is_decoration(row):
                continue
            if len(row) != len(header):
                shapes.mend(number, row)
                row += [""] * (len(header) - len(row))
            body[number] = row
        if self.table != "items" and body and _is_total(body[last := next(reversed(body))]):
            self.note("left out: a row of totals", last)
            del body[last]
        for number, complaint in shapes.faults(len(body)).items():
            self.fault(number, None, complaint, "wrong number of fields")
            body.pop(number, None)
        for remarked, remark in (*shapes.warnings(()), *self.grid.warnings):
            self._say("warning", remarked, None, remark, "doubtful layout")
        for remarked, remark in self.grid.notes:
            self.note(remark, remarked)
        return body

    def _carry_down(self) -> None:
        """A document's own cells are blank after its first row."""
        columns = self.columns
        own = [field for field in columns.positions if not columns.child_of(field)]
        places = [at for at, _ in (*columns.passed_on(None), *columns.unapplied(None))]
        blank, inherited = [None] * len(own), {}
        for before, record in pairwise(self.records):
            if list(map(record.get, own)) == blank:
                record.head = head = before.head
                if before is head:
                    inherited = {field: head[field] for field in own}
                record.update(inherited)
                for at in places:
                    if is_blank(record.cells[at]):
                        record.cells[at] = head.cells[at]


def _is_total(row: list[Any]) -> bool:
    words = [cell for cell in row if isinstance(cell, str) and any(map(str.isalpha, cell))]
    first = next(filter(None, map(as_text, row)), "")
    return len(words) == 1 and matches(first, ("Total", "Totals", "Grand Total", "Sum"))


def _is_decoration(row: list[Any]) -> bool:
    """An empty row, or a printed list's rule or its row of subtotals, which is starred."""
    for cell in row:
        if not isinstance(cell, str):
            return False
        if text := cell.strip():
            return text[0] in "*-" and (not text.strip("* ") or text.startswith("-----"))
    return True

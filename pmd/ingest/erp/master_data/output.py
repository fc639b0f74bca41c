"""One of pmd's tables, as it is built from an export's records."""

from typing import Any

from pmd.ingest.erp.master_data.source import Record, Source
from pmd.ingest.formats.grid import Grid
from pmd.settings.input import TableName

_ALWAYS = {
    "items": ["item"],
    "bom": ["parent", "component", "quantity"],
    "routings": ["item", "step", "machine", "run_minutes"],
    "machines": ["machine"],
    "stock": ["item", "quantity"],
    "receipts": ["item", "date", "quantity"],
    "units": ["unit", "equals", "of"],
    "work_orders": ["work_order", "item", "quantity"],
    "progress": ["work_order", "step"],
    "calendar": ["machine", "day", "start", "end"],
    "substitutes": ["component", "substitute"],
    "downtime": ["machine", "from", "to"],
}
_FIELDS_OF = {
    "per": ("output", "batch"),
    "parent": ("parent", "bill", "level"),
    "item": ("item", "name", "parent", "routing", "bill"),
    "step": (),  # No longer the export's own names.
    "lot_size": ("order_multiple", "fixed_lot"),
    "quantity": ("done", "stock_quantity", "open_quantity", "quantity", "total_quantity"),
    "run_minutes": ("run_minutes", "run_hours", "run"),
    "setup_minutes": ("setup_minutes", "setup_hours", "setup"),
    "cleanup_minutes": ("cleanup",),
    "equals": ("factor",),
    "work_order": ("number",),
    "status": ("state",),
    "day": ("weekday", "holiday"),
    "start": ("start", "start_hours"),
    "end": ("end", "end_hours"),
    "purchase_multiple": ("order_multiple", "fixed_lot"),
    "min_purchase": ("min_purchase", "price_break"),
    "lead_workdays": ("making_workdays",),
    "from": ("start",),
    "to": ("end",),
    "stocked": ("tracked",),
    "location": ("location", "place"),
    "setup_efficiency": ("efficiency",),
}

_WORKED_OUT_FROM = {
    "quantity": "quantity total_quantity stock_quantity factor received open_quantity formula "
    "length width depth weight",
    "per": "output output_unit loss batch",
    "run_minutes": "run run_minutes run_hours run_unit fixed_time",
    "setup_minutes": "setup setup_minutes setup_hours setup_unit",
    "lead_days": "lead_days making_days",
}


class Output:
    def __init__(self, table: TableName, source: Source, child: str | None = None) -> None:
        """`child` is the export's child table that the rows come from."""
        self.table, self.source, self._child = table, source, child
        self._records: list[Record] = []
        self._rows: list[dict[str, Any]] = []

    def __len__(self) -> int:
        return len(self._rows)

    def values(self, name: str) -> list[Any]:
        return [row[name] for row in self._rows]

    def records(self) -> list[Record]:
        return self._records

    def add(self, record: Record, **values: Any) -> None:
        self._records.append(record)
        self._rows.append(values)

    def grid(self) -> Grid:
        source, columns = self.source, self.source.columns
        own = [self._child] if self._child else []
        # The parent's other columns are judged once, with the file's own table.
        parts = [*own, None] if self.table == source.table or not own else own
        for part in parts:
            source.check_unapplied(self._records, part)
        passed = [column for part in parts for column in columns.passed_on(part)]
        names = list(_ALWAYS[self.table])
        added = {header for _, header in passed}  # A planner's own column goes before the export's.
        for name in self._rows[0] if self._rows else ():
            if name not in {*names, *added} and any(row[name] is not None for row in self._rows):
                names.append(name)
        rows = [
            ["" if (value := row[name]) is None else value for name in names]
            + [record.cells[at] for at, _ in passed]
            for row, record in zip(self._rows, self._records, strict=True)
        ]
        own_fields = _FIELDS_OF | (
            {"quantity": ("quantity",)} if self.table == "work_orders" else {}
        )
        fields = {
            name: next(filter(source.has, own_fields.get(name, [name])), None) for name in names
        }
        return Grid(
            f"{source.grid.form}, {source.export.name}",
            iter([[*names, *(header for _, header in passed)], *rows]),
            source.grid.delimiter,
            source_rows=[source.header_row, *(record.row for record in self._records)],
            source_headers={name: columns.header(field) for name, field in fields.items() if field},
            as_written={
                name: self._as_written(_WORKED_OUT_FROM[name].split())
                for name in _WORKED_OUT_FROM.keys() & names
            },
        )

    def _as_written(self, fields: list[str]) -> dict[str, list[object]]:
        columns, written = self.source.columns, {}
        for field in filter(self.source.has, fields):
            at, is_own = columns.positions[field], columns.child_of(field)
            cells = [(record if is_own else record.head).cells[at] for record in self._records]
            written[columns.header(field)] = ["", *cells]
        return written

"""Which of a plant's files are exports, and the tables that they give together."""

import gc
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import date
from itertools import chain, islice

from pmd.domain.errors import Issue
from pmd.ingest.erp.exports import knowledge
from pmd.ingest.erp.master_data.columns import Columns
from pmd.ingest.erp.master_data.cycles import Cycles
from pmd.ingest.erp.master_data.documents import (
    Bill,
    BillName,
    chosen_bills,
    kits_among,
    line_table,
)
from pmd.ingest.erp.master_data.floor import WorkOrders, progress_table, work_order_table
from pmd.ingest.erp.master_data.indented import indented_table
from pmd.ingest.erp.master_data.items import Items, is_bought, item_tables, stocked_kits, unit_table
from pmd.ingest.erp.master_data.machines import alternatives_of, machine_table
from pmd.ingest.erp.master_data.numbered import numbered_bill_table
from pmd.ingest.erp.master_data.output import Output
from pmd.ingest.erp.master_data.recognition import ExportFinder, exports_for, recognised
from pmd.ingest.erp.master_data.routings import routing_table
from pmd.ingest.erp.master_data.shifts import calendar_table, downtime_table, own_hours_table
from pmd.ingest.erp.master_data.source import Source
from pmd.ingest.erp.master_data.substitutes import substitute_table
from pmd.ingest.erp.master_data.supplies import receipt_table, stock_table
from pmd.ingest.folder import horizon_days
from pmd.ingest.formats.grid import Finder, Grid
from pmd.ingest.limits import MAX_TITLE_ROWS
from pmd.ingest.messages import quoted
from pmd.ingest.vocabulary.words import fold
from pmd.settings.input import InputSettings, TableName


@contextmanager
def _without_collections() -> Iterator[None]:
    """The garbage collector would walk all the records again and again while they are built."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


class MasterExports:
    """`take` each file of a plant, then read `tables`, then `issues` and `unread`."""

    def __init__(self, day: date, settings: InputSettings, days: int = 1) -> None:
        self._day, self._settings = day, settings
        self._horizon = day, horizon_days(day, days)[-1]
        self._sources: dict[str, Source] = {}
        self._others: set[str] = set()
        self._own_items: tuple[str, Grid] | None = None
        self.issues: list[Issue] = []
        self.unread: set[TableName] = set()
        self.bills: dict[str, BillName] = {}

    def source(self, table: TableName) -> Source:
        """Of a file that was taken."""
        return self._sources[table]

    def finder(self, table: TableName, finder: Finder) -> Finder:
        return ExportFinder(finder) if exports_for(table) else finder

    @_without_collections()
    def take(self, table: TableName, file: str, grid: Grid, attributes: Collection[str]) -> bool:
        """Whether the file is an export. If not, its grid is left to be read."""
        self._others.add(table)
        if not exports_for(table):
            return False
        top = list(islice(grid.rows, MAX_TITLE_ROWS + 1))
        grid.rows = chain(top, grid.rows)
        for at, row in enumerate(top):
            if export := recognised(table, row):
                columns = Columns(row, export, table, self._settings)
                is_level_ignored = "level" in export.headers and "level" not in columns.positions
                if is_level_ignored or columns.is_plain_bill():
                    break
                self._sources[table] = Source(
                    table, file, grid, export, at, self._day, self._settings
                )
                self._sources[table].columns.pass_on(attributes)
                self._others.remove(table)
                return True
        if table == "items":  # Other exports need the names and units.
            rows = list(grid.rows)
            grid.rows = iter(rows)
            self._own_items = file, replace(grid, rows=map(list, rows))
        return False

    @_without_collections()
    def tables(self) -> list[tuple[TableName, str, Grid]]:
        if not self._sources:
            return []
        grids = [(output, output.grid()) for output in self._outputs()]
        for source in self._sources.values():
            self.issues += dict.fromkeys(source.issues)
            if any(issue.severity == "error" for issue in source.issues):
                self.unread.add(source.table)
        self.unread.update(
            output.table for output, _ in grids if output.source.table in self.unread
        )
        return [
            (output.table, output.source.file, grid)
            for output, grid in grids
            if output.source.table not in self.unread
        ]

    def _outputs(self) -> Iterator[Output]:
        sources = self._sources
        items = Items(sources.get("items") or self._plain_items())
        bills: dict[str, Bill] = {}
        lead_days: dict[str, int | None] = {}
        kits: set[str] = set()
        lines, made = None, None
        if bom := sources.get("bom"):
            grouped = Output("substitutes", bom)
            if bom.has("level"):
                lines = indented_table(bom, items, grouped)
            elif bom.export.children:
                bills = chosen_bills(bom, items)
                self.bills = {
                    i: BillName(x.head["bill"], x.head["company"]) for i, x in bills.items()
                }
                kits = kits_among(bom, bills)
                lead_days = {x: 0 if x in kits else bills[x].head["lead_days"] for x in bills}
                lines = line_table(bom, items, bills)
            else:
                lines = numbered_bill_table(bom, items, self._horizon)
            yield lines
            made = {*bills, *lines.values("parent")}
            if grouped and "substitutes" in {*sources, *self._others}:
                bom.warn(
                    None, "alternative_group", "not read: the substitutes file takes its place"
                )
            elif grouped:
                yield grouped
            if any(lead_days.values()) and "items" not in sources:
                bom.warn(None, "lead_days", "not read; put these days under lead_days in the items")
        if "items" in sources:
            yield from item_tables(items, lead_days, kits, made, self._day)
            if "units" not in self._others:
                yield from unit_table(items)
            self._miss_numbered_files(items)
        elif "stock" not in {*sources, *self._others}:
            self.issues += stocked_kits(items, kits)
        yield from self._machines_and_routings(items, bills)
        if substitutes := sources.get("substitutes"):
            yield substitute_table(substitutes, items, lines)
        if stock := sources.get("stock"):
            yield stock_table(stock, items, kits)
        if receipts := sources.get("receipts"):
            yield receipt_table(receipts, items, self._day)
        yield from self._working_time()
        yield from self._floor(items)

    def _working_time(self) -> Iterator[Output]:
        calendar, machines, downtime = map(self._sources.get, ("calendar", "machines", "downtime"))
        if calendar:
            yield calendar_table(calendar, machines, self._horizon[1])
            if calendar.has("parallel_jobs") and not machines and "machines" not in self._others:
                yield machine_table(calendar)
        elif machines and any(record["start"] for record in machines.records):
            if self._others.isdisjoint(("calendar", "capacity", "shifts")):
                yield own_hours_table(machines)
            else:
                machines.note("its working hours give way to the calendar or the capacity files")
        if downtime:
            yield downtime_table(downtime, machines)

    def _floor(self, items: Items) -> Iterator[Output]:
        source, progress = map(self._sources.get, ("work_orders", "progress"))
        orders = WorkOrders(source)
        if source:
            yield work_order_table(source, orders, items)
        if progress:
            yield progress_table(progress, orders)
            progress.skip_faulty_rows()
        elif source and source.has("step") and "progress" not in self._others:
            yield progress_table(source, orders)
        elif source and any(record["done"] for record in source.records):
            source.warn(None, "done", "not read: the progress file takes its place")

    def _machines_and_routings(self, items: Items, bills: dict[str, Bill]) -> Iterator[Output]:
        bom, machines, source = map(self._sources.get, ("bom", "machines", "routings"))
        alternatives = alternatives_of(machines) if machines else {}
        cycles = Cycles(machines, items, self._settings.odoo_version)
        if machines:
            yield machine_table(machines)
        if source and source.export.children:
            bills = chosen_bills(source, items)
        elif not source and bom and bom.has("machine", "group", "step", "run"):
            source = bom
        if source:
            output = routing_table(source, items, bills, alternatives, cycles, self._horizon)
            if output or source is not bom:
                yield output
        if alternatives and machines and "routings" in self._others:
            message = "not applied to routings in pmd's own columns; give each a row there"
            machines.warn(None, "alternatives", message)
        if machines and "routings" in self._others and cycles.has_several_pieces():
            message = "not applied to routings in pmd's own columns; give pieces_per_cycle there"
            machines.warn(None, "cycle_size", message)

    def _miss_numbered_files(self, items: Items) -> None:
        for table, field in (("bom", "bill"), ("routings", "routing")):
            naming = next(
                (record for record in items.rows if record[field] and not is_bought(record)), None
            )
            if naming and items.source and table not in {*self._sources, *self._others}:
                message = f"names {quoted(naming[field])}, but there is no {table}.csv"
                items.source.warn(naming.row, field, message)

    def _plain_items(self) -> Source | None:
        """Only for look-up: the file's faults are reported where it is read as a table."""
        if self._own_items:
            file, grid = self._own_items
            rows, export = list(grid.rows), knowledge().plain_items
            headers = {fold(header) for header in export.headers["item"]}
            headers.add(fold(self._settings.columns.get("items", {}).get("item", "item")))
            for at, row in enumerate(rows[: MAX_TITLE_ROWS + 1]):
                if headers & set(map(fold, row)):
                    grid.rows = iter(rows)
                    return Source("items", file, grid, export, at, self._day, self._settings)
        return None

"""From sheets of text to a `Plant`, finding every fault on the way."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import date

import pandas as pd

from pmd.domain.errors import Issue
from pmd.domain.outbox import OUTBOX, Release
from pmd.domain.plant import Plant
from pmd.ingest.assembly import assembled
from pmd.ingest.erp.master_data.documents import BillName
from pmd.ingest.folder import horizon_days
from pmd.ingest.formats.cells import map_distinct
from pmd.ingest.messages import counted, quoted
from pmd.ingest.sheets.rows import Rows, parse_rows
from pmd.ingest.sheets.sheet import Sheet
from pmd.ingest.sheets.totals import names_in_use, total_rows
from pmd.ingest.tables.bills import bill_lines
from pmd.ingest.tables.calendar import Calendar
from pmd.ingest.tables.capacity import Capacity, days_of_frame, stated_day
from pmd.ingest.tables.emptied import emptied_files
from pmd.ingest.tables.floor.booked import still_to_make
from pmd.ingest.tables.floor.doubles import leave_out_released, receipts_without
from pmd.ingest.tables.floor.outbox import Outstanding, names_brought_back
from pmd.ingest.tables.floor.pins import pin_table
from pmd.ingest.tables.floor.progress import progress_table
from pmd.ingest.tables.floor.work_orders import open_work_orders
from pmd.ingest.tables.forecast import WorkingDays, forecast_periods
from pmd.ingest.tables.machines import Machines
from pmd.ingest.tables.orders import open_lines, rows_of_lines
from pmd.ingest.tables.receipts import open_receipts
from pmd.ingest.tables.references import Catalogue, oversized_demand
from pmd.ingest.tables.released import check_done, match_routings, released_lots
from pmd.ingest.tables.released_fit import misfits
from pmd.ingest.tables.routings import routing_options
from pmd.ingest.tables.sourcing import (
    warn_of_free_products,
    warn_of_stocked_kits,
    warn_of_unused_policy,
    with_lead_days,
)
from pmd.ingest.tables.steps import Routes
from pmd.ingest.tables.stock import with_stock
from pmd.ingest.tables.substitutes import substitute_pairs
from pmd.ingest.tables.timetable.choice import by_days, check_now, wants_timetable
from pmd.ingest.tables.timetable.resources import resource_counts
from pmd.ingest.tables.timetable.tables import timetable_tables
from pmd.ingest.tables.working_time import read_clock_times
from pmd.ingest.values.weekdays import weekdays
from pmd.settings import Settings


@dataclass(eq=False)
class RawPlant:
    """A run's files as text, and what was wrong with reading them."""

    day: date
    sheets: list[Sheet] = field(default_factory=list)
    unread: set[str] = field(default_factory=set)
    """The tables with a file that is missing or cannot be read."""
    issues: list[Issue] = field(default_factory=list)
    has_items: bool = False
    has_floor_folder: bool = False
    releases: list[Release] = field(default_factory=list)
    """Each without what had come back before."""
    bills: dict[str, BillName] = field(default_factory=dict)
    """By item, where the bills are an ERP's export."""


@dataclass(eq=False)
class Review:
    files: list[Rows]
    issues: list[Issue]
    plant: Plant | None
    """None if the input is refused."""


def review(raw: RawPlant, settings: Settings) -> Review:
    issues = list(raw.issues)
    is_timetable = wants_timetable(raw.sheets, raw.has_floor_folder, settings.horizon)
    if is_timetable:
        issues += check_now(raw.day, settings.horizon)
    else:
        sheets, left_out = by_days(raw.sheets, settings.horizon)
        raw = replace(raw, sheets=sheets)
        issues += left_out
    files = _parse(raw, settings, issues, is_timetable)
    related = _Relations(raw, files, settings, is_timetable)
    issues += [*related.issues, *emptied_files(files)]
    for rows in files:
        # A faulty order line may not count, or be skipped, so the orders report their own.
        issues += rows.warnings + (rows.faults if rows.sheet.table != "orders" else [])
    plant = None
    if not _has_errors(issues):
        plant = assembled(raw.day, related.tables, settings.horizon, is_timetable)
        issues += oversized_demand(plant.orders, plant.bom, related.files["orders"][0].sheet.file)
        for released in related.files["released"]:
            issues += misfits(plant, released)
    place = {sheet.file: at for at, sheet in reversed(list(enumerate(raw.sheets)))}
    issues = sorted(dict.fromkeys(issues), key=lambda one: (place.get(one.file, -1), one.row or 0))
    if plant is None or _has_errors(issues):
        return Review(files, issues, None)
    return Review(
        files, issues, replace(plant, issues=tuple(issues), brought_back=related.brought_back)
    )


def _has_errors(issues: list[Issue]) -> bool:
    return any(issue.severity == "error" for issue in issues)


def _parse(
    raw: RawPlant, settings: Settings, issues: list[Issue], is_timetable: bool
) -> list[Rows]:
    in_use = names_in_use(raw.sheets)
    files = []
    sound: dict[int, Rows] = {}  # Copies of one file share their cells.
    for sheet in raw.sheets:
        if original := sound.get(id(sheet.cells)):
            files.append(Rows(sheet, original.cells, original.values, original.conventions))
            continue
        totals = total_rows(sheet, in_use)
        cells = rows_of_lines(sheet, sheet.cells.drop(index=totals) if totals else sheet.cells)
        files.append(parse_rows(sheet, cells, raw.day, settings))
        read_clock_times(files[-1], is_timetable)
        if not (totals or files[-1].faults or files[-1].warnings or files[-1].notes):
            sound[id(sheet.cells)] = files[-1]
        issues += sheet.issues
        message = "left out: a row of totals"
        issues += [sheet.issue(row, None, message, "total row", "info") for row in totals]
    return files


class _Relations:
    """The tables, each held to the others as far as these could be read."""

    def __init__(
        self, raw: RawPlant, files: list[Rows], settings: Settings, is_timetable: bool
    ) -> None:
        self.files: dict[str, list[Rows]] = defaultdict(list)
        for rows in files:
            self.files[rows.sheet.table].append(rows)
        self._read = {
            rows.sheet.table: rows for rows in files if rows.sheet.table not in raw.unread
        }
        self._unread, self._settings, self._is_timetable = raw.unread, settings, is_timetable
        self._days = horizon_days(raw.day, settings.horizon.days)
        self._catalogue = Catalogue(self._read, raw.has_items, self._days, settings.input)
        self.tables = dict(self._catalogue.lists)
        self._machines = Machines(self._read.get("machines"), is_timetable)
        self.brought_back = names_brought_back(*map(self._read.get, ("work_orders", "receipts")))
        grace_days = settings.horizon.release_grace_days
        self._outstanding = Outstanding(raw.releases, self.brought_back, raw.day, grace_days)
        self._taken_up = pd.DataFrame(columns=["product", "due", "quantity"])
        """What uses up a forecast, and is not among the plant's open quantities."""
        self.issues = [*self._supply(), *self._orders()]
        options = routing_options(
            self.files["routings"],
            self._machines,
            self._catalogue,
            self._days,
            self._named("bom", "parent"),
        )
        self.tables |= {"routings": options, "machines": self._machines.table()}
        self._routes = Routes(options)
        self._sourcing()
        self._is_routed = not raw.unread & {"routings", "machines"}
        self._working_days = WorkingDays(None)
        self.issues += self._machine_time()
        self._supply_policy()
        if released := self._read.get("released"):
            self._catalogue.check_known(released, "item", "parts")
        if self._is_routed and not any(rows.faults for rows in self.files["routings"]):
            self._work_under_way()
        self.issues += self._outstanding.issues
        if released:
            check_done(released)
            self.tables["released"] = released_lots(released, self._machines)

    def _named(self, table: str, column: str) -> set[str]:
        """Only in the item layout does a name mean one thing in bills and routings."""
        files = self.files[table] if self._catalogue.has_items else []
        return {name for rows in files for name in rows.values[column].dropna()}

    def _supply(self) -> Iterator[Issue]:
        read, tables, catalogue = self._read, self.tables, self._catalogue
        routed = self._named("routings", "item")
        for table in ("bom", "part_materials"):
            if table in read:
                tables[table] = bill_lines(read[table], catalogue, self._days, routed)
        if "stock" in read and "items" in read:
            tables["items"] = with_stock(read["stock"], catalogue, self._days, self._settings.input)
        if "receipts" in read:
            tables["receipts"] = open_receipts(
                read["receipts"], catalogue, self._days[0], self._settings.input
            )
        known = {name for table in catalogue.lists for name in catalogue.names(table) or ()}
        self._extend("receipts", self._outstanding.receipts(known))
        if "units" in read and catalogue.has_items:
            catalogue.check_known(read["units"], "item", "items")
        if "bom" in read and read["bom"].values["parent"].notna().all():
            bom = read["bom"].values
            catalogue.supplied = set(bom["parent"][bom["quantity"].ne(0)])
            catalogue.supplied.update(tables["receipts"]["item"] if "receipts" in tables else ())
        if "materials" not in {*read, *self._unread} and len(tables.get("part_materials", ())):
            message = "names materials, but there is no materials.csv to say how much is available"
            yield read["part_materials"].sheet.issue(None, None, message, "missing file")

    def _extend(self, table: str, rows: pd.DataFrame) -> None:
        """The file's rows keep their numbers."""
        if len(rows):
            rows = rows.set_axis(range(-len(rows), 0))
            both = pd.concat([self.tables.get(table), rows]).astype(object)
            self.tables[table] = both.where(both.notna(), None)

    def _orders(self) -> Iterator[Issue]:
        if not (files := self.files["orders"]):
            return
        lines, issues = open_lines(files, self._catalogue, self._settings.input)
        yield from issues
        self._taken_up = lines.assign(quantity=lines["delivered"])
        if (ahead := self._settings.horizon.build_ahead_days) is not None:
            is_far = map_distinct(lambda due: (due - self._days[-1]).days > ahead, lines["due"]).eq(
                True
            )
            if is_far.any():
                reason = (
                    f"due more than {counted(ahead, 'day')} after the horizon (build_ahead_days)"
                )
                message = f"{counted(int(is_far.sum()), 'line')} left out: {reason}"
                yield files[0].sheet.issue(None, None, message, "lines left out", "info")
            self._taken_up["quantity"] += lines["quantity"].where(is_far, 0)
            lines = lines[~is_far].reset_index(drop=True)
        self.tables["orders"] = lines

    def _sourcing(self) -> None:
        read, tables = self._read, self.tables
        if "orders" not in tables or self._unread & {"bom", "routings"}:
            return
        lines = tables["orders"]
        for table in read.keys() & {"items", "products"}:
            unpriced = set(lines["product"][lines["margin"].isna()])
            warn_of_free_products(read[table], table.removesuffix("s"), unpriced)
        if "items" in read:
            ordered = set(lines["product"])
            tables["items"] = with_lead_days(read["items"], tables["items"], self._made(), ordered)

    def _supply_policy(self) -> None:
        read, tables, catalogue = self._read, self.tables, self._catalogue
        if rows := read.get("forecast"):
            tables["forecast"] = forecast_periods(
                rows, catalogue, self._taken_up, self._days, self._working_days
            )
        if rows := read.get("substitutes"):
            tables["substitutes"] = substitute_pairs(rows, catalogue, tables.get("bom"))
        if "items" in read and not self._unread & {"bom", "routings"}:
            warn_of_unused_policy(read["items"], tables["items"], self._made(), len(self._days))
            warn_of_stocked_kits(read["items"], tables["items"], self._made())
        text = self._settings.horizon.ship_days
        if text is not None and not weekdays(text):
            message = f'ship_days: {quoted(text)} names no weekdays; write "Mon-Fri" or "Tue, Thu"'
            self.issues.append(Issue("error", "pmd.toml", message, kind="bad setting"))

    def _made(self) -> set[str]:
        bills = self.tables.get("bom" if self._catalogue.has_items else "part_materials")
        return {*self.tables["routings"]["item"], *(() if bills is None else bills["parent"])}

    def _machine_time(self) -> Iterator[Issue]:
        read, machines, days = self._read, self._machines, self._days
        by_day: dict[date, list[Rows]] = defaultdict(list)
        for rows in self.files["capacity"]:
            by_day[rows.sheet.day or days[0]].append(rows)
        stated = days_of_frame(read["later_capacity"]) if "later_capacity" in read else {}
        stated |= {day: stated_day(files, day) for day, files in by_day.items()}
        yield from (issue for day in stated.values() for issue in day.issues)
        machines.check_group_names(machine for day in stated.values() for machine in day.shifts)
        for rows in (*self.files["capacity"], *self.files["calendar"]):
            machines.warn_of_second_efficiency(rows)
        resources = resource_counts(read.get("resources"))
        calendar = None
        if "calendar" in read:
            calendar = Calendar(read["calendar"], machines, resources, days[0], self._settings)
        has_times = not self._unread & {"capacity", "later_capacity", "calendar", "resources"}
        if not self._is_routed or not has_times or (calendar and calendar.rows.faults):
            return
        capacity = Capacity(stated, calendar, machines, resources, self._routes.options, days)
        self.tables |= capacity.tables()
        self._working_days = WorkingDays(capacity)
        if "shifts" not in read:
            yield from capacity.issues(self.files["routings"])
        if self._is_timetable:
            tables, issues = timetable_tables(
                read, self._catalogue, machines, capacity, self._routes, days
            )
            self.tables |= tables
            yield from issues

    def _work_under_way(self) -> None:
        read, tables, catalogue = self._read, self.tables, self._catalogue
        work_orders = pd.DataFrame(columns=["work_order", "item", "quantity"])
        names: set[str] = set()
        made = self._made() | set(tables["bom"]["parent"] if "bom" in tables else ())
        if rows := read.get("work_orders"):
            names = set(rows.values["work_order"].dropna())
            work_orders = tables["work_orders"] = open_work_orders(
                rows, catalogue, made, tables.get("orders"), self._settings.input
            )
            if "receipts" in read:
                tables["receipts"] = receipts_without(
                    read["receipts"], tables["receipts"], work_orders
                )
            if "released" in read:
                leave_out_released(
                    read["released"], work_orders, catalogue.figures("parts", "lot_size")
                )
        if len(ours := self._outstanding.work_orders(made)) and not self._is_timetable:
            message = f"a plan by days leaves out {counted(len(ours), 'released work order')}"
            self.issues.append(Issue("warning", OUTBOX, message, kind="left out by days"))
        elif len(ours):
            self._extend("work_orders", ours)
            work_orders = tables["work_orders"]
        for named in filter(None, map(read.get, ("progress", "pins"))):
            named.values["work_order"] = map_distinct(
                lambda name: self.brought_back.get(name, name), named.values["work_order"]
            )
        known = work_orders, names, self._routes, self._machines
        if "progress" in read and "work_orders" not in self._unread:
            tables["progress"] = progress_table(read["progress"], *known, catalogue)
        if rows and rows.has("received") and not rows.faults:
            tables |= still_to_make(rows, tables, self._routes, self._days[0])
            known = tables["work_orders"], *known[1:]
        if "pins" in read and "work_orders" not in self._unread:
            tables["pins"] = pin_table(read["pins"], *known)
        if "released" in read:
            options = self._routes.options
            today = options[options["valid_from"].isna()]
            match_routings(read["released"], Routes(today), self._machines)

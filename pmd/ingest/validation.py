"""From sheets of text to a `Plant`, finding every fault on the way."""

from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal

import pandas as pd

from pmd.domain.errors import Issue
from pmd.domain.plant import TABLE_NAMES, Plant
from pmd.ingest.erp.order_exports import carried_down
from pmd.ingest.sheets.columns import kinds_of
from pmd.ingest.sheets.rows import Rows, parse_rows
from pmd.ingest.sheets.sheet import Sheet
from pmd.ingest.sheets.totals import names_in_use, total_rows
from pmd.ingest.tables.machines import capacity_issues, groups_of, machine_minutes, routing_options
from pmd.ingest.tables.orders import open_lines, typed_orders
from pmd.ingest.tables.references import Catalogue, oversized_demand
from pmd.ingest.tables.released import match_routings, misfits
from pmd.settings.input import InputSettings


@dataclass(eq=False)
class RawPlant:
    """A day's files as text, and what was wrong with reading them."""

    day: date
    sheets: list[Sheet] = field(default_factory=list)
    unread: set[str] = field(default_factory=set)
    """The tables with a file that is missing or cannot be read."""
    issues: list[Issue] = field(default_factory=list)


@dataclass(eq=False)
class Review:
    files: list[Rows]
    issues: list[Issue]
    plant: Plant | None
    """None if the input is refused."""


def review(raw: RawPlant, settings: InputSettings) -> Review:
    issues = list(raw.issues)
    files = _parse(raw, settings, issues)
    tables = _relate(files, raw.unread, settings, issues)
    issues += [fault for rows in files if rows.sheet.table != "orders" for fault in rows.faults]
    plant = None
    if not _has_errors(issues):
        plant = _plant(raw.day, tables)
        first = {rows.sheet.table: rows for rows in reversed(files)}
        issues += oversized_demand(plant.orders, plant.bom, first["orders"].sheet.file)
        if "released" in first:
            issues += misfits(plant, first["released"])
    place = {sheet.file: at for at, sheet in enumerate(raw.sheets)}
    issues.sort(key=lambda issue: (place.get(issue.file, -1), issue.row or 0))
    if plant is None or _has_errors(issues):
        return Review(files, issues, None)
    return Review(files, issues, replace(plant, issues=tuple(issues)))


def _has_errors(issues: list[Issue]) -> bool:
    return any(issue.severity == "error" for issue in issues)


def _parse(raw: RawPlant, settings: InputSettings, issues: list[Issue]) -> list[Rows]:
    in_use = names_in_use(raw.sheets)
    files = []
    for sheet in raw.sheets:
        totals = total_rows(sheet, in_use)
        cells = carried_down(sheet, sheet.cells.drop(index=totals))
        files.append(parse_rows(sheet, cells, raw.day, settings))
        issues += sheet.warnings
        message = "left out: a row of totals"
        issues += [sheet.issue(row, None, message, "total row", "info") for row in totals]
    return files


def _relate(
    files: list[Rows], unread: set[str], settings: InputSettings, issues: list[Issue]
) -> dict[str, pd.DataFrame]:
    """Check the tables against each other, as far as they could be read."""
    order_files, capacity_files = (
        [rows for rows in files if rows.sheet.table == table] for table in ("orders", "capacity")
    )
    read = {rows.sheet.table: rows for rows in files if rows.sheet.table not in unread}
    tables = {table: rows.values for table, rows in read.items()}
    catalogue = Catalogue(read)
    catalogue.check_master_data()
    if order_files:
        tables["orders"], found = open_lines(order_files, catalogue, settings)
        issues += found
    capacity = None
    if capacity_files:
        capacity, found = machine_minutes(capacity_files)
        tables["capacity"] = capacity
        issues += found
    groups = groups_of(read["machines"], capacity) if "machines" in read else {}
    if "routings" in read and "machines" not in unread:
        options, found = routing_options(read["routings"], groups)
        tables["routings"] = options
        issues += found
        if capacity is not None and "capacity" not in unread:
            issues += capacity_issues(read["routings"], options, capacity_files, capacity)
        if "released" in read and not read["routings"].faults:
            match_routings(read["released"], options)
    if "materials" not in {*read, *unread} and len(tables.get("part_materials", ())):
        message = "names materials, but there is no materials.csv to say how much is available"
        issues.append(read["part_materials"].sheet.issue(None, None, message, "missing file"))
    return tables


def _plant(day: date, tables: dict[str, pd.DataFrame]) -> Plant:
    typed = {name: _typed(name, tables.get(name)) for name in TABLE_NAMES if name != "orders"}
    typed["machines"] = typed["machines"].dropna(ignore_index=True)
    typed["released"] = (
        typed["released"]
        .groupby(["part", "step", "machine"], as_index=False, sort=False)[["lots"]]
        .sum()
    )
    orders = typed_orders(tables["orders"], typed["products"])
    return Plant(day, orders=orders, issues=(), **typed)


def _typed(table: str, values: pd.DataFrame | None) -> pd.DataFrame:
    kinds = {name: kind for name, kind in kinds_of(table).items() if kind != "hours"}
    given = pd.DataFrame() if values is None else values.reset_index(drop=True)
    typed = given.reindex(columns=list(kinds)).astype(object)
    for name, kind in kinds.items():
        if kind == "name":
            typed[name] = typed[name].astype("str")
        elif kind == "count":
            typed[name] = typed[name].fillna(0).astype("int64")
        else:
            typed[name] = typed[name].where(typed[name].notna(), Decimal(0))
    return typed

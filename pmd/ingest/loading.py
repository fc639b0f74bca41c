"""Loading a plant from a folder or from DataFrames, through one reader and one validation."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import NamedTuple, get_args

import pandas as pd

from pmd.domain.errors import InputError, Issue, MissingInputError
from pmd.domain.outbox import releases_in
from pmd.domain.plant import SUPPLY_TABLE_NAMES, TIMETABLE_TABLE_NAMES, Plant
from pmd.ingest.erp.master_data import MasterExports
from pmd.ingest.folder import DAILY_TABLES, TWO_LEVEL_TABLES, list_folder, name_in, order_days
from pmd.ingest.messages import did_you_mean, listed, quoted
from pmd.ingest.sheets.columns import kinds_of
from pmd.ingest.sheets.sheet import Sheet
from pmd.ingest.sheets.sources import reshaped_sheet, sheet_of, small_file_bytes
from pmd.ingest.tables.capacity import MISSING_DAY
from pmd.ingest.tables.floor.outbox import awaited
from pmd.ingest.validation import RawPlant, review
from pmd.schemas.tables import TWO_LEVEL_NAMES
from pmd.settings import Settings, load_settings
from pmd.settings.horizon import MAX_DAYS, HorizonSettings
from pmd.settings.input import InputSettings, TableName

__all__ = ["RawPlant", "load_plant", "plant_from_frames", "read_folder", "revalidated", "validate"]

_TABLES: tuple[TableName, ...] = get_args(TableName)
_EXPLAINING = ("file not read", "column not read", "doubtful layout", "emptied", "rounded id")


class _Source(NamedTuple):
    table: str
    name: str
    content: Path | pd.DataFrame
    day: date | None = None


def load_plant(folder: Path, day: date | None = None, settings: Settings | None = None) -> Plant:
    """A day's validated tables. The default day is the newest with an orders file."""
    settings = settings or load_settings(folder)
    return validate(read_folder(folder, day, settings), settings)


def read_folder(folder: Path, day: date | None, settings: Settings) -> RawPlant:
    """A day's files as text. Their faults wait for `validate`, unless the day has not arrived."""
    try:
        if not folder.is_dir():
            message = "there is no such folder; `pmd init FOLDER` writes a plant to start from"
            raise InputError([Issue("error", str(folder), message, kind="missing folder")])
        day = day or _newest_day(folder)
        listing = list_folder(folder, day, settings.horizon.days)
    except OSError as error:
        message = f"cannot be read: {error.strerror}"
        raise InputError([Issue("error", str(error.filename), message)]) from None
    by_day = [(table, day, paths) for table, paths in listing.files.items()]
    by_day += [("capacity", later, paths) for later, paths in listing.later_capacity.items()]
    sources = [
        _Source(table, name_in(folder, path), path, of_day)
        for table, of_day, paths in by_day
        for path in paths
    ]
    lacking = _lacking(listing.files)
    raw = RawPlant(day, issues=listing.issues, unread=set(lacking))
    raw.releases = awaited(releases_in(folder), day)
    raw.has_floor_folder = listing.has_floor_folder or any(x.work_orders for x in raw.releases)
    _read(raw, sources, settings.input, settings.horizon.days)
    has_calendar = any(sheet.table == "calendar" for sheet in raw.sheets)
    # An export of work centres may bring their hours, unless a day's own file is still to come.
    if "capacity" in lacking and has_calendar and not (folder / "capacity").is_dir():
        lacking.remove("capacity")
        raw.unread.discard("capacity")
    for table in lacking:
        file, kind = (
            (f"{table}/{day}", MISSING_DAY) if table in DAILY_TABLES else (table, "missing file")
        )
        message = f"the file is missing, and there is no {file}.xlsx either"
        message += {"capacity": ", nor a calendar.csv", "products": ", nor an items.csv"}.get(
            table, ""
        )
        raw.issues.append(Issue("error", f"{file}.csv", message, kind=kind))
    if any(issue.kind == MISSING_DAY for issue in raw.issues):
        raise refusal(review(raw, settings).issues)
    return raw


def validate(raw: RawPlant, settings: Settings) -> Plant:
    found = review(raw, settings)
    if found.plant is None:
        raise refusal(found.issues)
    return found.plant


def plant_from_frames(frames: Mapping[str, pd.DataFrame], day: date, settings: Settings) -> Plant:
    """A plant from DataFrames by table name. Rows are numbered as in a file: the first is 2.

    Unless the settings say how many days to plan, they are those of `later_capacity`.
    """
    raw = RawPlant(day)
    for name in frames.keys() - set(_TABLES):
        advice = did_you_mean(name, _TABLES) or f"; the tables are {listed(_TABLES)}"
        raw.issues.append(Issue("error", name, f"there is no such table{advice}"))
    has_items = "items" in frames and (len(frames["items"]) > 0 or "products" not in frames)
    other_layout = TWO_LEVEL_TABLES if has_items else ("items", "stock")
    used = {name: frame for name, frame in frames.items() if name not in other_layout or len(frame)}
    raw.unread.update(_lacking(used))
    raw.issues += [Issue("error", table, "the table is missing") for table in _lacking(used)]
    if "stock" in used and not has_items:
        raw.issues.append(Issue("error", "stock", "this table goes with items, which is missing"))
    if len(used.get("shifts", ())) and "calendar" in used:
        raw.issues.append(Issue("error", "shifts", "takes the place of calendar; give only one"))
    # A dictionary of DataFrames often holds every table, used or not.
    used = {
        name: frame
        for name, frame in used.items()
        if len(frame) or name not in (*TIMETABLE_TABLE_NAMES, *SUPPLY_TABLE_NAMES)
    }
    sources = [_Source(table, table, frame) for table, frame in used.items() if table in _TABLES]
    _read(raw, sources, settings.input, settings.horizon.days)
    if "days" not in settings.horizon.model_fields_set and "day" in used.get("later_capacity", ()):
        days = min(1 + used["later_capacity"]["day"].nunique(), MAX_DAYS)
        horizon = settings.horizon.model_copy(update={"days": days})
        settings = settings.model_copy(update={"horizon": horizon})
    return validate(raw, settings)


def revalidated(plant: Plant) -> Plant:
    """A plant whose tables may have been edited, checked and cleaned again."""
    horizon = HorizonSettings(days=plant.days, timetable=plant.timetable or None, now=plant.now)
    settings = Settings(horizon=horizon)
    checked = plant_from_frames(plant.tables(), plant.day, settings)
    return replace(
        checked,
        issues=plant.issues,
        late_percent_per_day=plant.late_percent_per_day,
        ship_days=plant.ship_days,
    )


def refusal(issues: list[Issue]) -> InputError:
    """The faults, with the warnings that may explain them."""
    causes = [issue for issue in issues if issue.severity == "error" or issue.kind in _EXPLAINING]
    may_still_come = any(issue.kind == MISSING_DAY for issue in issues)
    return MissingInputError(causes) if may_still_come else InputError(causes)


def _read(raw: RawPlant, sources: list[_Source], settings: InputSettings, days: int) -> None:
    raw.issues += _unknown_columns(settings)
    raw.has_items = any(source.table == "items" for source in sources)
    rivals = [source.name for source in sources if source.table in TWO_LEVEL_TABLES]
    if raw.has_items and rivals:
        name = next(source.name for source in sources if source.table == "items")
        message = (
            f"takes the place of {listed(rivals)}, so a plant cannot have both; move out the "
            "files of the layout that you do not use"
        )
        raise InputError([Issue("error", name, message, kind="two layouts")])
    exports = MasterExports(raw.day, settings, days)
    capacities: dict[bytes, Sheet] = {}  # Most days of a horizon have the same.
    # Changeovers say which further columns of the items are read.
    for table in sorted(_TABLES, key=lambda table: table != "changeovers"):
        attributes = _attributes(raw, table)
        for _, name, content, day in (source for source in sources if source.table == table):
            key = small_file_bytes(content) if table == "capacity" else None
            if key in capacities:
                raw.sheets.append(replace(capacities[key], file=name, day=day))
                continue
            with _noting_faults(raw, table):
                sheet = sheet_of(
                    content, name, table, settings, exports, raw.has_items, attributes, raw.day
                )
                if sheet:
                    sheet.day = day
                    raw.sheets.append(sheet)
                    if key and not sheet.issues:
                        capacities[key] = sheet
    for table, name, grid in exports.tables():
        with _noting_faults(raw, table):
            attributes = _attributes(raw, table)
            raw.sheets.append(
                reshaped_sheet(grid, name, table, settings, raw.has_items, attributes)
            )
    raw.sheets.sort(key=lambda sheet: _TABLES.index(sheet.table))
    raw.issues += exports.issues
    raw.unread |= exports.unread
    raw.bills = exports.bills


def _attributes(raw: RawPlant, table: str) -> list[str]:
    if table not in ("items", "parts"):
        return []
    columns = (sheet.cells.get("attribute") for sheet in raw.sheets if sheet.table == "changeovers")
    return [str(name) for cells in columns if cells is not None for name in cells.dropna().unique()]


@contextmanager
def _noting_faults(raw: RawPlant, table: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raw.issues += error.issues
        raw.unread.add(table)


def _lacking(present: Collection[str]) -> list[str]:
    needed = (
        ["orders"] if "items" in present else ["products", "parts", "bom", "routings", "orders"]
    )
    has_times = "calendar" in present or "shifts" in present
    if not has_times and ("routings" in present or "items" not in present):
        needed.append("capacity")
    return [table for table in needed if table not in present]


def _newest_day(folder: Path) -> date:
    if days := order_days(folder):
        return days[-1]
    message = "there is no orders file; name one for its day, as in orders/2026-03-02.csv"
    strays = list_folder(folder, date.today()).issues
    raise MissingInputError([Issue("error", "orders", message, kind=MISSING_DAY), *strays])


def _unknown_columns(settings: InputSettings) -> Iterator[Issue]:
    for table, headers in settings.columns.items():
        known = [*kinds_of(table), *TWO_LEVEL_NAMES.get(table, {}).values()]
        for column in (column for column in headers if column not in known):
            advice = did_you_mean(column, known) or f"; the keys here are {', '.join(known)}"
            message = f"unknown key {quoted(column)} under [input.columns.{table}]{advice}"
            yield Issue("error", "pmd.toml", message, kind="bad setting")

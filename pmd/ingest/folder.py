"""Which files of a plant folder a day's run reads."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, timedelta
from fnmatch import fnmatchcase
from pathlib import Path

from pmd.domain.errors import Issue
from pmd.ingest.messages import did_you_mean

TWO_LEVEL_TABLES = ("products", "parts", "materials", "part_materials")
FLOOR_TABLES = ("work_orders", "progress", "pins")
MASTER_TABLES = (
    *TWO_LEVEL_TABLES,
    *("items", "bom", "routings", "machines", "stock", "receipts", "calendar", "units"),
    *("forecast", "substitutes"),
    *("downtime", "changeovers", "resources", "needs", *FLOOR_TABLES),
)
DAILY_TABLES = ("orders", "capacity", "released", "stock", *FLOOR_TABLES)

_AMENDED_TABLES = ("orders", "capacity")
_SUFFIXES = (".csv", ".xlsx")
_TEMPORARY = (".*", "~$*", "*~", "*.tmp", "*.part", "*.crdownload", "thumbs.db", "desktop.ini")
_OUTPUTS = ("*.duckdb*", "reports", "outbox", "*.html")
_NOT_TABLES = (*_OUTPUTS, "pmd.toml", "readme*", "scenarios*.toml", "scenarios*.csv")


@dataclass
class Listing:
    files: dict[str, list[Path]] = field(default_factory=dict)
    """By table: its file, then its amendments. A table with no file of its own is left out."""
    later_capacity: dict[date, list[Path]] = field(default_factory=dict)
    """The same for the horizon's other days."""
    issues: list[Issue] = field(default_factory=list)
    """About files that are not read, or that are there twice."""
    has_floor_folder: bool = False

    def tables(self) -> list[list[Path]]:
        return [*self.files.values(), *self.later_capacity.values()]


def order_days(folder: Path) -> list[date]:
    """The days that have an orders file, oldest first."""
    paths = filter(_is_table_file, _daily_entries(folder, "orders"))
    return sorted({day for path in paths if (day := _day_of(path))})


def input_files(folder: Path, day: date, days: int = 1) -> list[Path]:
    """Every existing file that a run of so many days from this one reads."""
    tables = [path for paths in list_folder(folder, day, days).tables() for path in paths]
    return [path for path in (*tables, folder / "pmd.toml") if path.is_file()]


def list_folder(folder: Path, day: date, days: int = 1) -> Listing:
    listing = Listing()
    for path in _entries(folder):
        if _is_table_file(path) and path.stem.lower() in MASTER_TABLES:
            listing.files.setdefault(path.stem.lower(), []).append(path)
        elif not _matches(path, (*DAILY_TABLES, *_NOT_TABLES)):
            expected = [*(f"{table}.csv" for table in MASTER_TABLES), *DAILY_TABLES, "pmd.toml"]
            reason = "a plant has no file of this name" + did_you_mean(path.name, expected)
            listing.issues.append(_not_read(folder, path, reason))
    for table in DAILY_TABLES:
        _list_days(listing, folder, table, day, days if table == "capacity" else 1)
    _check_stock(listing, folder, day)
    _check_floor(listing, folder, day)
    for paths in listing.tables():
        listing.issues += _rivals(folder, paths)
    return listing


def name_in(folder: Path, path: Path) -> str:
    """A file's name as messages give it, valid text even where the name on disk is not."""
    return path.relative_to(folder).as_posix().encode(errors="replace").decode()


def horizon_days(first: date, days: int) -> list[date]:
    return [first + timedelta(day) for day in range(min(days, (date.max - first).days + 1))]


def _list_days(listing: Listing, folder: Path, table: str, first: date, days: int) -> None:
    by_day: dict[date, list[Path]] = {day: [] for day in horizon_days(first, days)}
    for path in _daily_entries(folder, table):
        day = _day_of(path)
        if (day and day not in by_day) or path.is_dir() or _matches(path, ("readme*",)):
            continue
        if day is None:
            reason = f"its name must start with a day, as in {first}.csv"
        elif not _is_table_file(path):
            reason = "save it as .csv or .xlsx"
        elif path.stem != str(day) and table not in _AMENDED_TABLES:
            reason = f"only orders and capacity have amendments; put its rows in {day}.csv"
        else:
            by_day[day].append(path)
            continue
        listing.issues.append(_not_read(folder, path, reason))
    amends_calendar = table == "capacity" and "calendar" in listing.files
    for day, paths in by_day.items():
        paths.sort(key=_amendment_order)
        if not paths or (paths[0].stem != str(day) and not amends_calendar):
            reason = f"it amends {day}.csv, which is not there"
            listing.issues += [_not_read(folder, path, reason) for path in paths]
        elif day == first:
            listing.files[table] = paths
        else:
            listing.later_capacity[day] = paths


def _check_stock(listing: Listing, folder: Path, day: date) -> None:
    if "items" not in listing.files:
        reason = "it goes with items.csv; products, parts and materials list their own stock"
        unread = listing.files.pop("stock", [])
        listing.issues += [_not_read(folder, path, reason) for path in unread]
    elif "stock" not in listing.files and any(map(_day_of, _daily_entries(folder, "stock"))):
        message = "the file is missing, though other days have one; the items' on_hand counts"
        listing.issues.append(Issue("warning", f"stock/{day}.csv", message, kind="missing stock"))


def _check_floor(listing: Listing, folder: Path, day: date) -> None:
    for table in FLOOR_TABLES:
        if any(map(_day_of, _daily_entries(folder, table))):
            listing.has_floor_folder = True
            if table not in listing.files:
                message = "the file is missing, though other days have one; the plan has none"
                file = f"{table}/{day}.csv"
                listing.issues.append(Issue("warning", file, message, kind="missing floor file"))


def _amendment_order(path: Path) -> tuple[str, int]:
    """Name order, with a browser's copies `NAME (1)`, `NAME (2)` straight after `NAME`."""
    copy = re.fullmatch(r"(.*?) ?\(([0-9]+)\)", path.stem)
    return (copy[1].casefold(), int(copy[2]) + 1) if copy else (path.stem.casefold(), 0)


def _rivals(folder: Path, paths: list[Path]) -> Iterator[Issue]:
    first: dict[str, Path] = {}
    for path in paths:
        if (rival := first.setdefault(path.stem.lower(), path)) != path:
            message = f"{name_in(folder, rival)} is there too; remove the one that is out of date"
            yield Issue("error", name_in(folder, path), message, kind="two files for one table")


def _not_read(folder: Path, path: Path, reason: str) -> Issue:
    return Issue("warning", name_in(folder, path), f"not read: {reason}", kind="file not read")


def _entries(folder: Path) -> list[Path]:
    try:
        return sorted(path for path in folder.iterdir() if not _matches(path, _TEMPORARY))
    except (FileNotFoundError, NotADirectoryError):
        return []


def _daily_entries(folder: Path, table: str) -> list[Path]:
    homes = [path for path in _entries(folder) if path.name.lower() == table]
    return [path for home in homes for path in _entries(home)]


def _matches(path: Path, patterns: tuple[str, ...]) -> bool:
    return any(fnmatchcase(path.name.lower(), pattern) for pattern in patterns)


def _is_table_file(path: Path) -> bool:
    return path.suffix.lower() in _SUFFIXES


def _day_of(path: Path) -> date | None:
    try:
        day = date.fromisoformat(path.name[:10])
    except ValueError:
        return None
    return day if path.name.startswith(str(day)) else None

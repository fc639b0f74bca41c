"""Which files of a plant folder a day's run reads."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from fnmatch import fnmatchcase
from pathlib import Path

from pmd.domain.errors import Issue
from pmd.ingest.messages import did_you_mean

MASTER_TABLES = ("products", "parts", "bom", "routings", "machines", "materials", "part_materials")
DAILY_TABLES = ("orders", "capacity", "released")
OPTIONAL_TABLES = ("machines", "materials", "part_materials", "released")

_AMENDED_TABLES = ("orders", "capacity")
_SUFFIXES = (".csv", ".xlsx")
_TEMPORARY = (".*", "~$*", "*~", "*.tmp", "*.part", "*.crdownload", "thumbs.db", "desktop.ini")
_OUTPUTS = ("*.duckdb*", "reports", "*.html")
_NOT_TABLES = (*_OUTPUTS, "pmd.toml", "readme*", "scenarios*.toml", "scenarios*.csv")


@dataclass
class Listing:
    files: dict[str, list[Path]] = field(default_factory=dict)
    """By table: its file, then its amendments. A table with no file of its own is left out."""
    issues: list[Issue] = field(default_factory=list)
    """About files that are not read, or that are there twice."""


def order_days(folder: Path) -> list[date]:
    """The days that have an orders file, oldest first."""
    paths = filter(_is_table_file, _daily_entries(folder, "orders"))
    return sorted({day for path in paths if (day := _day_of(path))})


def input_files(folder: Path, day: date) -> list[Path]:
    """Every existing file that a run of this day reads."""
    tables = [path for paths in list_folder(folder, day).files.values() for path in paths]
    return [path for path in (*tables, folder / "pmd.toml") if path.is_file()]


def list_folder(folder: Path, day: date) -> Listing:
    listing = Listing()
    for path in _entries(folder):
        if _is_table_file(path) and path.stem.lower() in MASTER_TABLES:
            listing.files.setdefault(path.stem.lower(), []).append(path)
        elif not _matches(path, (*DAILY_TABLES, *_NOT_TABLES)):
            expected = [*(f"{table}.csv" for table in MASTER_TABLES), *DAILY_TABLES, "pmd.toml"]
            reason = "a plant has no file of this name" + did_you_mean(path.name, expected)
            listing.issues.append(_not_read(folder, path, reason))
    for table in DAILY_TABLES:
        _list_day(listing, folder, table, day)
    for paths in listing.files.values():
        listing.issues += _rivals(folder, paths)
    return listing


def name_in(folder: Path, path: Path) -> str:
    """A file's name as messages give it, valid text even where the name on disk is not."""
    return path.relative_to(folder).as_posix().encode(errors="replace").decode()


def _list_day(listing: Listing, folder: Path, table: str, day: date) -> None:
    paths = []
    for path in _daily_entries(folder, table):
        if path.is_dir() or _day_of(path) not in (day, None) or _matches(path, ("readme*",)):
            continue
        if _day_of(path) is None:
            reason = f"its name must start with a day, as in {day}.csv"
        elif not _is_table_file(path):
            reason = "save it as .csv or .xlsx"
        elif path.stem != str(day) and table not in _AMENDED_TABLES:
            reason = f"only orders and capacity have amendments; put its rows in {day}.csv"
        else:
            paths.append(path)
            continue
        listing.issues.append(_not_read(folder, path, reason))
    paths.sort(key=_amendment_order)
    if paths and paths[0].stem == str(day):
        listing.files[table] = paths
    else:
        reason = f"it amends {day}.csv, which is not there"
        listing.issues += [_not_read(folder, path, reason) for path in paths]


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

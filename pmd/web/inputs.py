"""The folder's files as the page shows and takes them: how each was read, uploads, and settings."""

from contextlib import suppress
from dataclasses import asdict
from datetime import date
from itertools import islice
from pathlib import Path
from typing import Any

import tomlkit

from pmd.analysis.quote.from_folder import day_of
from pmd.domain.errors import InputError, Issue
from pmd.ingest import read_folder
from pmd.ingest.description import described
from pmd.ingest.folder import DAILY_TABLES, MASTER_TABLES, list_folder, name_in
from pmd.ingest.limits import MAX_TITLE_ROWS
from pmd.ingest.messages import Unreadable
from pmd.ingest.sheets.columns import kinds_of
from pmd.ingest.sheets.headers import HeaderFinder
from pmd.ingest.sheets.rows import Rows
from pmd.ingest.sheets.sources import file_grid
from pmd.ingest.validation import review
from pmd.planning.pipeline import PlanRequest
from pmd.settings import Settings, load_settings
from pmd.settings.file import SETTINGS_FILE, read_toml
from pmd.web.folder import Changes, refusal, save, stand_in

_MOST_ISSUES = 2000
TABLES = list(dict.fromkeys((*DAILY_TABLES[:3], *MASTER_TABLES)))


def reading_of(request: PlanRequest) -> dict[str, Any]:
    folder, settings, day = request.folder, Settings(), day_of(request)
    read: list[Rows] = []
    try:
        settings = load_settings(folder, request.overrides)
        found = review(read_folder(folder, day, settings), settings)
        read, issues = found.files, found.issues
    except InputError as error:
        issues = list(error.issues)
    by_name, files = {rows.sheet.file: rows for rows in reversed(read)}, []
    for table, paths in list_folder(folder, day or date.today()).files.items():
        for path in paths:
            rows = by_name.get(name := name_in(folder, path))
            lines = described([rows]) if rows else []
            unread = (
                rows.sheet.layout.unused().values() if rows else _headers(path, table, settings)
            )
            files.append(
                {
                    "file": name,
                    "table": table,
                    "rows": len(rows.values) if rows else None,
                    "form": [line[2] for line in lines if line[2]],
                    "reading": [line[3] for line in lines if line[3]],
                    "unread": list(filter(None, unread)),
                    "columns": list(kinds_of(table)),
                }
            )
    issues = sorted(issues, key=lambda issue: issue.severity != "error")[:_MOST_ISSUES]
    return {
        "day": str(day or date.today()),
        "days": settings.horizon.days,
        "timetable": settings.horizon.timetable,
        "files": files,
        "issues": [asdict(x) | {"cells": _cells(x, by_name.get(x.file))} for x in issues],
        "tables": TABLES,
        "daily": DAILY_TABLES[:3],
    }


def upload(folder: Path, table: str, day: date, name: str, content: bytes) -> Changes:
    """Of the file's own name only the ending is used, so it cannot choose its place."""
    suffix = Path(name).suffix.lower()
    if table == "settings" and suffix == ".toml":
        return _checked_settings(folder, content)
    if table not in TABLES or suffix not in (".csv", ".xlsx"):
        raise refusal("say which table this is, and save it as .csv or .xlsx", name)
    is_dated = table in DAILY_TABLES[:3] or (table in DAILY_TABLES and (folder / table).is_dir())
    stem = f"{table}/{day}" if is_dated else table
    paths = list_folder(folder, day).files.get(table, [])
    same = [x for x in paths if name_in(folder, x.with_suffix("")).lower() == stem]
    new = name_in(folder, same[0].with_suffix(suffix)) if same else stem + suffix
    return {name_in(folder, path): None for path in same} | {new: content}


def with_settings(folder: Path, section: tuple[str, ...], values: dict[str, Any]) -> Changes:
    """The rest of pmd.toml, with its comments, stays as it is. None takes a key away."""
    path = folder / SETTINGS_FILE
    try:
        document = tomlkit.parse(path.read_text("utf-8-sig") if read_toml(path) else "")
    except UnicodeDecodeError:
        raise refusal("save it as UTF-8, so that the page can change it", SETTINGS_FILE) from None
    table: Any = document
    for name in section:
        table = table.setdefault(name, {})
    for key, value in values.items():
        if value is not None:
            table[key] = value
        elif key in table:
            del table[key]
    return _checked_settings(folder, tomlkit.dumps(document).encode())


def _checked_settings(folder: Path, content: bytes) -> Changes:
    with stand_in(folder) as trial:
        save(trial, {SETTINGS_FILE: content})
        load_settings(trial)
    return {SETTINGS_FILE: content}


def _headers(path: Path, table: Any, settings: Settings) -> list[str]:
    """Of a file that could not be read, often for want of one column."""
    finder = HeaderFinder(table, {}, True, ())
    with suppress(Unreadable):
        grid = file_grid(path, finder, settings.input.encoding, settings.input.sheets.get(table))
        top = list(islice(grid.rows, MAX_TITLE_ROWS))
        return [str(cell) for cell in max(top, key=finder.score, default=[]) if cell]
    return []


def _cells(issue: Issue, rows: Rows | None) -> str:
    if rows is None or rows.sheet.source_rows or issue.row not in rows.cells.index:
        return ""
    cells = rows.cells.loc[[issue.row]].iloc[0].dropna()
    return " · ".join(str(cell) for cell in cells if isinstance(cell, str))

"""Loading a plant from a folder or from DataFrames, through one reader and one validation."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from pathlib import Path
from typing import get_args

import pandas as pd

from pmd.domain.errors import InputError, Issue, MissingInputError
from pmd.domain.plant import Plant
from pmd.ingest.folder import DAILY_TABLES, OPTIONAL_TABLES, list_folder, name_in, order_days
from pmd.ingest.messages import did_you_mean, listed, quoted
from pmd.ingest.sheets.columns import kinds_of
from pmd.ingest.sheets.sources import sheet_of
from pmd.ingest.validation import RawPlant, review
from pmd.settings import Settings, load_settings
from pmd.settings.input import InputSettings, TableName

__all__ = ["RawPlant", "load_plant", "plant_from_frames", "read_folder", "validate"]

_TABLES: tuple[TableName, ...] = get_args(TableName)
_MISSING_DAY = "missing day"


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
        listing = list_folder(folder, day)
    except OSError as error:
        message = f"cannot be read: {error.strerror}"
        raise InputError([Issue("error", str(error.filename), message)]) from None
    sources = {
        table: [(name_in(folder, path), path) for path in paths]
        for table, paths in listing.files.items()
    }
    raw = _read(RawPlant(day, issues=listing.issues), sources, settings.input)
    for table in _lacking(sources):
        file, kind = (
            (f"{table}/{day}", _MISSING_DAY) if table in DAILY_TABLES else (table, "missing file")
        )
        message = f"the file is missing, and there is no {file}.xlsx either"
        raw.issues.append(Issue("error", f"{file}.csv", message, kind=kind))
    if any(issue.kind == _MISSING_DAY for issue in raw.issues):
        raise MissingInputError(_causes(review(raw, settings.input).issues))
    return raw


def validate(raw: RawPlant, settings: Settings) -> Plant:
    found = review(raw, settings.input)
    if found.plant is None:
        raise InputError(_causes(found.issues))
    return found.plant


def plant_from_frames(frames: Mapping[str, pd.DataFrame], day: date, settings: Settings) -> Plant:
    """A plant from DataFrames by table name. Rows are numbered as in a file: the first is 2."""
    raw = RawPlant(day)
    for name in frames.keys() - set(_TABLES):
        advice = did_you_mean(name, _TABLES) or f"; the tables are {listed(_TABLES)}"
        raw.issues.append(Issue("error", name, f"there is no such table{advice}"))
    sources = {table: [(table, frame)] for table, frame in frames.items()}
    raw.issues += [Issue("error", table, "the table is missing") for table in _lacking(sources)]
    return validate(_read(raw, sources, settings.input), settings)


def _read(
    raw: RawPlant,
    sources: Mapping[str, Sequence[tuple[str, Path | pd.DataFrame]]],
    settings: InputSettings,
) -> RawPlant:
    raw.issues += _unknown_columns(settings)
    raw.unread.update(_lacking(sources))
    for table in _TABLES:
        for name, source in sources.get(table, ()):
            try:
                raw.sheets.append(sheet_of(source, name, table, settings))
            except InputError as error:
                raw.issues += error.issues
                raw.unread.add(table)
    return raw


def _lacking(sources: Mapping[str, object]) -> list[str]:
    return [table for table in _TABLES if table not in sources and table not in OPTIONAL_TABLES]


def _causes(issues: list[Issue]) -> list[Issue]:
    """The faults, and the warnings that may explain them."""
    explaining = ("file not read", "column not read", "doubtful layout")
    return [issue for issue in issues if issue.severity == "error" or issue.kind in explaining]


def _newest_day(folder: Path) -> date:
    if days := order_days(folder):
        return days[-1]
    message = "there is no orders file; name one for its day, as in orders/2026-03-02.csv"
    strays = list_folder(folder, date.today()).issues
    raise MissingInputError([Issue("error", "orders", message, kind=_MISSING_DAY), *strays])


def _unknown_columns(settings: InputSettings) -> Iterator[Issue]:
    for table, headers in settings.columns.items():
        known = kinds_of(table)
        for column in (column for column in headers if column not in known):
            advice = did_you_mean(column, known) or f"; the keys here are {', '.join(known)}"
            message = f"unknown key {quoted(column)} under [input.columns.{table}]{advice}"
            yield Issue("error", "pmd.toml", message, kind="bad setting")

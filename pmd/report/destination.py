"""Where a report may be written, and writing it there whole or not at all."""

import os
from contextlib import suppress
from pathlib import Path
from uuid import uuid4
from zipfile import BadZipFile, ZipFile

from pmd.domain.errors import PmdError
from pmd.domain.plant import FURTHER_TABLE_NAMES, TABLE_NAMES

_INPUTS = {*TABLE_NAMES, *FURTHER_TABLE_NAMES, "stock", "calendar", "units"}
WORKBOOK_MARK = "A report written by pmd"
"""In a workbook's properties, to tell it from the workbooks that must never be replaced."""


def is_workbook(out: Path) -> bool:
    return out.suffix.lower() == ".xlsx"


def check_destination(out: Path, database: Path) -> None:
    target = Path(os.path.realpath(out))
    if target.is_dir():
        raise PmdError(f"{out} is a folder; name a file that ends in .html or .xlsx.")
    if out.suffix.lower() not in (".html", ".htm", ".xlsx"):
        raise PmdError(f"Cannot tell what kind of report {out} is; end its name in .html or .xlsx.")
    if target.exists() and database.exists() and target.samefile(database):
        raise PmdError(f"{out} is the database; give the report another name.")
    if _is_place_of_an_input(out.absolute()) or _is_place_of_an_input(target):
        raise PmdError(f"pmd reads a plant's input from {out}; write the report elsewhere.")
    if is_workbook(out) and _holds_other_work(target):
        raise PmdError(f"{out} exists and is not a pmd report; remove it or choose another name.")


def write_whole(out: Path, content: bytes) -> None:
    """A reader sees the old report or the new one. A link stays a link."""
    target = Path(os.path.realpath(out))
    draft = target.with_name(f".pmd-{uuid4().hex}.tmp")
    if not target.parent.exists():
        target.parent.mkdir(parents=True, exist_ok=True)
    try:
        draft.write_bytes(content)
        draft.replace(target)
    finally:
        with suppress(OSError):
            draft.unlink()


def _is_place_of_an_input(path: Path) -> bool:
    if path.suffix.lower() not in (".csv", ".xlsx"):
        return False
    named_as_table = path.stem.lower() in _INPUTS and _is_plant(path.parent)
    in_table_folder = path.parent.name.lower() in _INPUTS and _is_plant(path.parent.parent)
    return named_as_table or in_table_folder


def _is_plant(folder: Path) -> bool:
    return any(folder.glob("[Pp]roducts.*")) or any(folder.glob("[Ii]tems.*"))


def _holds_other_work(path: Path) -> bool:
    if not path.exists() or path.stat().st_size == 0:
        return False
    try:
        with ZipFile(path) as workbook:
            return WORKBOOK_MARK.encode() not in workbook.read("docProps/core.xml")
    except (BadZipFile, KeyError):
        return True

"""The docs and the database are held to the one declaration of each input column."""

import re
from collections import defaultdict
from pathlib import Path

import duckdb
import pytest

from pmd.ingest.folder import DAILY_TABLES, MASTER_TABLES
from pmd.schemas.tables import ORIGIN, TABLES, TIME_UNITS, kept_columns
from pmd.store import save_run
from pmd.store.inputs import INPUT_TABLES
from tests.store.runs import make_run

DOCS = Path(__file__).parents[2] / "docs"
PAGES = ("input-files.md", "timetable-files.md", "exports.md")
TEXT = "\n".join((DOCS / page).read_text("utf-8") for page in PAGES)
FILES = sorted({*MASTER_TABLES, *DAILY_TABLES})


def listed_columns():
    """By table, each name in a row for its file, and whether it stands in brackets."""
    found = defaultdict(dict)
    for files, columns in re.findall(r"^\| (`\w+(?:/DAY)?\.csv`[^|]*)\| ([^|]+)\|", TEXT, re.M):
        needed, _, optional = columns.partition("[")
        for table in re.findall(r"`(\w+)", files):
            for text, is_optional in ((needed, False), (optional, True)):
                found[table] |= {x: is_optional for x in re.findall(r"\w+", text) if x != "or"}
    return found


@pytest.mark.parametrize("table", FILES)
def test_the_docs_list_only_declared_columns_and_all_that_are_required(table):
    listed, declared = listed_columns()[table], TABLES[table].columns
    assert listed and listed.keys() <= declared.keys()
    required = {name for name, column in declared.items() if column.is_required}
    assert required <= {name for name, is_optional in listed.items() if not is_optional}


def test_the_docs_name_every_declared_column():
    """A time is named in minutes, and may be in any unit."""
    words, unit = set(re.findall(r"\w+", TEXT)), re.compile(f"(?<![a-z])({'|'.join(TIME_UNITS)})")
    names = {name for table in FILES for name in TABLES[table].columns} - {*ORIGIN}
    assert {x for x in names if not {x, unit.sub("minutes", x)} & words} == set()


def test_the_database_keeps_just_the_declared_columns(tmp_path):
    save_run(tmp_path / "plans.duckdb", make_run())
    with duckdb.connect(tmp_path / "plans.duckdb", read_only=True) as database:
        for table in INPUT_TABLES:
            stored = set(database.table(f"input_{table}").columns)
            assert stored - {f"{table}_hash", "row_index"} == set(kept_columns(table, False))

"""The names of pmd's tables and views, and what happens where a user had one of them first.

The user's object keeps its name, so that their own views and scripts go on working. pmd's takes a
prefix, and the table `pmd_names` records that.
"""

import re
import tomllib
from collections.abc import Container, Mapping
from functools import cache
from importlib.resources import files
from typing import TypeAlias

from pmd.store.engine import Connection, UnusableDatabase

Renamed: TypeAlias = Mapping[str, str]
"""The name in the file, by the usual name."""

_FIRST_DAY_TABLES = (
    "plan_orders",
    "plan_products",
    "plan_lots",
    "order_limits",
    "machine_utilization",
    "part_utilization",
    "material_utilization",
    "convergence",
    "input_issues",
)
_HORIZON_TABLES = (
    "promises",
    "schedule_builds",
    "schedule_lots",
    "schedule_shipments",
    "schedule_load",
    "schedule_stock",
    "purchases",
    "pegging",
    "shortages",
    "shortage_lines",
)
_TIMETABLE_TABLES = ("work_orders", "work_order_lines", "operations", "time_use")
_SUPPLY_TABLES = ("stock_alerts", "forecast_cover", "substitutions", "receipt_actions")
PLAN_TABLES = (*_FIRST_DAY_TABLES, *_HORIZON_TABLES, *_TIMETABLE_TABLES, *_SUPPLY_TABLES)
"""The tables of a `Result`."""

_RELATION = re.compile(r"\b(TABLE|VIEW|INTO|FROM|JOIN) (\w+)")


def text_of(name: str) -> str:
    return files("pmd.store.format").joinpath(name).read_text("utf-8")


@cache
def descriptions() -> dict[str, dict[str, str]]:
    """By table or view: its comment (`about`), first format (`since`) and columns' comments."""
    entries = tomllib.loads(text_of("comments.toml"))
    shared = entries.pop("columns") | {"since": "1"}
    for table in (*PLAN_TABLES, "run_inputs"):
        entries[f"latest_{table}"] = {"about": f"The rows of {table} for the latest plan"}
    return {
        name: shared | entries.get(name.removeprefix("latest_"), {}) | own
        for name, own in entries.items()
    }


def kinds_by_name(connection: Connection) -> dict[str, str]:
    """The tables and views that share pmd's schema."""
    here = "WHERE database_name = current_database() AND schema_name = 'main'"
    return dict(
        connection.execute(
            f"SELECT lower(table_name), 'table' FROM duckdb_tables() {here} UNION ALL "
            f"SELECT lower(view_name), 'view' FROM duckdb_views() {here}"
        ).fetchall()
    )


def recorded_names(connection: Connection) -> Renamed:
    """Of a database in format 2 or later."""
    return dict(connection.execute("SELECT name, stored_as FROM pmd_names").fetchall())


def refuse_taken_names(connection: Connection) -> None:
    """A file with no pmd format but with the names of format 1 is another program's."""
    for name, kind in kinds_by_name(connection).items():
        if descriptions().get(name, {}).get("since") == "1":
            raise UnusableDatabase(f"it is not a pmd database, and has its own {kind} {name}")


def make_way(connection: Connection, version: int) -> Renamed:
    """Free names for what the formats after `version` add, where a user has the usual one."""
    taken, renamed = kinds_by_name(connection), {}
    for name, description in descriptions().items():
        if int(description["since"]) > version and name in taken:
            renamed[name] = unused_name(f"pmd_{name}", taken)
    return renamed


def unused_name(name: str, taken: Container[str]) -> str:
    while name in taken:
        name += "_"
    return name


def with_names(script: str, renamed: Renamed) -> str:
    return _RELATION.sub(lambda found: f"{found[1]} {renamed.get(found[2], found[2])}", script)


def use_usual_names(connection: Connection) -> None:
    """For this connection only, the usual names mean pmd's objects."""
    for name, stored_as in recorded_names(connection).items():
        connection.execute(f"CREATE TEMP VIEW {name} AS FROM {stored_as}")

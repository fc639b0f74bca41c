"""Databases to report on, made from the run that tests/store/runs.py works out by hand."""

from dataclasses import replace

import pandas as pd

from pmd.store import save_run
from pmd.store.format import PLAN_TABLES
from tests.store.runs import RUSH, make_run

AWKWARD_NAMES = {
    "A": "</script><b>A</b>",
    "B": "线束-甲",
    "C": r"$\frac{a$ & $x^2$",
    "D": "{{ 7 * 7 }}",
    "M1": '=HYPERLINK("x")',
    "M2": "<img src=x>\"'",
    "M3": "压接机  3",
    "W": "<r><t>W</t></r>",
    "X": "007",
    "Acme": "{=1+1}",
    "Bolt": "mailto:bolt",
    "notes.txt": "</style><i>notes",
}

FRONTIER = pd.DataFrame(
    {
        "point": [1, 2],
        "throughput": [120.0, 90.0],
        "full_lines": [1, 2],
        "total_lines": 4,
        "proven": [True, False],
        "chosen": [False, True],
    }
)


def database_of(folder, *runs):
    database = folder / "plans.duckdb"
    for run in runs:
        save_run(database, run)
    return database


def rush_run(run_id="rush", **fields):
    """The plan after a rush order: one A at 24 takes the place of one B."""
    lots = "part,step,machine,lots,released,pieces,minutes\nW,10,M3,5,0,25,12.5\nW,2,M1,5,0,25,50"
    schedule = "day,item,step,machine,lots,sequence\n{day},W,10,M3,5,1\n{day},W,2,M1,5,1"
    tables = RUSH | {"plan_lots": lots, "schedule_lots": schedule}
    fields = {"hour": 9, "trigger": "replan", "previous_run_id": "first"} | fields
    return make_run(run_id, throughput=138.0, tables=tables, **fields)


def with_tables(run, **frames):
    return replace(run, result=replace(run.result, **frames))


def renamed(run, names):
    tables = {table: getattr(run.result, table).replace(names) for table in PLAN_TABLES}
    return with_tables(run, **tables)


def large_run(size):
    """Product P<n> has one line for n units, of which one is planned."""
    run, numbers = make_run(), range(1, size + 1)
    products = pd.DataFrame(
        {"product": [f"P{n}" for n in numbers], "ordered": numbers, "planned": 1}
    )
    lines = products.assign(order_id=[f"SO{n}" for n in numbers], line="1", margin=2.0)
    return with_tables(
        run,
        plan_products=products.assign(from_stock=0, throughput=2.0),
        plan_orders=lines.reindex(columns=run.result.plan_orders.columns),
    )

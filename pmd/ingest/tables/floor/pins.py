"""pins.csv: the machines and times that a planner has decided on."""

from collections.abc import Collection

import pandas as pd

from pmd.ingest.messages import quoted
from pmd.ingest.sheets.rows import Rows
from pmd.ingest.tables.floor.work_orders import leave_out_stale, with_origin
from pmd.ingest.tables.machines import Machines
from pmd.ingest.tables.steps import Routes


def pin_table(
    rows: Rows,
    work_orders: pd.DataFrame,
    listed_too: Collection[str],
    routes: Routes,
    machines: Machines,
) -> pd.DataFrame:
    """A pin on a work order of the latest plan is checked once that plan is known."""
    items = dict(zip(work_orders["work_order"], work_orders["item"], strict=True))
    names = rows.values["work_order"]
    for is_idle, reason in (
        (names.isin(listed_too) & ~names.isin(items), "the work order is not open"),
        (rows.is_blank("machine") & rows.is_blank("starts_at"), "it names no machine and no time"),
    ):
        for row in is_idle.index[is_idle].intersection(rows.values.index):
            leave_out_stale(rows, row, None, reason, "pin left out")
        rows.leave_out(is_idle, reason)
    stale = []
    for row, name, written, machine in rows.records("work_order", "step", "machine"):
        if name not in items or written is None:
            continue
        if not (steps := routes.spellings(written, items[name])):
            leave_out_stale(rows, row, "step", routes.no_step(written, items[name]), "pin left out")
            stale.append(row)
            continue
        rows.values.at[row, "step"] = step = steps[0]
        able = routes.machines(items[name], step)
        if machine is None or machine in able:
            continue
        if set(able) <= set(machines.members(machine)):
            rows.values.at[row, "machine"] = None  # Any of them will do.
        else:
            message = f"{quoted(machine)} {routes.no_machine(items[name], step)}"
            rows.fault(row, "machine", message, "not in the routings")
    decides = rows.column("machine").notna() | rows.column("starts_at").notna()
    return with_origin(rows)[decides & ~decides.index.isin(stale)]

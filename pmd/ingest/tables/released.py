"""Released lots: work that the floor already has."""

import pandas as pd

from pmd.ingest.messages import quoted
from pmd.ingest.sheets.rows import Rows
from pmd.ingest.tables.machines import Machines
from pmd.ingest.tables.steps import Routes

OPTION = ["item", "step", "machine"]


def check_done(released: Rows) -> None:
    for row, lots, done in released.records("lots", "done"):
        if lots is not None and (done or 0) > lots:
            message = f"{quoted(done)} is more than the row's {lots} lots, which include those done"
            released.fault(row, "done", message, "more done than released")


def match_routings(released: Rows, routes: Routes, machines: Machines) -> None:
    """Check each row against the routings, and spell its step as they do."""
    for row, item, written, machine in released.values[OPTION].dropna().itertuples(name=None):
        steps = routes.spellings(written, item)
        if not steps:
            column, message = (
                "step" if routes.steps(item) else "item",
                routes.no_step(written, item),
            )
        elif not set(machines.copies(machine)) <= set(routes.machines(item, steps[0])):
            column, message = "machine", f"{quoted(machine)} {routes.no_machine(item, steps[0])}"
        else:
            released.values.at[row, "step"] = steps[0]
            continue
        released.fault(row, column, message, "not in the routings")


def released_lots(released: Rows, machines: Machines) -> pd.DataFrame:
    """Like machines share a row's lots evenly."""
    records = []
    for _, item, step, name, *counts in released.records(*OPTION, "lots", "done"):
        copies = machines.copies(name)
        for at, machine in enumerate(copies):
            shares = [((count or 0) + len(copies) - 1 - at) // len(copies) for count in counts]
            records += [(item, step, machine, *shares)] * bool(shares[0] or not at)
    return pd.DataFrame(records, columns=[*OPTION, "lots", "done"], dtype=object)

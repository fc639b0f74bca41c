"""Released lots: work that the floor already has."""

from collections import defaultdict

import pandas as pd

from pmd.ingest.messages import listed, quoted
from pmd.ingest.sheets.rows import Rows, serial_key

OPTION = ["item", "step", "machine"]


def check_done(released: Rows) -> None:
    for row, lots, done in released.records("lots", "done"):
        if lots is not None and (done or 0) > lots:
            message = f"{quoted(done)} is more than the row's {lots} lots, which include those done"
            released.fault(row, "done", message, "more done than released")


def match_routings(released: Rows, options: pd.DataFrame) -> None:
    """Check each row against the routings, and spell its step as they do."""
    steps: dict[str, dict[str, str]] = defaultdict(dict)
    machines: dict[tuple[str, str], list[str]] = defaultdict(list)
    for item, step, machine in options[OPTION].itertuples(index=False, name=None):
        steps[item][serial_key(step)] = step
        machines[item, step].append(machine)
    for row, item, written, machine in released.values[OPTION].dropna().itertuples(name=None):
        step = steps[item].get(serial_key(written))
        if not steps[item]:
            column, message = "item", f"{quoted(item)} has no routing, so it has no step to run"
        elif step is None:
            column = "step"
            message = (
                f"{quoted(written)} is no step of {quoted(item)}: it has "
                f"{listed(steps[item].values())}"
            )
        elif machine not in machines[item, step]:
            column = "machine"
            message = (
                f"{quoted(machine)} is not a machine for step {step} of {quoted(item)}; "
                f"name one of {listed(machines[item, step])}"
            )
        else:
            released.values.at[row, "step"] = step
            continue
        released.fault(row, column, message, "not in the routings")

"""downtime.csv: when machines and resources stand still."""

from collections.abc import Collection
from datetime import timedelta

import pandas as pd

from pmd.ingest.messages import counted
from pmd.ingest.sheets.rows import Rows, by_row
from pmd.ingest.tables.timetable.names import MachineNames
from pmd.ingest.tables.timetable.shifts import check_periods
from pmd.ingest.values.clock import has_time


def downtime_table(rows: Rows, machines: MachineNames, resources: Collection[str]) -> pd.DataFrame:
    machines.check(rows, resources)
    _include_last_days(rows)
    check_periods(rows)
    records = [
        (owner, *period)
        for _, name, *period in rows.records("machine", "from", "to", "reason")
        for owner in ([name] if name in resources else machines.meant(name))
    ]
    return pd.DataFrame(records, columns=["name", "starts_at", "ends_at", "reason"], dtype=object)


def _include_last_days(rows: Rows) -> None:
    """People count the last day of a holiday in."""
    ends = rows.values["to"].dropna()
    whole_days = [row for row, cell in by_row(rows.cells["to"][ends.index]) if not has_time(cell)]
    for row in whole_days:
        rows.values.at[row, "to"] = ends[row] + timedelta(1)
    if whole_days:
        message = (
            f"{counted(len(whole_days), 'row')} with no time of day, from this one on, taken to "
            "last until that day's end; write 24:00 after the date to confirm it, or another time"
        )
        rows.warn(whole_days[0], "to", message, "no time of day")

"""forecast.csv: what each product is expected to sell in each period."""

from collections import defaultdict
from datetime import date, timedelta
from fractions import Fraction
from functools import cache

import pandas as pd

from pmd.ingest.messages import quoted
from pmd.ingest.sheets.rows import Rows
from pmd.ingest.tables.capacity import Capacity
from pmd.ingest.tables.references import Catalogue
from pmd.ingest.tables.working_time import minutes_in_all
from pmd.ingest.values.exact import exact

_LONGEST_PERIOD = 3660


class WorkingDays:
    """Counts the days after the horizon on which any machine works, by the calendar."""

    def __init__(self, capacity: Capacity | None) -> None:
        self._capacity = capacity
        self._works_on = cache(self._look_up)

    def count(self, first: date, last: date, horizon: list[date]) -> int:
        days = (first + timedelta(n) for n in range((last - first).days + 1))
        # Without a calendar, the horizon's last week stands for the later ones.
        like = {day.weekday(): day for day in horizon[-7:]}
        return sum(
            self._works_on(day, like.get(day.weekday())) for day in days if day > horizon[-1]
        )

    def _look_up(self, day: date, like: date | None) -> bool:
        if self._capacity is None:
            return True
        for when in filter(None, (day, like)):
            shifts = [self._capacity.shifts(name, when) for name in self._capacity.names]
            if known := [own for own in shifts if own is not None]:
                return any(map(minutes_in_all, known))
        return True


def forecast_periods(
    rows: Rows,
    catalogue: Catalogue,
    taken_up: pd.DataFrame,
    horizon: list[date],
    working_days: WorkingDays,
) -> pd.DataFrame:
    """`taken_up` has product, due and quantity: what has used up a forecast already."""
    catalogue.check_known(rows, "product", "products")
    _check_periods(rows)
    if rows.faults:
        return pd.DataFrame()
    is_past = rows.values["to"].map(lambda last: last < horizon[0]).astype(bool)
    if len(is_past) and is_past.all():
        message = f"every period has ended before {horizon[0]}, so the plan has no forecast"
        rows.warn(None, None, message, "old forecast")
    rows.leave_out(is_past, "the period has ended")
    quantities = catalogue.converted(rows, rows.values["quantity"], "product", "products")
    taken = defaultdict(list)
    lines = taken_up[taken_up["due"].notna() & (taken_up["quantity"] > 0)]
    for product, due, units in lines[["product", "due", "quantity"]].to_numpy().tolist():
        taken[product].append((due, Fraction(str(units))))
    count, periods = cache(lambda first, last: working_days.count(first, last, horizon)), []
    for row, product, first, last, later in rows.records("product", "from", "to", "later_workdays"):
        used = sum(units for due, units in taken[product] if first <= due <= last)
        left = exact(max(Fraction(quantities[row] or 0) - used, Fraction(0)))
        periods.append((product, first, last, left, count(first, last) if later is None else later))
    columns = ["product", "first_day", "last_day", "quantity", "later_workdays"]
    return pd.DataFrame(periods, columns=columns, dtype=object)


def _check_periods(rows: Rows) -> None:
    ends: dict[str, tuple[date, int]] = {}
    complete = (x for x in rows.records("product", "from", "to") if None not in x)
    for row, product, first, last in sorted(complete, key=lambda record: record[2]):
        if not 0 <= (last - first).days < _LONGEST_PERIOD:
            message = f"the period from {first} to {last} ends before it starts, or ten years after"
            rows.fault(row, "to", message, "bad period")
            continue
        if product in ends and first <= ends[product][0]:
            message = (
                f"the period of {quoted(product)} from {first} overlaps that of row "
                f"{rows.sheet.file_row(ends[product][1])}, which ends on {ends[product][0]}; both "
                "dates are included, so let each day be in one period"
            )
            rows.fault(row, "from", message, "periods overlap")
        ends[product] = max(ends.get(product, (last, row)), (last, row))

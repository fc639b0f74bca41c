"""Released work counts as open work orders and receipts, until an export brings it back."""

from collections.abc import Collection, Iterator
from datetime import date, timedelta
from typing import TypeVar

import pandas as pd

from pmd.domain.errors import Issue
from pmd.domain.outbox import OUR_NAME, Release, ReleasedOrder, ReleasedPurchase
from pmd.ingest.messages import counted, listed
from pmd.ingest.sheets.rows import Rows
from pmd.ingest.values.exact import exact
from pmd.ingest.vocabulary.words import fold, value_lists

Row = TypeVar("Row", ReleasedOrder, ReleasedPurchase)


def awaited(releases: list[tuple[Release, dict[str, date]]], day: date) -> list[Release]:
    """What was released by this day, and had not come back before it."""
    return [
        release.model_copy(
            update={
                field: tuple(x for x in getattr(release, field) if back.get(x.name, date.max) > day)
                for field in ("work_orders", "purchases")
            }
        )
        for release, back in releases
        if release.plan_date <= day
    ]


def names_brought_back(work_orders: Rows | None, receipts: Rows | None) -> dict[str, str]:
    """By our name, the ERP's. Call it before closed rows are left out, as they count too.

    A draft does not: the plan leaves it out, so the released row still stands for it.
    """
    found: dict[str, str] = {}
    for rows, own, other in (
        (work_orders, "work_order", "reference"),
        (receipts, "reference", "origin"),
    ):
        for _, name, text, status in rows.records(own, other, "status") if rows else ():
            ours = OUR_NAME.findall(f"{name} {text}")
            if ours and fold(status or "") not in value_lists()["unconfirmed"]:
                found = dict.fromkeys(ours, name or "") | found
    return found


class Outstanding:
    """The released rows that no export has, and warnings of those that are overdue or void."""

    def __init__(
        self, releases: list[Release], back: Collection[str], day: date, grace_days: int
    ) -> None:
        self._releases, self._back, self._day, self._grace_days = releases, back, day, grace_days
        self.issues: list[Issue] = []

    def work_orders(self, made: Collection[str]) -> pd.DataFrame:
        rows = [
            (order.name, order.item, order.quantity, release.file, number)
            for release in self._releases
            for number, order in enumerate(self._open(release, release.work_orders, made), 1)
        ]
        columns = ["work_order", "item", "quantity", "file", "row"]
        return pd.DataFrame(rows, columns=columns, dtype=object)

    def receipts(self, known: Collection[str]) -> pd.DataFrame:
        tomorrow = self._day + timedelta(1)
        rows = [
            (
                x.item,
                x.needed_on if x.needed_on >= self._day else tomorrow,
                exact(x.quantity),
                x.name,
                x.supplier,
            )
            for release in self._releases
            for x in self._open(release, release.purchases, known)
        ]
        columns = ["item", "date", "quantity", "reference", "supplier"]
        return pd.DataFrame(rows, columns=columns, dtype=object)

    def _open(
        self, release: Release, rows: tuple[Row, ...], items: Collection[str]
    ) -> Iterator[Row]:
        away = [row for row in rows if row.name not in self._back]
        if void := [row.name for row in away if row.item not in items]:
            message = f"left out: {listed(void)}, for items that the plant no longer has or makes"
            self.issues.append(Issue("warning", release.file, message, kind="released work void"))
        age = (self._day - release.plan_date).days
        if away and age > self._grace_days:
            message = (
                f"no export has brought back {listed(row.name for row in away)}, released "
                f"{counted(age, 'day')} ago and still counted; import and confirm them, and export "
                f"their reference, or run `pmd release --undo {release.name}`"
            )
            self.issues.append(Issue("warning", release.file, message, kind="release not back"))
        return (row for row in away if row.item in items)

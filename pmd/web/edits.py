"""A planner's decisions, each as a change to ordinary input files."""

import re
import zlib
from dataclasses import dataclass, field
from datetime import date, time, timedelta
from decimal import Decimal
from pathlib import Path
from typing import Annotated, Any, Literal, TypeAlias

import pandas as pd
from pydantic import BaseModel, ConfigDict, Field, NaiveDatetime

from pmd.analysis.new_lines import margins_of, unknown_name
from pmd.analysis.whatif.floor import members_by_name, with_shifts
from pmd.domain.open_time import DAY_SECONDS, spans_by_name
from pmd.domain.plant import Plant
from pmd.ingest import load_plant
from pmd.ingest.messages import quoted
from pmd.ingest.sheets.rows import serial_key
from pmd.ingest.values.clock import clock_text
from pmd.settings import Settings
from pmd.settings.input import TableName
from pmd.web.folder import refusal, save
from pmd.web.table_file import CHANGE_IN_ERP, TableFile

Name: TypeAlias = Annotated[str, Field(min_length=1, max_length=500)]
Pieces: TypeAlias = Annotated[int, Field(gt=0, lt=10**12)]
Rank: TypeAlias = Annotated[int, Field(ge=-(10**9), le=10**9)]


@dataclass
class Files:
    """A stand-in for the plant folder, and all that has been changed in it."""

    folder: Path
    day: date
    settings: Settings
    changes: dict[str, bytes | None] = field(default_factory=dict)

    def plant(self) -> Plant:
        return load_plant(self.folder, self.day, self.settings)

    def table(self, table: TableName) -> TableFile:
        return TableFile.read(self.folder, self.day, table, self.settings)

    def amendment(self, table: TableName, day: date, subject: str) -> TableFile:
        """A later decision on the same order or machine takes this file's place."""
        words = re.sub(r"[^A-Za-z0-9]+", "-", subject)[:30]
        name = f"{table}/{day}_page_{words}_{zlib.crc32(subject.encode()):08x}.csv"
        return TableFile(name, table, self.settings)

    def write(self, table: TableFile) -> None:
        changes = table.changes()
        save(self.folder, changes)
        self.changes |= changes


class Form(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class Pin(Form):
    """With neither a machine nor a time, it takes the step's pin away."""

    kind: Literal["pin"]
    work_order: Name
    step: Name
    machine: Name | None = None
    starts_at: NaiveDatetime | None = None

    def write(self, files: Files) -> None:
        pins, own = files.table("pins"), (self.work_order, serial_key(self.step))
        rows: Any = pins.values.to_dict("index")
        pins.remove(n for n, x in rows.items() if (x["work_order"], serial_key(x["step"])) == own)
        if self.machine or self.starts_at:
            pins.append(self.model_dump(exclude={"kind"}))
        files.write(pins)


class Breakdown(Form):
    kind: Literal["breakdown"]
    machine: Name
    since: NaiveDatetime
    until: NaiveDatetime
    reason: Name | None = None

    def write(self, files: Files) -> None:
        downtime = files.table("downtime")
        period = {"from": self.since, "to": self.until}
        downtime.append({"machine": self.machine, **period, "reason": self.reason})
        files.write(downtime)


class Overtime(Form):
    kind: Literal["overtime"]
    machine: Name
    day: date
    start: time
    end: time

    def write(self, files: Files) -> None:
        plant = files.plant()
        members, midnight = members_by_name(plant), (self.day - plant.day).days * DAY_SECONDS
        if self.machine not in members:
            raise refusal(unknown_name("machine or resource", self.machine, members))
        if not 0 <= midnight < plant.days * DAY_SECONDS:
            raise refusal(f"{self.day} lies outside what is planned")
        start, end = (midnight + 3600 * x.hour + 60 * x.minute for x in (self.start, self.end))
        added = [(x, start, end + DAY_SECONDS * (end <= start)) for x in members[self.machine]]
        shifts = spans_by_name(with_shifts(plant, added).shifts, plant.day)
        for name in members[self.machine]:
            capacity = files.amendment("capacity", self.day, name)
            works_nights = any(x // DAY_SECONDS < (y - 1) // DAY_SECONDS for x, y in shifts[name])
            for opens, closes in shifts[name]:
                # The plan's first hours may be the rest of a shift of the day before.
                if midnight <= opens < midnight + DAY_SECONDS and (opens or not works_nights):
                    times = clock_text(opens % DAY_SECONDS), clock_text(closes)
                    capacity.append({"machine": name, "start": times[0], "end": times[1]})
            files.write(capacity)


class Priority(Form):
    kind: Literal["priority"]
    order_id: Name
    priority: Rank | None = None

    def write(self, files: Files) -> None:
        plant, orders = files.plant(), files.amendment("orders", files.day, self.order_id)
        lines, margins = plant.orders[plant.orders["order_id"] == self.order_id], margins_of(plant)
        if lines.empty:
            raise refusal(unknown_name("open order", self.order_id, set(plant.orders["order_id"])))
        rows: Any = lines.assign(due=lines["due"].dt.date).to_dict("records")
        for line in rows:
            line |= {"priority": self.priority, "open_quantity": line["quantity"], "status": "open"}
            if line["margin"] == margins[line["product"]]:
                line["margin"] = None
            if pd.notna(line.get("due_time")):
                line["due_time"] = clock_text(int(line["due_time"]))
            orders.append(line)
        files.write(orders)


class LateDelivery(Form):
    kind: Literal["delivery"]
    item: Name
    reference: Name | None = None
    expected: date
    arrives: date

    def write(self, files: Files) -> None:
        receipts = files.table("receipts")
        rows: Any = receipts.values.to_dict("index")
        tomorrow = files.day + timedelta(1)  # What is overdue or has no date is expected then.
        numbers = [
            number
            for number, row in rows.items()
            if (row["item"], row.get("reference")) == (self.item, self.reference)
            and self.expected
            == (
                row["date"]
                if isinstance(row["date"], date) and row["date"] >= files.day
                else tomorrow
            )
        ]
        if not numbers:
            raise refusal(f"the receipts have no {quoted(self.item)} on {self.expected}")
        for number in numbers:
            receipts.set(number, {"date": self.arrives})
        files.write(receipts)


class NewOrder(Form):
    kind: Literal["order"]
    order_id: Name
    product: Name
    quantity: Annotated[Decimal, Field(gt=0, lt=10**12)]
    due: date | None = None
    priority: Rank | None = None
    customer: Name | None = None
    margin: Decimal | None = None

    def write(self, files: Files) -> None:
        if (files.plant().orders["order_id"] == self.order_id).any():
            raise refusal(f"there is an order {quoted(self.order_id)} already; give another number")
        orders = files.amendment("orders", files.day, self.order_id)
        orders.append(self.model_dump(exclude={"kind"}, exclude_none=True))
        files.write(orders)


Edit: TypeAlias = Annotated[
    Pin | Breakdown | Overtime | Priority | LateDelivery | NewOrder, Field(discriminator="kind")
]


class Progress(Form):
    """With no pieces, it says that the step is running."""

    work_order: Name
    step: Name
    machine: Name | None = None
    quantity: Annotated[int, Field(gt=-(10**12), lt=10**12)] | None = None
    scrapped: Pieces | None = None

    def write(self, files: Files, reported: pd.DataFrame, at: NaiveDatetime | None) -> None:
        progress = files.table("progress")
        if progress.values.empty and len(reported):  # A new file would take their place.
            raise refusal(CHANGE_IN_ERP, reported["file"].iloc[0])
        progress.append(self.model_dump() | {"at": at})
        files.write(progress)

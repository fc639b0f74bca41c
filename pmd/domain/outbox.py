"""What was released to the ERP, as a plant folder's outbox records it."""

import re
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path

from pydantic import BaseModel, PositiveInt, TypeAdapter, ValidationError

from pmd.domain.errors import InputError, Issue

OUTBOX, RECORD, RETURNS = "outbox", "release.json", "returned.json"
OUR_NAME = re.compile(r"PMD-[0-9]{6}-(?:R[0-9]+-)?[0-9]+")
"""Of a work order or a purchase. An ERP may put other text around it."""


class ReleasedOrder(BaseModel, frozen=True):
    name: str
    item: str
    quantity: PositiveInt
    starts_at: datetime
    ready_at: datetime | None


class ReleasedPurchase(BaseModel, frozen=True):
    name: str
    item: str
    quantity: Decimal
    order_by: date
    needed_on: date
    supplier: str | None


class Release(BaseModel, frozen=True):
    name: str
    run_id: str
    plan_date: date
    format: str
    work_orders: tuple[ReleasedOrder, ...]
    purchases: tuple[ReleasedPurchase, ...]

    @property
    def file(self) -> str:
        return f"{OUTBOX}/{self.name}/{RECORD}"


Returns = TypeAdapter(dict[str, date])
"""By our name, the planning day on which an export first had it. Later ones may have dropped it."""


def releases_in(folder: Path) -> list[tuple[Release, dict[str, date]]]:
    """Each with its returns, oldest first. Leaving one out would release its work again."""
    found = []
    for path in sorted((folder / OUTBOX).glob(f"PMD-*/{RECORD}")):
        try:
            release = Release.model_validate_json(path.read_bytes())
            path = path.with_name(RETURNS)
            returns = Returns.validate_json(path.read_bytes()) if path.exists() else {}
        except (OSError, ValidationError):
            name = path.parent.name
            message = f"cannot be read; restore it, or run `pmd release --undo {name}`"
            file = path.relative_to(folder).as_posix()
            raise InputError([Issue("error", file, message, kind="unreadable file")]) from None
        if release.name == path.parent.name:  # Not a copy that someone has made of the folder.
            found.append((release, returns))
    return found

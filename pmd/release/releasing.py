"""Choosing what to release from the latest plan."""

import math
from collections.abc import Iterator
from contextlib import nullcontext
from datetime import datetime, time, timedelta
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from pmd.domain.errors import InputError, Issue
from pmd.domain.folder import default_database
from pmd.domain.outbox import Release, ReleasedOrder, ReleasedPurchase, releases_in
from pmd.domain.plant import Plant
from pmd.ingest import read_folder
from pmd.release.formats import FORMATS, Facts
from pmd.release.outbox import next_name, write_release
from pmd.settings import load_settings
from pmd.settings.horizon import MAX_DAYS
from pmd.store import open_reader, planning_lock, resolve_run
from pmd.store.engine import fetch_dicts
from pmd.store.inputs import read_inputs

_WORK_ORDERS = """
    SELECT work_order AS name, item, pieces AS quantity, starts_at, ready_at FROM work_orders
    WHERE run_id = ? AND status = 'proposed' AND starts_at < ? ORDER BY starts_at, work_order
"""
_PURCHASES = """
    SELECT item, quantity, order_by, needed_on FROM purchases
    WHERE run_id = ? AND order_by < ? ORDER BY order_by, item, needed_on
"""
_OPERATIONS = """
    SELECT work_order, step, machine, run_minutes + setup_minutes AS minutes FROM operations
    WHERE run_id = ? AND machine IS NOT NULL ORDER BY work_order, starts_at, rowid
"""
_SUBSTITUTIONS = """
    SELECT work_order, component, substitute FROM substitutions WHERE run_id = ? ORDER BY ALL
"""


class Released(NamedTuple):
    release: Release
    """With no work orders and no purchases if there was nothing to release."""
    files: list[Path]
    """For the ERP's import. There are none after a dry run."""
    warnings: list[str]


def release_plan(
    folder: Path,
    *,
    hours: float = 24,
    format: str = "csv",
    dry_run: bool = False,
    database: Path | None = None,
) -> Released:
    """Release what the latest plan starts or orders within so many hours of its own start."""
    if format not in FORMATS:
        raise _refusal(f"there is no format {format!r}; the formats are {', '.join(FORMATS)}")
    if not 0 < hours < math.inf:
        raise _refusal(f"hours must be a number above 0, not {hours:g}")
    if not folder.is_dir():
        raise _refusal(f"there is no plant folder {folder}")
    database, settings = database or default_database(folder), load_settings(folder)
    with nullcontext() if dry_run else planning_lock(database):
        with open_reader(database) as connection:
            run_id = resolve_run(connection, None)
            plant, _ = read_inputs(connection, run_id)
            start = plant.now or datetime.combine(plant.day, time())
            until = start + timedelta(hours=min(hours, 24 * MAX_DAYS))
            orders = fetch_dicts(connection, _WORK_ORDERS, run_id, until)
            purchases = fetch_dicts(connection, _PURCHASES, run_id, until)
            operations = fetch_dicts(connection, _OPERATIONS, run_id)
            substitutions = fetch_dicts(connection, _SUBSTITUTIONS, run_id)
        if not plant.timetable:
            raise _refusal("the latest plan has no work orders; run `pmd plan --timetable` first")
        earlier = [release for release, _ in releases_in(folder)]
        _check_is_current(earlier, run_id, plant, folder)
        named = {order.name for release in earlier for order in release.work_orders}
        bought = {(x.item, x.needed_on) for r in earlier if r.run_id == run_id for x in r.purchases}
        name, suppliers = next_name(folder, plant.day), _by_item(plant, "supplier")
        new = (row for row in purchases if (row["item"], row["needed_on"]) not in bought)
        release = Release(
            name=name,
            run_id=run_id,
            plan_date=plant.day,
            format=format,
            work_orders=tuple(ReleasedOrder(**row) for row in orders if row["name"] not in named),
            purchases=tuple(
                ReleasedPurchase(
                    item=row["item"],
                    quantity=_rounded_up(row["quantity"]),
                    order_by=row["order_by"],
                    needed_on=row["needed_on"],
                    name=f"{name}-{number:03}",
                    supplier=suppliers.get(row["item"], settings.release.supplier),
                )
                for number, row in enumerate(new, 1)
            ),
        )
        bills = read_folder(folder, plant.day, settings).bills if format == "erpnext" else {}
        facts = Facts(
            _by_item(plant, "unit"), bills, _in_erp_names(operations, plant), settings.release
        )
        files, warnings = FORMATS[format](release, facts)
        files = {name: rows for name, rows in files.items() if rows}
        paths = write_release(folder, release, files) if files and not dry_run else []
    names = {order.name for order in release.work_orders}
    warnings += [
        "{work_order} is planned with {substitute} in place of {component}; change its components "
        "in the ERP".format_map(row)
        for row in substitutions
        if row["work_order"] in names
    ]
    return Released(release, paths, [*warnings, *_formula_warning(release)])


def _refusal(message: str) -> InputError:
    return InputError([Issue("error", "", message)])


def _check_is_current(earlier: list[Release], run_id: str, plant: Plant, folder: Path) -> None:
    """A plan from before a later day's release would propose that work a second time."""
    if later := [x.name for x in earlier if x.run_id != run_id and x.plan_date > plant.day]:
        raise _refusal(f"the latest plan is older than {later[-1]}; run `pmd plan {folder}` first")


def _rounded_up(quantity: float) -> Decimal:
    """A third of a kilo has no exact decimal, and a little less would have to be bought again."""
    millionths = math.ceil(Decimal(f"{quantity:.15g}") * 10**6)
    return Decimal(millionths) / 10**6


def _by_item(plant: Plant, column: str) -> dict[str, str]:
    if column not in plant.items:
        return {}
    return dict(plant.items[["item", column]].dropna().to_numpy())


def _in_erp_names(operations: list[dict[str, object]], plant: Plant) -> pd.DataFrame:
    table = pd.DataFrame(operations, columns=["work_order", "step", "machine", "minutes"])
    if "like" in plant.machines:
        written = dict(plant.machines[["machine", "like"]].dropna().to_numpy())
        table["machine"] = table["machine"].replace(written)
    return table


def _formula_warning(release: Release) -> Iterator[str]:
    """The ERP needs each name exactly, so none is escaped."""
    names = [x.item for x in release.work_orders]
    names += [name for x in release.purchases for name in (x.item, x.supplier) if name]
    if name := next((name for name in names if name.startswith(tuple("=+-@"))), None):
        yield f"a spreadsheet would take {name!r} for a formula; import the files without one"

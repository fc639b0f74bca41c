"""A release as the rows that each ERP's own import takes."""

import re
from collections import defaultdict
from collections.abc import Callable, Mapping
from typing import NamedTuple, TypeAlias

import pandas as pd

from pmd.domain.outbox import Release, ReleasedPurchase
from pmd.ingest.erp.master_data.documents import BillName
from pmd.ingest.messages import listed
from pmd.settings.release import ReleaseSettings

Row: TypeAlias = dict[str, object]
Written: TypeAlias = tuple[dict[str, list[Row]], list[str]]
"""The rows by file, and warnings."""

_LEAST_MINUTES = 0.01  # ERPNext refuses an operation that takes no time.


class Facts(NamedTuple):
    units: Mapping[str, str]
    bills: Mapping[str, BillName]
    operations: pd.DataFrame
    """work_order, step, machine, minutes"""
    settings: ReleaseSettings


def _plain(release: Release, facts: Facts) -> Written:
    orders: list[Row] = [
        {
            "work_order": x.name,
            "item": x.item,
            "quantity": x.quantity,
            "unit": facts.units.get(x.item),
            "starts_at": x.starts_at,
            "ready_at": x.ready_at,
        }
        for x in release.work_orders
    ]
    purchases: list[Row] = [
        {
            "reference": x.name,
            "supplier": x.supplier,
            "item": x.item,
            "quantity": x.quantity,
            "unit": facts.units.get(x.item),
            "order_by": x.order_by,
            "needed_on": x.needed_on,
        }
        for x in release.purchases
    ]
    return {"work_orders.csv": orders, "purchases.csv": purchases}, []


def _erpnext(release: Release, facts: Facts) -> Written:
    """Headers are field names, as labels change. A document's own cells are in its first row."""
    settings, orders = facts.settings, list[Row]()
    company = settings.company or next((x.company for x in facts.bills.values() if x.company), None)
    steps = defaultdict(list)
    for name, step, machine, minutes in facts.operations.to_numpy():
        steps[name].append((step, machine, minutes))
    for order in release.work_orders:
        own = steps[order.name]
        head: Row = {
            "naming_series": "MFG-WO-.YYYY.-",
            "company": company,
            "production_item": order.item,
            "bom_no": facts.bills.get(order.item, BillName()).bill,
            "qty": order.quantity,
            "planned_start_date": order.starts_at,
            "use_multi_level_bom": 0,  # Sub-assemblies have orders of their own.
            "fg_warehouse": settings.warehouse,
            "description": order.name,
        }
        lines: list[Row] = [
            {
                "operations.operation": _operation(step, [x[0] for x in own]),
                "operations.workstation": machine,
                "operations.time_in_mins": max(round(minutes, 2), _LEAST_MINUTES),
                "operations.sequence_id": number,
            }
            for number, (step, machine, minutes) in enumerate(own, 1)
        ]
        orders += _document(head, lines)
    request: Row = {
        "naming_series": "MAT-MR-.YYYY.-",
        "material_request_type": "Purchase",
        "company": company,
        "transaction_date": release.plan_date,
        "title": release.name,
    }
    wanted: list[Row] = [
        {
            "items.item_code": x.item,
            "items.qty": x.quantity,
            "items.schedule_date": x.needed_on,
            "items.uom": facts.units.get(x.item),
            "items.stock_uom": facts.units.get(x.item),
            "items.conversion_factor": 1,
            "items.warehouse": settings.warehouse,
            "items.description": x.name,
        }
        for x in release.purchases
    ]
    warnings = []
    unbilled = {x.item for x in release.work_orders} - {i for i, x in facts.bills.items() if x.bill}
    if unbilled:
        warnings.append(f"bom_no is blank for {listed(sorted(unbilled))}; export the bills' ID")
    if not company and (orders or wanted):
        warnings.append("company is blank; set it under [release] in pmd.toml")
    requests = _document(request, wanted) if wanted else []
    return {"work_orders.csv": orders, "material_requests.csv": requests}, warnings


def _operation(step: str, steps: list[str]) -> str:
    """The reader tells an operation's second use from its first by a number in brackets."""
    name = re.sub(r" \([0-9]+\)$", "", step)
    return name if name in steps else step


def _odoo(release: Release, facts: Facts) -> Written:
    """With an external id, a second import of the file updates what the first made."""
    orders: list[Row] = [
        {
            "id": _external_id(x.name),
            "product_id": x.item,
            "product_qty": x.quantity,
            "date_start": x.starts_at,
            "origin": x.name,
        }
        for x in release.work_orders
    ]
    by_supplier: dict[str | None, list[ReleasedPurchase]] = defaultdict(list)
    for purchase in release.purchases:
        by_supplier[purchase.supplier].append(purchase)
    requests: list[Row] = []
    for supplier, own in by_supplier.items():
        head: Row = {
            "id": _external_id(own[0].name),
            "partner_id": supplier,
            "origin": ", ".join(x.name for x in own),
        }
        lines: list[Row] = [
            {
                "order_line/id": _external_id(f"{x.name}-line"),
                "order_line/product_id": x.item,
                "order_line/product_qty": x.quantity,
                "order_line/product_uom": facts.units.get(x.item),
                "order_line/date_planned": f"{x.needed_on} 00:00:00",
            }
            for x in own
        ]
        requests += _document(head, lines)
    warnings = []
    if None in by_supplier:
        warnings.append(
            f"partner_id is blank for {listed(dict.fromkeys(x.item for x in by_supplier[None]))}, "
            "and Odoo needs it; give the items a supplier, or set one under [release] in pmd.toml"
        )
    return {"manufacturing_orders.csv": orders, "purchase_orders.csv": requests}, warnings


def _external_id(name: str) -> str:
    return name.lower().replace("-", "_")


def _document(head: Row, lines: list[Row]) -> list[Row]:
    return [head | lines[0], *lines[1:]] if lines else [head]


FORMATS: dict[str, Callable[[Release, Facts], Written]] = {
    "csv": _plain,
    "erpnext": _erpnext,
    "odoo": _odoo,
}

"""pmd release"""

from typing import Annotated

import typer

from pmd.cli.console import print_issues, print_line, print_table
from pmd.cli.options import Database, Folder
from pmd.domain.errors import Issue

Hours = Annotated[
    float,
    typer.Option("--hours", metavar="N", help="How far from the plan's start. Default: 24."),
]
Format = Annotated[
    str, typer.Option("--format", metavar="NAME", help="csv, erpnext or odoo. Default: csv.")
]
DryRun = Annotated[bool, typer.Option("--dry-run", help="List it, and write nothing.")]
Undo = Annotated[str | None, typer.Option("--undo", metavar="RELEASE", help="Take a release back.")]


def release(
    folder: Folder,
    db: Database = None,
    hours: Hours = 24,
    format: Format = "csv",
    dry_run: DryRun = False,
    undo: Undo = None,
) -> None:
    """Write the next work orders and purchases to the outbox, for the ERP to import."""
    from pmd.release import release_plan, undo_release

    if undo is not None:
        if dry_run:
            raise typer.BadParameter("--undo has no dry run.")
        home = undo_release(folder, undo, db)
        print_line(f"Took back {undo}; its files are now in {home}.")
        print_line("Cancel in the ERP what it has imported already, and plan again.")
        return
    released, files, warnings = release_plan(
        folder, hours=hours, format=format, dry_run=dry_run, database=db
    )
    orders, purchases = released.work_orders, released.purchases
    if not orders and not purchases:
        print_line(f"Nothing is left to release within {hours:g} hours of the plan's start.")
        return
    print_line(f"{'Would release' if dry_run else 'Released'} {released.name}")
    if orders:
        print_table(
            ["Work order", "Item", "Pieces", "Starts"],
            [(x.name, x.item, f"{x.quantity:,}", f"{x.starts_at:%Y-%m-%d %H:%M}") for x in orders],
            title="Work orders",
            right=["Pieces"],
        )
    if purchases:
        print_table(
            ["Reference", "Supplier", "Item", "Quantity", "Needed"],
            [
                (x.name, x.supplier or "", x.item, f"{x.quantity:,f}", x.needed_on)
                for x in purchases
            ],
            title="Purchases",
            right=["Quantity"],
        )
    for path in files:
        print_line(f"Wrote {path}")
    print_issues(Issue("warning", "", warning, kind=warning) for warning in warnings)

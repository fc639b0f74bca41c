"""pmd check"""

from typing import TYPE_CHECKING, Annotated

import typer

from pmd.cli.console import print_issues, print_line, print_table
from pmd.cli.options import Day, Days, Folder, Now, SkipBadOrders, Timetable, overrides
from pmd.domain.errors import InputError

if TYPE_CHECKING:
    from pmd.domain.plant import Plant
    from pmd.ingest.validation import Review

Item = Annotated[
    str | None,
    typer.Option(
        "--item",
        metavar="ITEM",
        help="Show how this item was understood, and from which rows, in place of the files.",
    ),
]


def check(
    folder: Folder,
    day: Day = None,
    days: Days = None,
    timetable: Timetable = None,
    now: Now = None,
    skip_bad_orders: SkipBadOrders = False,
    item: Item = None,
) -> None:
    """Validate a run's files, and show how each was read. Nothing is planned or stored."""
    from pmd.ingest import read_folder
    from pmd.ingest.description import HEADERS, described
    from pmd.ingest.tables.makeable import cautions
    from pmd.ingest.validation import review
    from pmd.settings import load_settings

    chosen = overrides(days=days, timetable=timetable, now=now, skip_bad_orders=skip_bad_orders)
    settings = load_settings(folder, chosen)
    found = review(read_folder(folder, day, settings), settings)
    if item and found.plant:
        _print_item(found, found.plant, item)
    elif found.files:
        print_table(HEADERS, described(found.files), right=["Rows"])
        print_line()
    if found.plant is None:
        raise InputError(found.issues)
    print_issues([*found.issues, *cautions(found.plant)])
    how = " as a timetable" * found.plant.timetable
    print_line(f"{found.plant.day} is ready to plan{how}: {_sizes(found.plant)}.")


def _print_item(found: "Review", plant: "Plant", item: str) -> None:
    from pmd.ingest.item_account import HEADERS, ItemAccount

    account = ItemAccount(found, plant, item)
    print_table(HEADERS, list(account.lines()))
    for line in ("", *account.conversions(), ""):
        print_line(line)


def _sizes(plant: "Plant") -> str:
    from pmd.ingest.messages import counted

    lists = {"product": plant.products, "part": plant.parts}
    if plant.has_item_layout:
        lists = {"item": plant.items}
    tables = {"open order line": plant.orders, **lists, "machine": plant.capacity}
    sizes = [counted(len(table), noun) for noun, table in tables.items()]
    return ", ".join(sizes + [counted(plant.days, "day")] * (plant.days > 1))

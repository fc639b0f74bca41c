"""pmd diff"""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from pmd.cli.console import print_line, print_table
from pmd.cli.options import Database, database_of
from pmd.domain.errors import PmdError

if TYPE_CHECKING:
    from pmd.store import Diff

_ROWS_SHOWN = 25


def diff(
    arguments: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[FOLDER] [RUN RUN]",
            help="The plant folder, in place of --db, and two runs; the start of an identifier "
            "will do. Default: the last two plans of the newest day.",
        ),
    ] = None,
    db: Database = None,
    show_all: Annotated[
        bool, typer.Option("--all", help=f"Show more than {_ROWS_SHOWN} rows of each table.")
    ] = False,
) -> None:
    """Show the orders gained and lost, and the lots moved, between two plans."""
    from pmd.store import diff_runs, open_reader
    from pmd.store.reading.diff import last_two_plans

    runs = list(arguments or [])
    has_folder = bool(runs) and (Path(runs[0]).is_dir() if db else True) and len(runs) != 2
    folder = Path(runs.pop(0)) if has_folder else None
    if len(runs) not in (0, 2) or (runs and not db and Path(runs[0]).exists()):
        raise PmdError("Name two runs, or none for the last two plans of the newest day.")
    with open_reader(database_of(folder, db)) as connection:
        changes = diff_runs(connection, *(runs or last_two_plans(connection)))
    _print_headline(changes)
    _print_details(changes, None if show_all else _ROWS_SHOWN)


def _print_headline(changes: "Diff") -> None:
    before, after = changes.before, changes.after
    print_line(f"From        {_describe(before)}")
    print_line(f"To          {_describe(after)}")
    change = f"{changes.throughput_change:+,.2f}"
    if before["throughput"] > 0:
        change += f", {changes.throughput_change / before['throughput']:+.2%}"
    print_line(
        f"Throughput  {before['throughput']:,.2f} -> {after['throughput']:,.2f} ({change})", "bold"
    )
    print_line(
        f"Lots        {changes.lots_added:,} added, {changes.lots_removed:,} removed, "
        f"{changes.lots_moved:,} moved to another machine"
    )
    if changes.orders.empty and changes.lots.empty:
        print_line("The two plans are the same.")


def _describe(run: Mapping[str, Any]) -> str:
    origin = ": ".join(filter(None, (run["trigger"], run["cause"])))
    made = f"{run['created_at']:%Y-%m-%d %H:%M} UTC"
    return f"{run['run_id']} for {run['plan_date']}, made {made} ({origin})"


def _print_details(changes: "Diff", most: int | None) -> None:
    orders = changes.orders.fillna({"customer": ""})
    headers = ["Order", "Product", "Customer", "Ordered", "Planned", "Throughput"]
    for title, lines in (
        ("Orders gained", orders[orders["change"] > 0]),
        ("Orders lost", orders[orders["change"] < 0]),
        ("Orders with the same units planned", orders[orders["change"] == 0]),
    ):
        rows = [
            [
                line["order_id"],
                line["product"],
                line["customer"],
                _from_to(line["ordered_before"], line["ordered_after"]),
                _from_to(line["planned_before"], line["planned_after"]),
                f"{line['throughput_change']:+,.2f}",
            ]
            for line in lines.to_dict("records")
        ]
        _print_some(title, headers, rows, most)
    rows = [
        [
            lot["part"],
            lot["step"],
            lot["machine"],
            _from_to(lot["lots_before"], lot["lots_after"]),
            f"{lot['change']:+,}",
        ]
        for lot in changes.lots.to_dict("records")
    ]
    _print_some("Lots changed", ["Part", "Step", "Machine", "Lots", "Change"], rows, most)


def _from_to(before: int, after: int) -> str:
    return f"{after:,}" if before == after else f"{before:,} -> {after:,}"


def _print_some(title: str, headers: list[str], rows: list[list[Any]], most: int | None) -> None:
    if not rows:
        return
    shown = rows[:most]
    print_table(headers, shown, title=f"{title} ({len(rows):,})", right=headers[3:])
    if hidden := len(rows) - len(shown):
        print_line(f"... and {hidden:,} more; --all shows them.")

"""pmd diff"""

from collections.abc import Callable, Mapping
from datetime import date, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from pmd.cli.commands.report import PlannedDay
from pmd.cli.console import print_line, print_table
from pmd.cli.options import Database, database_of
from pmd.domain.errors import PmdError
from pmd.report import wording
from pmd.report.formats import AMOUNT, short_day

if TYPE_CHECKING:
    from pmd.store import Diff

_ROWS_SHOWN = 25
_NUMBERS = ("Ordered", "Planned", "Margin", "Lots", "Change")


def diff(
    arguments: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[FOLDER] [RUN RUN]",
            help="The plant folder, in place of --db, and two runs; the start of an identifier "
            "will do. Default: the latest plan, and the last one that differs from it.",
        ),
    ] = None,
    db: Database = None,
    day: PlannedDay = None,
    show_all: Annotated[
        bool, typer.Option("--all", help=f"Show more than {_ROWS_SHOWN} rows of each table.")
    ] = False,
) -> None:
    """Show the lines that are new, shipped, slipped or pulled in, and the work that moved."""
    from pmd.store import diff_runs, last_change, open_reader, resolve_run

    runs = list(arguments or [])
    has_folder = bool(runs) and (Path(runs[0]).is_dir() if db else True) and len(runs) != 2
    folder = Path(runs.pop(0)) if has_folder else None
    if len(runs) not in (0, 2) or (runs and (day or (not db and Path(runs[0]).exists()))):
        raise PmdError("Name two runs, or a day with --date, or neither for the latest change.")
    with open_reader(database_of(folder, db)) as connection:
        after = resolve_run(connection, runs[1] if runs else None, day=day)
        changes = diff_runs(connection, runs[0], after) if runs else last_change(connection, after)
    if changes is None:
        raise PmdError(
            f"There is only one plan, {after}, up to that day; name two runs to compare."
        )
    most = None if show_all else _ROWS_SHOWN
    _print_headline(changes)
    _print_lines(changes, most)
    if changes.operations is None:
        _print_lots(changes, most)
    else:
        _print_operations(changes.operations, most)


def _print_headline(changes: "Diff") -> None:
    before, after = changes.before, changes.after
    print_line(f"From        {_describe(before)}")
    print_line(f"To          {_describe(after)}")
    if changes.repeats:
        print_line(f"            {wording.repeats(changes.repeats)}")
    print_line(f"Lines       {wording.changed_lines(changes.lines_by_label)}", "bold")
    change = f"{changes.value_change:+,.2f}"
    if before["value"] > 0:
        change += f", {changes.value_change / before['value']:+.2%}"
    objective = wording.objective(after)
    print_line(f"{objective:<12}{before['value']:,.2f} -> {after['value']:,.2f} ({change})")
    if changes.shares_days:
        print_line(
            f"Lots        {changes.lots_added:,} added, {changes.lots_removed:,} removed, "
            f"{changes.lots_moved:,} moved to another machine{' or day' * (after['days'] > 1)}"
        )
    if changes.operations is not None:
        print_line(f"Operations  {len(changes.operations):,} moved to another machine or day")
    if not changes.lines and not changes.lots and before["plan_date"] == after["plan_date"]:
        print_line("The two plans are the same.")


def _describe(run: Mapping[str, Any]) -> str:
    origin = ": ".join(filter(None, (run["trigger"], run["cause"])))
    made = f"{run['created_at']:%Y-%m-%d %H:%M} UTC"
    return f"{run['run_id']} for {run['plan_date']}, made {made} ({origin})"


def _print_lines(changes: "Diff", most: int | None) -> None:
    has_dates = changes.after["days"] > 1 or changes.before["days"] > 1 or not changes.shares_days
    for label in changes.lines_by_label:
        rows = [
            {
                "Order": line["order_id"],
                "Product": line["product"],
                "Customer": line["customer"],
                "Due": line["due"] and short_day(line["due"]),
                "Ordered": _from_to(line, "ordered", AMOUNT.show),
                "Planned": _from_to(line, "planned", AMOUNT.show),
                "Complete": _from_to(line, "complete", _day) if has_dates else None,
                "Margin": label != "shipped"
                and line["margin_change"]
                and f"{line['margin_change']:+,.2f}",
                "Limited by": wording.limit(line["limited_by"], line["limit_name"]),
            }
            for line in changes.lines
            if line["label"] == label
        ]
        _print_some(label.capitalize(), rows, most)


def _from_to(line: Mapping[str, Any], name: str, show: Callable[[Any], str]) -> str:
    """A figure in each plan that has the line, and once if they agree."""
    sides = [side for side in ("before", "after") if line[f"ordered_{side}"]]
    return " -> ".join(dict.fromkeys(show(line[f"{name}_{side}"]) for side in sides))


def _day(day: date | None) -> str:
    return short_day(day) if day else "open"


def _print_lots(changes: "Diff", most: int | None) -> None:
    rows = [
        {
            "Day": short_day(lot["day"]) if changes.after["days"] > 1 else None,
            "Item": lot["item"],
            "Step": lot["step"],
            "Machine": lot["machine"],
            "Lots": f"{lot['lots_before']:,} -> {lot['lots_after']:,}",
            "Change": f"{lot['change']:+,}",
        }
        for lot in changes.lots
    ]
    _print_some("Lots changed", rows, most)


def _print_operations(moves: list[dict[str, Any]], most: int | None) -> None:
    def start(moment: datetime | None) -> str:
        return f"{short_day(moment)} {moment:%H:%M}" if moment else "open"

    rows = [
        {
            "Work order": move["work_order"],
            "Item": move["item"],
            "Step": move["step"],
            "Machine": " -> ".join(
                dict.fromkeys(move[f"machine_{side}"] or "outside" for side in ("before", "after"))
            ),
            "Starts": f"{start(move['starts_before'])} -> {start(move['starts_after'])}",
            "Why": move["why"],
        }
        for move in moves
    ]
    _print_some("Operations moved", rows, most)


def _print_some(title: str, rows: list[dict[str, Any]], most: int | None) -> None:
    if not rows:
        return
    headers, cells = wording.without_blank_columns(rows[:most])
    print_table(headers, cells, title=f"{title} ({len(rows):,})", right=_NUMBERS)
    if hidden := len(rows) - len(cells):
        print_line(f"... and {hidden:,} more; --all shows them.")

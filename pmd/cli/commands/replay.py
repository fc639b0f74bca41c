"""pmd replay"""

import json
from datetime import date
from typing import TYPE_CHECKING, Annotated

import typer

from pmd.cli import batch, options
from pmd.cli.console import print_issues, print_table
from pmd.domain.errors import InputError, Issue, PmdError

if TYPE_CHECKING:
    from pmd.analysis.jobs.job import Runner
    from pmd.analysis.replay import BadDay
    from pmd.planning.pipeline import Outcome, PlanRequest

First = Annotated[
    date, typer.Option("--from", parser=options.parse_day, metavar="DAY", help="The first day.")
]
Last = Annotated[
    date, typer.Option("--to", parser=options.parse_day, metavar="DAY", help="The last day.")
]
SkipMissing = Annotated[
    bool, typer.Option("--skip-missing", help="Pass over days with no orders file, as weekends.")
]

_HEADERS = ("Day", "Throughput", "Gap", "Full lines", "Warnings", "Run")


def replay(
    folder: options.Folder,
    first: First,
    last: Last,
    skip_missing: SkipMissing = False,
    db: options.Database = None,
    solver: options.Solver = None,
    time_limit: options.TimeLimit = None,
    seed: options.Seed = None,
    iterations: options.Iterations = None,
    threads: options.Threads = None,
    policy: options.Policy = None,
    give_up: options.GiveUp = None,
    skip_bad_orders: options.SkipBadOrders = False,
    fresh: options.Fresh = False,
    dask: batch.Dask = None,
    direct: options.Direct = False,
    as_json: options.Json = False,
) -> None:
    """Plan a range of days from their files.

    A bad day does not stop the others. Each plan becomes its day's final plan, so try new
    settings with another --db.
    """
    from pmd.analysis.replay import days_to_replay
    from pmd.planning.pipeline import PlanRequest

    overrides = options.overrides(
        solver=solver,
        time_limit=time_limit,
        seed=seed,
        iterations=iterations,
        threads=threads,
        policy=policy,
        give_up=give_up,
        skip_bad_orders=skip_bad_orders,
    )
    request = PlanRequest(folder, None, db, overrides, fresh, "replay")
    days = days_to_replay(request, first, last, skip_missing=skip_missing)

    def work(runner: "Runner") -> None:
        _replay(request, days, runner, as_json=as_json)

    batch.run_batch("replay", folder, work, dask=dask, direct=direct)


def _replay(request: "PlanRequest", days: list[date], runner: "Runner", *, as_json: bool) -> None:
    """Raises at the end if a day had no plan, which also fails the flow."""
    from pmd.analysis.replay import BadDay, replay_days

    rows: list[tuple[str, ...]] = []
    receipts, bad_days = [], []
    try:
        for replayed in replay_days(request, days, runner):
            if isinstance(replayed, BadDay):
                bad_days.append(replayed)
                rows.append((str(replayed.day), "no plan"))
            else:
                receipts.append(replayed.receipt)
                rows.append(_row(replayed))
    finally:  # What was stored before a stop is worth knowing too.
        if as_json:
            print(json.dumps([receipt.row for receipt in receipts]))
        else:
            print_table(_HEADERS, rows, right=_HEADERS[1:5])
        batch.note_unpublished(receipts, request.database_path)
    if bad_days:
        _report(bad_days, len(days))


def _row(outcome: "Outcome") -> tuple[str, ...]:
    from pmd.report.summary import summarize

    result = outcome.run.result
    figures = summarize(result).figures
    return (
        str(result.plan_date),
        f"{result.throughput:,.2f}",
        f"{result.gap:.2%}",
        f"{figures['full_lines']:,} of {figures['order_lines']:,}",
        f"{figures['warnings']:,}",
        outcome.receipt.run_id,
    )


def _report(bad_days: "list[BadDay]", count: int) -> None:
    # A fault in the master data is the same on every day.
    print_issues(
        dict.fromkeys(
            issue
            for bad in bad_days
            for issue in bad.issues or [Issue("error", str(bad.day), bad.message)]
        )
    )
    listed = ", ".join(str(bad.day) for bad in bad_days)
    message = f"{len(bad_days):,} of {count:,} days got no plan: {listed}"
    if all(bad.is_refused for bad in bad_days):
        raise InputError([Issue("error", "", message)])
    raise PmdError(message)

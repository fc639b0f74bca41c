"""pmd replay"""

import json
from datetime import date
from typing import TYPE_CHECKING, Annotated

import typer

from pmd.cli import batch, options
from pmd.cli.console import print_issues, print_table
from pmd.cli.floor_replay import replay_floor
from pmd.domain.errors import InputError, Issue, PmdError

if TYPE_CHECKING:
    from pmd.analysis.jobs.job import Runner
    from pmd.analysis.replay import BadDay
    from pmd.planning.pipeline import Outcome, PlanRequest

First = Annotated[
    date | None,
    typer.Option("--from", parser=options.parse_day, metavar="DAY", help="The first day."),
]
Last = Annotated[
    date | None, typer.Option("--to", parser=options.parse_day, metavar="DAY", help="The last day.")
]
SkipMissing = Annotated[
    bool, typer.Option("--skip-missing", help="Pass over days with no orders file, as weekends.")
]
Floor = Annotated[
    bool, typer.Option("--floor", help="Live through the horizon on a simulated floor instead.")
]
Noise = Annotated[
    float | None,
    typer.Option("--noise", metavar="PERCENT", help="With --floor: how far run times stray."),
]


def replay(
    folder: options.Folder,
    first: First = None,
    last: Last = None,
    skip_missing: SkipMissing = False,
    floor: Floor = False,
    noise: Noise = None,
    days: options.Days = None,
    timetable: options.Timetable = None,
    now: options.Now = None,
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
    settings with another --db. With --floor nothing is stored, and --from and --to are optional.
    """
    from pmd.analysis.replay import days_to_replay
    from pmd.planning.pipeline import PlanRequest

    overrides = options.overrides(
        days=days,
        timetable=True if floor else timetable,
        now=now,
        solver=solver,
        time_limit=time_limit,
        seed=seed,
        iterations=iterations,
        threads=threads,
        policy=policy,
        give_up=give_up,
        skip_bad_orders=skip_bad_orders,
    )
    if floor:
        risk = {} if noise is None else {"risk": {"run_time_percent": noise}}
        request = PlanRequest(folder, first, db, {**overrides, **risk})
        count = max(1, (last - first).days + 1) if first and last else None
        replay_floor(request, count, as_json=as_json)
        return
    if first is None or last is None or noise is not None:
        raise InputError(
            [Issue("error", "", "give --from and --to, or else --floor and its --noise")]
        )
    request = PlanRequest(folder, None, db, overrides, fresh, "replay")
    dates = days_to_replay(request, first, last, skip_missing=skip_missing)

    def work(runner: "Runner") -> None:
        _replay(request, dates, runner, as_json=as_json)

    batch.run_batch("replay", folder, work, dask=dask, direct=direct)


def _replay(request: "PlanRequest", days: list[date], runner: "Runner", *, as_json: bool) -> None:
    """Raises at the end if a day had no plan, which also fails the flow."""
    from pmd.analysis.replay import BadDay, replay_days

    rows: list[tuple[str, ...]] = []
    receipts, bad_days, value, good = [], [], "Throughput", "Full lines"
    try:
        for replayed in replay_days(request, days, runner):
            if isinstance(replayed, BadDay):
                bad_days.append(replayed)
                rows.append((str(replayed.day), "no plan"))
            else:
                result = replayed.run.result
                receipts.append(replayed.receipt)
                rows.append(_row(replayed))
                if result.days > 1:
                    value, good = "Value", "On time"
                elif result.value != result.throughput:
                    value = "Value"
    finally:  # What was stored before a stop is worth knowing too.
        if as_json:
            print(json.dumps([receipt.row for receipt in receipts]))
        else:
            headers = ("Day", value, "Gap", good, "Warnings", "Run")
            print_table(headers, rows, right=headers[1:5])
        batch.note_unpublished(receipts, request.database_path)
    if bad_days:
        _report(bad_days, len(days))


def _row(outcome: "Outcome") -> tuple[str, ...]:
    result = outcome.run.result
    lines = result.promises
    is_good = lines["status"] == "on time" if result.days > 1 else lines["complete_on"].notna()
    return (
        str(result.plan_date),
        f"{result.value:,.2f}",
        f"{result.gap:.2%}",
        f"{is_good.sum():,} of {len(lines):,}",
        f"{(result.input_issues['severity'] != 'info').sum():,}",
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

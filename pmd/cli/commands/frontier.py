"""pmd frontier"""

import json
from functools import partial
from typing import TYPE_CHECKING, Annotated

import typer

from pmd.cli import batch, options
from pmd.cli.answers import measure, period
from pmd.cli.console import print_issues, print_line, print_table

if TYPE_CHECKING:
    from pmd.analysis.frontier.storing import StoredFrontier
    from pmd.analysis.jobs.loaded_plant import LoadedPlant

Effort = Annotated[
    int,
    typer.Option(
        "--effort",
        min=2,
        max=1000,
        metavar="N",
        help="All the solves together take at most N times the limit of one.",
    ),
]


def frontier(
    folder: options.Folder,
    effort: Effort = 8,
    day: options.Day = None,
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
    """Show what it costs to fill more order lines completely.

    The runs are stored, but never become the latest plan.
    """
    from pmd.analysis.frontier.storing import store_frontier
    from pmd.analysis.jobs.loaded_plant import load_request
    from pmd.planning.pipeline import PlanRequest
    from pmd.planning.satisfaction.completion import refuse_paper_solver

    overrides = options.overrides(
        days=days,
        timetable=timetable,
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
    loaded = load_request(PlanRequest(folder, day, db, overrides, fresh, "frontier"))
    refuse_paper_solver(loaded.settings)
    work = partial(store_frontier, loaded, effort)
    stored = batch.run_batch("frontier", folder, work, dask=dask, direct=direct)
    if as_json:
        _print_json(stored)
    else:
        _print_points(stored, loaded)
    print_issues(loaded.translation.plant.issues)
    batch.note_unpublished(stored.receipts, loaded.request.database_path)


def _print_json(stored: "StoredFrontier") -> None:
    pairs = zip(stored.frontier.points, stored.receipts, strict=True)
    rows = [
        receipt.row | {"point": number, "full_lines": point.full_lines, "proven": point.proven}
        for number, (point, receipt) in enumerate(pairs, 1)
    ]
    print(json.dumps(rows))


def _print_points(stored: "StoredFrontier", loaded: "LoadedPlant") -> None:
    from pmd.planning.merit import protected_tiers

    plant, points = loaded.translation.plant, stored.frontier.points
    rows = [
        (
            number,
            f"{point.value:,.2f}",
            f"{stored.frontier.percent_given_up(point):.2f}%",
            f"{point.full_lines:,} of {len(plant.orders):,}",
            "yes" if point.proven else "no",
            receipt.run_id,
        )
        for number, (point, receipt) in enumerate(zip(points, stored.receipts, strict=True), 1)
    ]
    value = measure(not loaded.problem.value_is_throughput)
    headers = ("Point", value, "Given up", "Full lines", "Proven", "Run")
    counted = (
        "lines complete on time" if not loaded.problem.value_is_throughput else "full order lines"
    )
    print_line(f"{value} against {counted} for {period(plant.day, plant.days)}", "bold")
    print_table(headers, rows, right=headers[:4])
    print_line()
    if not loaded.problem.value_is_throughput:
        print_line("A full line is complete by its due day, or on the first day if it is overdue.")
    if stored.frontier.is_complete:
        print_line("Proven complete: every other plan is matched or beaten by one of these.")
    else:
        print_line("These are the best plans found; there may be others, or better ones.")
    if protected_tiers(loaded.problem):
        last = (
            "lowest priority that is due" if not loaded.problem.value_is_throughput else "last tier"
        )
        print_line(f"Only the {last} trades. With --policy throughput, every line does.")
    if percent := loaded.settings.satisfaction.give_up_percent:
        print_line(f"Giving up at most {percent:g}% leads to point {stored.daily + 1}.")
    elif len(points) > 1:
        print_line("To plan at a point, pass what it gives up to: pmd plan --give-up PERCENT")
    run_id, database = stored.receipts[stored.daily].run_id, loaded.request.database_path
    print_line(f"For the chart: pmd report --db {database} --run {run_id} --out frontier.html")

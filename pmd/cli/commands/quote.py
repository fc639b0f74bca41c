"""pmd quote"""

from datetime import date
from typing import Annotated

import typer

from pmd.cli import options
from pmd.cli.console import print_issues, print_note
from pmd.domain.errors import InputError, Issue

Order = Annotated[
    list[str], typer.Option("--order", metavar="PRODUCT=UNITS", help="The new order line.")
]
Due = Annotated[
    date | None,
    typer.Option(
        "--due",
        parser=options.parse_day,
        metavar="DAY",
        help="When it is wanted. Default: as soon as can be.",
    ),
]
Priority = Annotated[
    int | None,
    typer.Option(
        "--priority",
        min=-(10**9),
        max=10**9,
        metavar="N",
        help="For a sooner day, no line of a higher priority slips. Default: blank, the lowest.",
    ),
]
TimeLimit = Annotated[
    float | None,
    typer.Option(
        "--time-limit",
        parser=options.parse_seconds,
        metavar="SECONDS",
        help="Wall time for all the solves. Default: a few seconds, by the size of the plant.",
    ),
]
Direct = Annotated[bool, typer.Option("--direct", help="No effect: a quote needs no Prefect.")]


def quote(
    folder: options.Folder,
    order: Order,
    due: Due = None,
    priority: Priority = None,
    day: options.Day = None,
    days: options.Days = None,
    timetable: options.Timetable = None,
    now: options.Now = None,
    db: options.Database = None,
    solver: options.Solver = None,
    time_limit: TimeLimit = None,
    seed: options.Seed = None,
    iterations: options.Iterations = None,
    threads: options.Threads = None,
    policy: options.Policy = None,
    skip_bad_orders: options.SkipBadOrders = False,
    direct: Direct = False,
    as_json: options.Json = False,
) -> None:
    """Say when a new order could ship, and what a sooner day would cost.

    Every line of the latest plan keeps its dates, and nothing is stored. The horizon is that
    plan's, unless --days says otherwise.
    """
    from pmd.analysis.new_lines import NewLine
    from pmd.analysis.quote.from_folder import quote_from_folder
    from pmd.analysis.whatif.scenarios import parse_order
    from pmd.cli.answers.quote import print_quote, print_quote_as_json
    from pmd.planning.pipeline import PlanRequest

    if len(order) > 1:
        message = "a quote is for one line; `pmd whatif --order` tries several together"
        raise InputError([Issue("error", "", message)])
    line = NewLine(*parse_order(order[0]), due, priority)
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
        skip_bad_orders=skip_bad_orders,
    )
    found = quote_from_folder(PlanRequest(folder, day, db, overrides), line, print_note)
    (print_quote_as_json if as_json else print_quote)(found)
    print_issues(issue for issue in found.plant.issues if issue.severity != "info")

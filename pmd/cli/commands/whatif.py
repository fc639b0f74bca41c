"""pmd whatif"""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from pmd.cli import batch, options
from pmd.cli.console import print_issues
from pmd.domain.errors import InputError, Issue

Capacity = Annotated[
    list[str] | None,
    typer.Option(
        "--capacity",
        metavar="MACHINE=+MINUTES",
        help="Add minutes to a machine, or to each in a group. -MINUTES takes them away, and "
        "MINUTES with no sign sets them. Add @DAY, @DAY..DAY, @Sat or @Mon-Fri for those days "
        "alone. May be repeated.",
    ),
]
Material = Annotated[
    list[str] | None,
    typer.Option(
        "--material",
        metavar="NAME=+AMOUNT",
        help="The same, for the stock of what is bought; with @DAY, for that day's receipts.",
    ),
]
Shift = Annotated[
    list[str] | None,
    typer.Option(
        "--shift",
        metavar="MACHINE=START-END",
        help="In a timetable, add a shift to a machine, group or resource, on its working days or "
        "on those after @.",
    ),
]
Down = Annotated[
    list[str] | None,
    typer.Option(
        "--down",
        metavar="MACHINE=START-END",
        help="In a timetable, take one down, on the first day or on those after @.",
    ),
]
Add = Annotated[
    list[str] | None,
    typer.Option(
        "--add",
        metavar="NAME=COUNT",
        help="In a timetable, add machines like this one, or tools or people to a resource.",
    ),
]
Order = Annotated[
    list[str] | None,
    typer.Option("--order", metavar="PRODUCT=UNITS", help="Add an order line. May be repeated."),
]
OrderPriority = Annotated[
    str | None,
    typer.Option(
        "--order-priority",
        metavar="N|first",
        help="The new order's priority, or first to serve it before all others. Default: blank.",
    ),
]
OrderDue = Annotated[
    str | None,
    typer.Option("--due", "--order-due", metavar="DAY", help="The new order's due date."),
]
OrderMargin = Annotated[
    str | None,
    typer.Option(
        "--margin",
        "--order-margin",
        metavar="AMOUNT",
        help="The new order's margin per unit. Default: the product's.",
    ),
]
Scenarios = Annotated[
    Path | None,
    typer.Option("--scenarios", metavar="FILE", help="A TOML file of named scenarios."),
]


def whatif(
    folder: options.Folder,
    capacity: Capacity = None,
    material: Material = None,
    shift: Shift = None,
    down: Down = None,
    add: Add = None,
    order: Order = None,
    order_priority: OrderPriority = None,
    order_due: OrderDue = None,
    order_margin: OrderMargin = None,
    scenarios: Scenarios = None,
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
    skip_bad_orders: options.SkipBadOrders = False,
    fresh: options.Fresh = False,
    dask: batch.Dask = None,
    direct: options.Direct = False,
    as_json: options.Json = False,
) -> None:
    """Show what more capacity, material or orders would gain or cost.

    The runs are stored, but never become the latest plan.
    """
    from pmd.analysis.jobs.loaded_plant import load_request
    from pmd.analysis.whatif.answers import answer_scenarios, variants_of
    from pmd.analysis.whatif.scenarios import read_scenarios, scenario_from_options
    from pmd.cli.answers.whatif import print_answers, print_answers_as_json
    from pmd.planning.pipeline import PlanRequest

    asked = read_scenarios(scenarios) if scenarios else []
    given = {
        "capacity": capacity,
        "material": material,
        "shift": shift,
        "down": down,
        "add": add,
        "order": order,
        "order_priority": order_priority,
        "order_due": order_due,
        "order_margin": order_margin,
    }
    if any(given.values()):
        asked.append(scenario_from_options(**given))
    if not asked:
        message = "name a change with --capacity, --material or --order, or a file with --scenarios"
        raise InputError([Issue("error", "", message)])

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
    loaded = load_request(PlanRequest(folder, day, db, overrides, fresh, "whatif"))
    work = partial(answer_scenarios, loaded, variants_of(loaded, asked))
    found = batch.run_batch("whatif", folder, work, dask=dask, direct=direct)
    if as_json:
        print_answers_as_json(found, as_list=len(asked) > 1)
    else:
        print_answers(found, loaded)
    print_issues(loaded.translation.plant.issues)
    batch.note_unpublished([x.receipt for x in found.answers], loaded.request.database_path)
    if found.refusals:
        raise InputError(found.refusals)

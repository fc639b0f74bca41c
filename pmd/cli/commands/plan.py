"""pmd plan"""

from typing import TYPE_CHECKING

from pmd.cli import options
from pmd.cli.batch import Dask, Seeds, plan_with_seeds
from pmd.cli.console import print_note

if TYPE_CHECKING:
    from pmd.planning.pipeline import Outcome, PlanRequest


def plan(
    folder: options.Folder,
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
    seeds: Seeds = 1,
    dask: Dask = None,
    direct: options.Direct = False,
    as_json: options.Json = False,
) -> None:
    """Plan the coming days, verify the plan and store it."""
    from pmd.cli.outcome import print_outcome
    from pmd.planning.pipeline import PlanRequest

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
    request = PlanRequest(folder, day, db, overrides, fresh)
    if seeds > 1 or dask:
        outcome = plan_with_seeds(request, seeds, dask=dask, direct=direct)
    else:
        outcome = _run(request, direct=direct)
    print_outcome(outcome, request.database_path, as_json=as_json)


def _run(request: "PlanRequest", *, direct: bool) -> "Outcome":
    from pmd.cli.progress import solve_progress
    from pmd.planning.pipeline import run_direct

    with solve_progress(request) as progress:
        if direct:
            return run_direct(request, progress, print_note)
        from pmd.flows import run_plan

        return run_plan(request, progress, print_note)

"""Each day: plan, carry the work lists out with seeded noise, and report what happened."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date

import numpy as np
import pandas as pd

from pmd.analysis.floor.next_morning import next_morning
from pmd.domain.plant import Plant
from pmd.domain.result import Result
from pmd.explain.timetable.schedule import Schedule
from pmd.model import Counts, Plan
from pmd.model.arrays import totals
from pmd.model.by_days import plan_of
from pmd.model.clock import DAY, NEVER
from pmd.model.solution import unpriced
from pmd.model.stock import stock_flows
from pmd.model.timetable import rows
from pmd.model.value import lateness_at
from pmd.planning.solving import result_of, solution_of, translation_of
from pmd.settings import Settings
from pmd.solvers.timetable.first_timetable import by_due_date
from pmd.solvers.timetable.risk import carried_out
from pmd.translate.arrays import day_numbers

DAILY_SECONDS = 2.0
"""For each replan after the first day, unless the settings give a limit."""


@dataclass(frozen=True)
class Outcome:
    """Promises are those of the first day's plan that fall within the days lived through."""

    lines_due: int
    lines_on_time: int
    value: float
    promised: int
    promises_kept: int
    safe_dates: int
    safe_dates_kept: int
    operations_carried_over: int
    operations_moved: int
    """To another machine or day, from one day's plan to the next."""


def live_through(
    plant: Plant,
    settings: Settings,
    days: int,
    seed: int,
    *,
    plans: bool,
    on_day: Callable[[date], None] | None = None,
) -> Outcome:
    """Without `plans`, the floor just works by due date. The horizon's end stays where it is."""
    origin, days = translation_of(plant, settings, None).problem, min(days, plant.days)
    lines, complete = np.arange(len(plant.orders)), np.full(len(plant.orders), plant.days + 1)
    last_left, value, carried, moved = lines * 0, 0.0, 0, 0
    random, first_day = np.random.default_rng(seed), plant.day
    previous: Result | None = None
    worked: dict[tuple[str, int], int] = {}
    for day in range(days):
        if on_day:
            on_day(plant.day)
        planned, result = _planned(
            plant, settings if day == 0 else _daily(settings), previous, plans=plans
        )
        if previous is None:
            promises = result.promises
        else:
            both = previous.operations.merge(result.operations, on=["work_order", "step"]).dropna(
                subset=["machine_x", "starts_at_x"]
            )
            both = both[both["starts_at_x"] >= pd.Timestamp(plant.day)]
            is_moved = (both["machine_x"] != both["machine_y"]) | (
                both["starts_at_x"].dt.floor("D") != both["starts_at_y"].dt.floor("D")
            )
            carried, moved = carried + len(both), moved + int(is_moved.sum())
        keys = list(
            zip(
                planned.orders.name[planned.order],
                planned.timetable.steps(planned.clock),
                strict=True,
            )
        )
        spent = np.array([worked.get(key, 0) for key in keys], np.int64)
        done = Schedule(
            planned.translation,
            carried_out(planned.shop, planned.timetable, settings.risk, random, spent),
        )
        worked = _unreported_seconds(done, worked)

        problem, own = done.problem, done.operations
        left = rows(
            done.timetable.shipments,
            done.timetable.shipments.leaves
            <= DAY - done.clock.line_is_timed[done.timetable.shipments.line] * (plant.days > 1),
        )
        line, leaves = lines[left.line], left.leaves + day * DAY
        value += float((origin.line_margin[line] - lateness_at(origin, line, leaves)) @ left.units)
        value -= float(own.setup_cost[own.starts < DAY].sum())
        held = stock_flows(problem, plan_of(problem, done.timetable)).stock[:, 0]
        value -= float(problem.item_holding_cost @ problem.as_floats(held))
        np.maximum.at(last_left, line, leaves)
        shipped = totals(left.line, left.units, len(lines))
        complete[lines[shipped == problem.line_quantity]] = day
        lines, previous = (
            lines[shipped < problem.line_quantity],
            result if plans else replace(result, operations=result.operations[:0]),
        )
        if not len(lines) or day == days - 1:
            break
        plant = next_morning(done, result.purchases, shipped)

    is_due = origin.line_is_due & (origin.line_first_day < days)
    on_time = is_due & (complete < days) & (last_left <= origin.on_the_clock.line_due)
    counts = [_kept(promises[x], first_day, complete, days) for x in ("complete_on", "safe_date")]
    return Outcome(
        int(is_due.sum()), int(on_time.sum()), value, *counts[0], *counts[1], carried, moved
    )


def _daily(settings: Settings) -> Settings:
    solver = settings.solver
    if not (solver.time_limit or solver.iterations):
        solver = solver.model_copy(update={"time_limit": DAILY_SECONDS})
    return settings.model_copy(
        update={"solver": solver, "risk": settings.risk.model_copy(update={"runs": 0})}
    )


def _planned(
    plant: Plant, settings: Settings, previous: Result | None, *, plans: bool
) -> tuple[Schedule, Result]:
    translation = translation_of(plant, settings, previous if plans else None)
    problem = translation.problem
    if plans:
        solution = solution_of(translation, settings, previous, None, None)
    else:
        plan: Plan = plan_of(problem, by_due_date(problem))
        solution = unpriced(problem, plan, problem.book)
    assert solution.plan.timetable is not None
    return Schedule(translation, solution.plan.timetable), result_of(
        translation, solution, settings
    )


def _unreported_seconds(
    done: Schedule, before: dict[tuple[str, int], int]
) -> dict[tuple[str, int], int]:
    """The work on each running operation's unfinished lot, which a report of pieces leaves out."""
    own, steps = done.operations, done.timetable.steps(done.clock)
    running = np.flatnonzero((own.starts < DAY) & (own.ends > DAY) & (own.ends < NEVER))
    seconds = done.worked("run", running, running * 0, running * 0 + DAY)
    each = (done.seconds[1] // done.timetable.lots(done.clock))[running].clip(1)
    keys = zip(done.orders.name[done.order[running]], steps[running], strict=True)
    return {
        key: int(x % lot + before.get(key, 0) * (x < lot))
        for key, x, lot in zip(keys, seconds, each, strict=True)
    }


def _kept(dates: pd.Series, first_day: date, complete: Counts, days: int) -> tuple[int, int]:
    day = day_numbers(dates, first_day)
    counted = dates.notna().to_numpy() & (day < days)
    return int(counted.sum()), int((counted & (complete <= day)).sum())

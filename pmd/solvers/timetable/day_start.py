"""A draft from the plan by days, which chooses the mix well where not every line fits."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from pmd.model import Plan, Problem
from pmd.model.clock import DAY, NOBODY
from pmd.model.timetable import Shipments, Timetable, WorkOrders, joined, rows, unplanned
from pmd.model.timetable_stock import arrivals, firm_balance
from pmd.settings.solver import SolverSettings
from pmd.solvers.horizon import horizon_search
from pmd.solvers.request import Request
from pmd.solvers.timetable.shop import Shop


def day_start(
    shop: Shop, dispatched: Timetable, settings: SolverSettings, slack: float
) -> Timetable:
    """The firm orders stay as they were dispatched. `slack` is the capacity left unplanned."""
    firm = dispatched.with_orders(np.flatnonzero(dispatched.orders.firm >= 0))
    plan = horizon_search.solve(Request(_around(shop, firm, slack), settings)).plan
    new = _draft_of(shop, plan)
    ranked = firm.operations._replace(rank=firm.operations.starts.astype(np.float64))
    return Timetable(joined(firm.orders, new.orders), joined(ranked, new.operations), new.shipments)


def _around(shop: Shop, firm: Timetable, slack: float) -> Problem:
    """The problem by days that the firm orders leave, with each lot its share of a cycle."""
    problem, clock, own = shop.problem, shop.clock, firm.operations
    made = arrivals(problem, firm)
    made = rows(made, made.day < problem.days)
    free = problem.capacity * round(100 * (1 - slack)) // 100
    machine, day = clock.option_machine[own.option], own.starts // DAY
    busy = (machine >= 0) & (day < problem.days)
    minutes = (own.ends - own.setup_at).clip(max=DAY)[busy] // 60
    np.subtract.at(free, (machine[busy], day[busy]), minutes.astype(object) * problem.scale)
    free[:, : clock.now // DAY] = 0
    return replace(
        problem,
        clock=None,
        capacity=np.maximum(free, 0),
        item_stock=np.maximum(problem.item_stock - firm_balance(problem)[1], 0),
        receipt_item=np.append(problem.receipt_item, made.item),
        receipt_day=np.append(problem.receipt_day, made.day),
        receipt_quantity=np.append(problem.receipt_quantity, made.amount),
        option_minutes=problem.option_minutes // problem.option_cycle_lots,
        option_cycle_lots=np.ones_like(problem.option_cycle_lots),
    )


def _draft_of(shop: Shop, plan: Plan) -> Timetable:
    """A day's lots of an item share a work order for as long as they share their machines."""
    problem, clock = shop.problem, shop.clock
    depth = np.zeros(problem.item_count)
    for number, level in enumerate(reversed(shop.levels)):
        depth[level] = number / len(shop.levels)
    orders, options, ranks = [], [], []
    for item, day in np.argwhere(plan.builds).tolist():
        steps, cuts = [], {0, int(plan.builds[item, day])}
        for step in range(*clock.step_start[item : item + 2]):
            own = np.arange(*clock.option_start[step : step + 2])
            by_days = clock.option_by_days[own]
            run = plan.lots[by_days[by_days >= 0], day]
            own, reach = (own[by_days >= 0], run.cumsum()) if run.any() else (own, [max(cuts)])
            steps.append((own, reach))
            cuts.update(reach)
        begins = int((day + depth[item]) * DAY)
        ready = begins + max(1, problem.item_lead_days[item] * DAY - DAY // 2)
        for first, end in pairwise(sorted(cuts)):
            orders.append((item, end - first, NOBODY, len(steps), begins, ready))
            options += [own[np.searchsorted(reach, first, "right")] for own, reach in steps]
            ranks += [begins + DAY / len(shop.levels) * x / len(steps) for x in range(len(steps))]
    columns = np.array(orders, np.int64).reshape(-1, 6).T
    operations = unplanned(len(ranks), np.array(ranks))._replace(option=np.array(options, np.int64))
    line, on = np.nonzero(plan.shipments)
    shipments = Shipments(line, plan.shipments[line, on], (on + 1) * DAY, (on + 1) * DAY)
    return Timetable(WorkOrders(np.full(len(orders), "", object), *columns), operations, shipments)

"""A timetable's summary by days."""

import numpy as np

from pmd.model.clock import DAY, NOBODY
from pmd.model.plan import Plan
from pmd.model.problem import Problem
from pmd.model.timetable import Timetable
from pmd.model.timetable_stock import departures


def plan_of(problem: Problem, timetable: Timetable) -> Plan:
    """Work counts on the day on which it starts."""
    clock, plan = problem.on_the_clock, Plan.empty(problem)
    orders, operations = timetable.orders, timetable.operations
    option = np.append(clock.option_by_days, NOBODY)[operations.option]
    shipments = timetable.shipments
    for sums, number, day, count in (
        (plan.builds, orders.item, orders.starts // DAY, orders.lots),
        (plan.lots, option, operations.starts // DAY, timetable.lots(clock)),
        (plan.shipments, shipments.line, departures(problem, timetable).day, shipments.units),
    ):
        kept = (number >= 0) & (day >= 0) & (day < problem.days)
        np.add.at(sums, (number[kept], day[kept]), count[kept])
    return Plan(plan.builds, plan.lots, plan.shipments, timetable)

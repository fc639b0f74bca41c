"""A solution as a result: its headline figures, and all its tables."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, NamedTuple, cast

import numpy as np
import pandas as pd

from pmd.domain.errors import Issue
from pmd.domain.part_units import in_whole_units, tables_in_own_units
from pmd.domain.result import Result
from pmd.explain import first_day, items, lines, machines, supply
from pmd.explain.columns import money
from pmd.explain.pegging import pegging
from pmd.explain.reasons import Reasons
from pmd.explain.receipt_actions import receipt_actions
from pmd.explain.shortages import shortages
from pmd.model import Counts, Improvement, Solution
from pmd.model.bound import with_sound_claim
from pmd.model.stock import StockFlows, stock_flows
from pmd.model.value import costs, lateness
from pmd.schemas.outputs import empty_table
from pmd.settings.risk import RiskSettings
from pmd.settings.solver import SolverSettings
from pmd.solvers.substitutes.grants import in_use, pooled
from pmd.translate import Translation
from pmd.translate.reserves import forecast_by_day


def tabulate(
    translation: Translation,
    solution: Solution,
    settings: SolverSettings,
    risk: RiskSettings | None = None,
) -> Result:
    """The solution as tables. It is yet to be verified. `risk` gives a timetable its chances."""
    whole = replace(translation, plant=in_whole_units(translation.plant))
    result = _tabulated(whole, solution, settings, risk, forecast_by_day(translation))
    return replace(result, **tables_in_own_units(translation.plant, result))


def _tabulated(
    translation: Translation,
    solution: Solution,
    settings: SolverSettings,
    risk: RiskSettings | None,
    forecast: Counts,
) -> Result:
    plant, problem, plan = translation.plant, translation.problem, solution.plan
    margins = plant.orders["margin"]
    value = money(margins, plan.units) - lateness(problem, plan) - costs(problem, plan)
    book = money(margins, np.where(problem.line_margin > 0, problem.line_quantity, 0))
    solution = with_sound_claim(solution, value, book)
    bound = float(solution.bound)

    flows = stock_flows(problem, plan)
    pegged, short = pegging(translation, plan, flows), shortages(translation, flows)
    if plan.timetable is None:
        own = _by_days(translation, solution, flows, pegged.urgency)
    else:
        own = _on_the_clock(translation, solution, flows, risk)
    why, lots, load = own.first_day, own.tables["schedule_lots"], own.tables["schedule_load"]

    warnings = [*solution.notes, *why.notes]
    if plant.orders.empty:
        warnings.insert(0, "there are no open order lines, so there is nothing to plan")
    issues = [*plant.issues, *own.issues, *(Issue("warning", "", text) for text in warnings)]
    issues += [Issue("info", "", text) for text in (*pegged.notes, *short.notes)]
    promises = lines.promises(translation, plan, own.by_line)
    return Result(
        plan_date=plant.day,
        days=plant.days,
        solver=settings.name,
        seed=settings.seed,
        throughput=money(margins, plan.shipments[:, 0]),
        value=value,
        book=book,
        bound=bound,
        gap=(bound - value) / abs(bound) if bound else float(value < 0),
        stop_reason=solution.stop_reason,
        solve_seconds=solution.seconds,
        convergence=_convergence(solution.convergence),
        input_issues=_input_issues(issues),
        plan_orders=lines.plan_orders(translation, plan, why),
        order_limits=why.order_limits,
        plan_products=first_day.plan_products(translation, plan, flows),
        plan_lots=first_day.plan_lots(translation, lots),
        machine_utilization=first_day.machine_utilization(translation, load),
        part_utilization=first_day.part_utilization(translation, plan, flows),
        material_utilization=first_day.material_utilization(
            translation, flows, solution.item_prices
        ),
        promises=promises,
        schedule_shipments=lines.schedule_shipments(translation, plan),
        schedule_stock=items.schedule_stock(translation, flows),
        purchases=items.purchases(translation, flows),
        pegging=pegged.table,
        shortages=short.table,
        shortage_lines=short.lines,
        stock_alerts=supply.stock_alerts(translation, plan, flows),
        forecast_cover=supply.forecast_cover(translation, plan, forecast),
        receipt_actions=receipt_actions(translation, plan, flows, promises, forecast),
        **cast("dict[str, Any]", own.tables),
    )


class _OwnPart(NamedTuple):
    """What a plan by days and a timetable work out differently."""

    tables: dict[str, pd.DataFrame]
    by_line: pd.DataFrame
    first_day: lines.Explanation
    issues: list[Issue]


def _by_days(
    translation: Translation, solution: Solution, flows: StockFlows, urgency: Counts
) -> _OwnPart:
    plan, reasons = solution.plan, Reasons(translation, solution, flows.stock)
    tables = {
        "schedule_builds": items.schedule_builds(translation, plan),
        "schedule_lots": machines.schedule_lots(translation, plan, urgency),
        "schedule_load": machines.schedule_load(translation, plan, solution.machine_prices),
        "substitutions": supply.substitutions_of(translation, plan),
    }
    by_line = pd.DataFrame(
        dict(zip(("limited_by", "limit_name"), reasons.of_horizon(), strict=True))
    )
    return _OwnPart(tables, by_line, reasons.of_first_day(), [])


def _on_the_clock(
    translation: Translation, solution: Solution, flows: StockFlows, risk: RiskSettings | None
) -> _OwnPart:
    from pmd.explain.timetable import result, schedule, waits  # They load Numba.

    assert solution.plan.timetable is not None
    problem = translation.problem
    if problem.substitutes:  # To the waits and the chances, what is substituted is simply there.
        problem = pooled(problem, in_use(problem, solution.plan))
    timed = schedule.Schedule(replace(translation, problem=problem), solution.plan.timetable)
    waited = waits.Waits(timed)
    by_line = result.promise_columns(timed, waited, solution, flows.stock, risk)
    why = lines.Explanation(
        by_line["limited_by"], by_line["limit_name"], empty_table("order_limits"), []
    )
    tables = result.own_tables(timed, waited, solution)
    names = np.empty(len(timed.orders.name), object)
    names[np.argsort(solution.plan.timetable.orders.starts, kind="stable")] = timed.orders.name
    tables["substitutions"] = supply.substitutions_of(translation, solution.plan, names)
    return _OwnPart(tables, by_line, why, list(result.warnings_of(timed)))


def _convergence(improvements: Iterable[Improvement]) -> pd.DataFrame:
    types = {"iteration": "int64", "seconds": "float64", "throughput": "float64", "found_by": "str"}
    return pd.DataFrame(list(improvements), columns=list(types)).astype(types)


def _input_issues(issues: Iterable[Issue]) -> pd.DataFrame:
    types = {"severity": "str", "file": "str", "row": "Int64", "column_name": "str"}
    types["message"] = "str"
    rows = [(x.severity, x.file or None, x.row, x.column_name, x.message) for x in issues]
    return pd.DataFrame(rows, columns=list(types)).astype(types)

"""A solution as a result: its headline figures, and all its tables."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from pmd.domain.errors import Issue
from pmd.domain.result import Result
from pmd.explain import lines
from pmd.explain.columns import money
from pmd.explain.horizon import first_day, items, machines
from pmd.explain.horizon.pegging import pegging
from pmd.explain.horizon.reasons import Reasons
from pmd.explain.horizon.shortages import shortages
from pmd.explain.one_day import floor, limits, products
from pmd.model import Improvement, Solution
from pmd.model.horizon.solution import HorizonSolution
from pmd.model.horizon.stock import StockFlows, stock_flows
from pmd.model.horizon.value import costs, lateness
from pmd.model.one_day.usage import usage_of
from pmd.settings.solver import SolverSettings
from pmd.translate.horizon import HorizonTranslation
from pmd.translate.one_day import Translation, as_horizon


@dataclass
class _Tables:
    by_name: dict[str, pd.DataFrame] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    """On tables that were cut short."""


def tabulate(
    translation: Translation | HorizonTranslation,
    solution: Solution | HorizonSolution,
    settings: SolverSettings,
) -> Result:
    """The solution as tables. It is yet to be verified."""
    if isinstance(translation, Translation) and isinstance(solution, Solution):
        return _of_one_day(translation, solution, settings)
    if isinstance(translation, HorizonTranslation) and isinstance(solution, HorizonSolution):
        return _of_horizon(translation, solution, settings)
    raise TypeError("the solution is of another kind than the translation")


def _of_one_day(one_day: Translation, found: Solution, settings: SolverSettings) -> Result:
    translation, solution = as_horizon(one_day, found)
    usage, why = usage_of(one_day.problem, found.plan), limits.explain(one_day, found.plan)
    tables = _schedule_tables(
        translation, solution, stock_flows(translation.problem, solution.plan)
    )
    tables.by_name |= {
        "promises": lines.promises(translation, solution.plan, why.limited_by, why.limit_name),
        "plan_products": products.plan_products(one_day, usage, found.plan),
        "plan_lots": floor.plan_lots(one_day, found.plan),
        "machine_utilization": floor.machine_utilization(one_day, usage, found.prices),
        "part_utilization": floor.part_utilization(one_day, usage),
        "material_utilization": floor.material_utilization(one_day, usage, found.prices),
    }
    return _result(translation, solution, settings, tables, why)


def _of_horizon(
    translation: HorizonTranslation, solution: HorizonSolution, settings: SolverSettings
) -> Result:
    plan, flows = solution.plan, stock_flows(translation.problem, solution.plan)
    reasons = Reasons(translation, solution, flows.stock)
    tables = _schedule_tables(translation, solution, flows)
    lots, load = tables.by_name["schedule_lots"], tables.by_name["schedule_load"]
    tables.by_name |= {
        "promises": lines.promises(translation, plan, *reasons.of_horizon()),
        "plan_products": first_day.plan_products(translation, plan, flows),
        "plan_lots": first_day.plan_lots(translation, lots),
        "machine_utilization": first_day.machine_utilization(translation, load),
        "part_utilization": first_day.part_utilization(translation, plan, flows),
        "material_utilization": first_day.material_utilization(
            translation, flows, solution.item_prices
        ),
    }
    return _result(translation, solution, settings, tables, reasons.of_first_day())


def _schedule_tables(
    translation: HorizonTranslation, solution: HorizonSolution, flows: StockFlows
) -> _Tables:
    plan = solution.plan
    pegged, short = pegging(translation, plan, flows), shortages(translation, flows)
    by_name = {
        "schedule_builds": items.schedule_builds(translation, plan),
        "schedule_lots": machines.schedule_lots(translation, plan, pegged.urgency),
        "schedule_shipments": lines.schedule_shipments(translation, plan),
        "schedule_load": machines.schedule_load(translation, plan, solution.machine_prices),
        "schedule_stock": items.schedule_stock(translation, flows),
        "purchases": items.purchases(translation, flows),
        "pegging": pegged.table,
        "shortages": short.table,
        "shortage_lines": short.lines,
    }
    return _Tables(by_name, [*pegged.notes, *short.notes])


def _result(
    translation: HorizonTranslation,
    solution: HorizonSolution,
    settings: SolverSettings,
    tables: _Tables,
    why: lines.Explanation,
) -> Result:
    plant, problem, plan = translation.plant, translation.problem, solution.plan
    margins = plant.orders["margin"]
    value = money(margins, plan.units) - lateness(problem, plan) - costs(problem, plan)
    book = money(margins, np.where(problem.line_margin > 0, problem.line_quantity, 0))
    # The solvers add up in floats, which can leave their bound a hair off the exact sum.
    bound = value if solution.stop_reason == "optimal" else max(float(solution.bound), value)
    bound = bound if math.isfinite(bound) else book

    warnings = [*solution.notes, *why.notes]
    if plant.orders.empty:
        warnings.insert(0, "there are no open order lines, so there is nothing to plan")
    issues = [*plant.issues, *(Issue("warning", "", text) for text in warnings)]
    issues += [Issue("info", "", text) for text in tables.notes]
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
        plan_orders=lines.plan_orders(translation, plan, why),
        order_limits=why.order_limits,
        convergence=_convergence(solution.convergence),
        input_issues=_input_issues(issues),
        **tables.by_name,
    )


def _convergence(improvements: Iterable[Improvement]) -> pd.DataFrame:
    types = {"iteration": "int64", "seconds": "float64", "throughput": "float64", "found_by": "str"}
    return pd.DataFrame(list(improvements), columns=list(types)).astype(types)


def _input_issues(issues: Iterable[Issue]) -> pd.DataFrame:
    types = {"severity": "str", "file": "str", "row": "Int64", "column_name": "str"}
    types["message"] = "str"
    rows = [(x.severity, x.file or None, x.row, x.column_name, x.message) for x in issues]
    return pd.DataFrame(rows, columns=list(types)).astype(types)

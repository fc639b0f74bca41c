"""A solution's headline figures, and the tables that record how it came about."""

from collections.abc import Iterable

import pandas as pd

from pmd.domain.errors import Issue
from pmd.domain.result import Result
from pmd.explain import floor, orders
from pmd.explain.limits import explain
from pmd.model import Improvement, Solution
from pmd.model.one_day.usage import usage_of
from pmd.settings.solver import SolverSettings
from pmd.translate.one_day import Translation


def tabulate(translation: Translation, solution: Solution, settings: SolverSettings) -> Result:
    """The solution as tables. It is yet to be verified."""
    plant, plan = translation.plant, solution.plan
    usage = usage_of(translation.problem, plan)
    earnings = orders.earnings(translation, plan)
    throughput = earnings.total
    # The solvers add up in floats, which can leave their bound a hair off the exact sum.
    bound = throughput if solution.stop_reason == "optimal" else max(solution.bound, throughput)
    explanation = explain(translation, plan)

    warnings = [*solution.notes, *explanation.notes]
    if plant.orders.empty:
        warnings.insert(0, "there are no open order lines, so there is nothing to plan")
    return Result(
        plan_date=plant.day,
        solver=settings.name,
        seed=settings.seed,
        throughput=throughput,
        bound=float(bound),
        gap=float((bound - throughput) / bound) if bound else 0.0,
        stop_reason=solution.stop_reason,
        solve_seconds=solution.seconds,
        plan_orders=orders.plan_orders(translation, plan, explanation),
        plan_products=orders.plan_products(translation, usage, earnings),
        plan_lots=floor.plan_lots(translation, plan),
        order_limits=explanation.order_limits,
        machine_utilization=floor.machine_utilization(translation, usage, solution.prices),
        part_utilization=floor.part_utilization(translation, usage),
        material_utilization=floor.material_utilization(translation, usage, solution.prices),
        convergence=_convergence(solution.convergence),
        input_issues=_input_issues([*plant.issues, *(Issue("warning", "", x) for x in warnings)]),
    )


def _convergence(improvements: Iterable[Improvement]) -> pd.DataFrame:
    types = {"iteration": "int64", "seconds": "float64", "throughput": "float64", "found_by": "str"}
    return pd.DataFrame(list(improvements), columns=list(types)).astype(types)


def _input_issues(issues: Iterable[Issue]) -> pd.DataFrame:
    types = {"severity": "str", "file": "str", "row": "Int64", "column_name": "str"}
    types["message"] = "str"
    rows = [(x.severity, x.file or None, x.row, x.column_name, x.message) for x in issues]
    return pd.DataFrame(rows, columns=list(types)).astype(types)

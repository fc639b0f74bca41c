"""Single passes of the inner search over a feasible plan, which stays feasible."""

from collections.abc import Callable

import numpy as np

from pmd.model import Plan
from pmd.solvers.horizon.local_search import entry
from pmd.solvers.horizon.swarm.local_search import LocalSearch
from pmd.solvers.horizon.swarm.particle import InnerSearch, Position


def filled(inner: InnerSearch, schedule: Plan, is_over: Callable[[], bool]) -> Plan:
    """Add what still fits, line by line: by tier, then by margin for the machine time taken."""
    search, plant = _within_limits(inner, schedule, inner.tuning.greedy_price), inner.plant
    if search is None:
        return schedule
    problem, lines = plant.problem, search.state.lines
    tier = problem.line_tier[plant.line_order]
    piece_price = search.state.piece_price.reshape(-1, problem.days)[:, -1]
    cost = (piece_price * search.state.items["unit"])[lines["item"]]
    order = np.lexsort((lines["first_day"], -lines["margin"] / (cost + 1e-12), tier))
    search.pass_over(entry.FILL, order[(lines["shipped"] < lines["quantity"])[order]], is_over)
    return search.schedule()


def brought_forward(inner: InnerSearch, schedule: Plan, is_over: Callable[[], bool]) -> Plan:
    """Ship and work sooner wherever that loses nothing: an hour idle today is lost."""
    search = _within_limits(inner, schedule, 0.0)
    if search is None:
        return schedule
    components_first = search.state.made_items[::-1]
    by_tier = np.argsort(inner.plant.problem.line_tier[inner.plant.line_order], kind="stable")
    # Work that is brought forward frees later days, which may let more ship.
    for _ in range(2):
        search.pass_over(entry.SHIP_SOONER, by_tier, is_over)
        search.pass_over(entry.BUILD_SOONER, components_first, is_over)
    return search.schedule()


def _within_limits(inner: InnerSearch, schedule: Plan, price: float) -> LocalSearch | None:
    """None for a plan that fits only on a finer grid than the search's."""
    cooling = inner.start(Position(schedule), seed=0)
    if cooling.search.totals["overloaded_count"]:
        return None
    cooling.penalties.forbid_overload()
    cooling.penalties.price_machines_alike(price)
    return cooling.search

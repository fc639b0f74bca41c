"""A problem in the terms of the one-day search, and that search's answer as a plan."""

from collections.abc import Callable

import numpy as np

from pmd.model import Plan, Preferences, Problem, ReleasedWorkDoesNotFit, Solution
from pmd.model.bills import entries_of
from pmd.model.netting import with_assembly
from pmd.model.stock import receipts_by_day
from pmd.solvers.one_day.day_problem import (
    DayPlan,
    DayPreferences,
    DayProblem,
    DaySolution,
    ReleasedLotsDoNotFit,
)


class DayView:
    """Each item takes the roles that it needs, of product, part and material.

    An ordered part is also a product, whose bill is one such part.
    """

    def __init__(self, whole: Problem) -> None:
        self._whole, items = whole, np.arange(whole.item_count)
        supply = whole.item_stock + receipts_by_day(whole)[:, 0]
        is_routed, is_ordered = np.diff(whole.step_start) > 0, np.isin(items, whole.line_item)

        rows, _ = entries_of(whole.bom_start, items[whole.item_is_assembled])
        is_part = is_routed | np.isin(items, whole.bom_component[rows])
        products, parts = items[whole.item_is_assembled | is_ordered], items[is_part]
        sold_parts = items[is_part & is_ordered]
        parent = np.append(whole.bom_parent[rows], sold_parts)
        component = np.append(whole.bom_component[rows], sold_parts)
        each = np.append(whole.bom_quantity[rows], np.full(len(sold_parts), whole.scale, object))
        by_parent = np.argsort(parent, kind="stable")

        # Drawing a material is a step with one option, after the routing's steps.
        draws, _ = entries_of(whole.bom_start, items[is_routed])
        self._drawn_by = drawn_by = whole.bom_parent[draws]
        self._materials, material = np.unique(whole.bom_component[draws], return_inverse=True)
        owner = np.append(whole.option_item, drawn_by)
        self._order = order = np.argsort(owner, kind="stable")
        step = np.append(whole.option_step, len(whole.step_done) + np.arange(len(draws)))[order]
        first = np.flatnonzero(np.diff(step, prepend=-1))
        usage = whole.bom_quantity[draws] * whole.item_lot_size[drawn_by]
        resource = np.append(whole.option_machine, whole.machine_count + material)

        self.problem = DayProblem(
            scale=whole.scale,
            line_product=np.searchsorted(products, whole.line_item),
            line_quantity=whole.line_quantity,
            line_minimum=whole.line_minimum,
            line_margin=whole.line_margin,
            line_tier=whole.line_tier,
            line_due=whole.line_due_rank,
            product_stock=((supply * ~is_part)[products] // whole.scale).astype(np.int64),
            bom_start=np.searchsorted(parent[by_parent], np.append(products, len(items))),
            bom_part=np.searchsorted(parts, component[by_parent]),
            bom_quantity=each[by_parent],
            part_lot_size=whole.item_lot_size[parts],
            part_stock=supply[parts],
            step_start=np.searchsorted(owner[order][first], np.append(parts, len(items))),
            option_start=np.append(first, len(order)),
            option_resource=resource[order],
            option_usage=np.append(whole.option_minutes, usage)[order],
            option_released=np.append(whole.option_released, draws * 0)[order],
            machine_count=whole.machine_count,
            resource_capacity=np.append(whole.capacity[:, 0], supply[self._materials]),
        )

    def day_plan(self, plan: Plan) -> DayPlan:
        lots = np.append(plan.lots[:, 0], plan.builds[self._drawn_by, 0])
        return DayPlan(plan.units, lots[self._order])

    def day_preferences(self, preferences: Preferences, change_cost: float) -> DayPreferences:
        anchor = self.day_plan(preferences.anchor) if preferences.anchor else None
        wishes = vars(preferences).copy()
        # It has neither routine replans nor substitutes.
        del wishes["anchor"], wishes["is_routine"], wishes["adds_substitutions"]
        return DayPreferences(anchor, change_cost if anchor else 0.0, **wishes)

    def plan_of(self, plan: DayPlan) -> Plan:
        lots = plan.lots[np.argsort(self._order)][: len(self._whole.option_machine)]
        return with_assembly(self._whole, lots[:, None], plan.units[:, None])

    def solved_by(self, search: Callable[[DayProblem], DaySolution]) -> Solution:
        machine_count = self._whole.machine_count
        try:
            found = search(self.problem)
        except ReleasedLotsDoNotFit as error:
            machines = tuple(x for x in error.resources if x < machine_count)
            materials = (x - machine_count for x in error.resources if x >= machine_count)
            items = tuple(int(self._materials[x]) for x in materials)
            raise ReleasedWorkDoesNotFit(machines, items) from None
        item_prices = np.zeros((self._whole.item_count, 1))
        item_prices[self._materials, 0] = found.prices[machine_count:]
        return Solution(
            self.plan_of(found.plan),
            found.bound,
            found.stop_reason,
            found.seconds,
            found.convergence,
            found.prices[:machine_count, None],
            item_prices,
            found.notes,
        )
